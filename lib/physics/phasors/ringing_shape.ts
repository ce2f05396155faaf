/** The shape with which stored samples of a field ring at one of several known tones. */
import { watchingAll } from "./field_sums.ts";
import type { Phasor } from "./phasor.ts";
import { RingingFit, stepsOf, type Stretch, type Tone } from "./ringing_fit.ts";

const MOST_NEIGHBOURS = 8;
/** Two tones whose phases drift apart by fewer cycles than this over the samples are taken as one. */
const LEAST_CYCLES_APART = 0.2;
export const FEWEST_SAMPLES = 12;
/** The fit's window lasts at most so many of a tone's decay times. */
const MOST_DECAYS = 6;

/** `twins` are the tones that share the shape, the wanted one among them. */
export function ringingShape(
  tone: Tone,
  all: readonly Tone[],
  sampled: Stretch,
  sampleAt: (n: number) => Float64Array,
): { shape: Phasor; twins: Tone[] } {
  const lifetime = Math.ceil(MOST_DECAYS / (Math.abs(tone.decay) * sampled.stride));
  const steps = stepsOf(sampled).slice(0, Math.max(FEWEST_SAMPLES, lifetime));
  const stretch = { ...sampled, end: steps.at(-1)! + 1 };
  const cyclesFrom = (other: Tone) =>
    Math.abs(other.frequency - tone.frequency) * (stretch.end - stretch.first);
  const twins = all.filter((other) => cyclesFrom(other) < LEAST_CYCLES_APART);
  const others = all.filter((other) => !twins.includes(other))
    .sort((a, b) => cyclesFrom(a) - cyclesFrom(b))
    .slice(0, Math.min(MOST_NEIGHBOURS, Math.floor(steps.length / 4) - 1));
  const fit = new RingingFit(watchingAll(sampleAt(steps[0]).length), stretch, [{ tone, others }]);
  for (const n of steps) fit.add(n, sampleAt(n));
  return { shape: fit.phasor(0), twins };
}
