/** The shapes of the strongest resonances, fitted to the samples of the freely ringing field. */
import { RingingFit, type Stretch, type Tone } from "../../../solver/phasors/ringing_fit.ts";
import { showResonance } from "../accuracy.ts";
import { steppedFrequency } from "../../../solver/dispersion.ts";
import type { Resonance } from "../resonances.ts";
import type { SimulationValues } from "../results.ts";
import type { Picture } from "./films.ts";
import type { SampleLog } from "./sample_log.ts";
import { stepsOf } from "./timing.ts";

const MOST_SHAPES = 6;
const MOST_NEIGHBOURS = 8;
/** Two tones whose phases drift apart by fewer cycles than this over the samples are taken as one. */
const LEAST_CYCLES_APART = 0.2;
const FEWEST_SAMPLES = 12;
/** The fit's window lasts at most so many of a resonance's decay times. */
const MOST_DECAYS = 6;

/** Strongest first. None if samples are missing, as after a checkpoint that had none. */
export function* resonanceShapes(
  values: SimulationValues,
  log: SampleLog,
  planned: Stretch,
): Generator<Picture> {
  const { resonances, step, sources_end } = values;
  const steps = stepsOf(planned).filter((n) => (n + 0.5) * step >= (sources_end ?? Infinity));
  if (steps.length < FEWEST_SAMPLES || !steps.every((n) => log.has(n))) return;
  const toneOf = ({ frequency, q }: Resonance): Tone => ({
    frequency: steppedFrequency(frequency, step) * step,
    decay: Math.PI * frequency / (q ?? Infinity) * step,
  });
  const size = log.valuesAt(steps[0]).length;
  const watched = { slots: new Uint32Array(size).map((_, i) => i), size };

  const isShown = new Set<Resonance>();
  let count = 0;
  for (const one of resonances.toSorted((a, b) => b.amplitude - a.amplitude)) {
    if (isShown.has(one) || count === MOST_SHAPES) continue;
    const tone = toneOf(one);
    const lifetime = Math.ceil(MOST_DECAYS / (tone.decay * planned.stride));
    const own = steps.slice(0, Math.max(FEWEST_SAMPLES, lifetime));
    const stretch = { ...planned, first: own[0], end: own.at(-1)! + 1 };
    const cyclesBetween = (a: Resonance, b: Resonance) =>
      Math.abs(a.frequency - b.frequency) * step * (stretch.end - stretch.first);
    const isNear = (a: Resonance, b: Resonance) => cyclesBetween(a, b) < LEAST_CYCLES_APART;
    const twins = resonances.filter((other) => isNear(one, other));
    const others = resonances.filter((other) => !twins.includes(other))
      .sort((a, b) => cyclesBetween(one, a) - cyclesBetween(one, b))
      .slice(0, Math.min(MOST_NEIGHBOURS, Math.floor(own.length / 4) - 1));
    const fit = new RingingFit(watched, stretch, [{ tone, others: others.map(toneOf) }]);
    for (const n of own) fit.add(n, log.valuesAt(n));
    const { real, imag } = fit.phasor(0);
    const mixed = twins.length > 1 ? `, ${twins.length} modes together` : "";
    yield { label: showResonance(one, values).frequency + mixed, parts: [real, imag] };
    twins.forEach((twin) => isShown.add(twin));
    count++;
  }
}
