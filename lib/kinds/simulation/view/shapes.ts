/** The shapes of the strongest resonances, fitted to the samples of the freely ringing field. */
import { stepsOf, type Stretch, type Tone } from "../../../physics/phasors/ringing_fit.ts";
import { FEWEST_SAMPLES, ringingShape } from "../../../physics/phasors/ringing_shape.ts";
import { showResonance } from "../accuracy.ts";
import { toneOf } from "../resonances.ts";
import type { SimulationValues } from "../results.ts";
import type { Picture } from "./films.ts";
import type { SampleLog } from "./sample_log.ts";

const MOST_SHAPES = 6;

/** Strongest first. None if samples are missing, as after a checkpoint that had none. */
export function* resonanceShapes(
  values: SimulationValues,
  log: SampleLog,
  planned: Stretch,
): Generator<Picture> {
  const { step, sources_end } = values;
  const steps = stepsOf(planned).filter((n) => (n + 0.5) * step >= (sources_end ?? Infinity));
  if (steps.length < FEWEST_SAMPLES || !steps.every((n) => log.has(n))) return;
  const free = { ...planned, first: steps[0] };
  const resonances = values.resonances.toSorted((a, b) => b.amplitude - a.amplitude);
  const tones = resonances.map((one) => toneOf(one, step));
  const isShown = new Set<Tone>();
  let count = 0;
  for (const [k, tone] of tones.entries()) {
    if (isShown.has(tone) || count === MOST_SHAPES) continue;
    const { shape, twins } = ringingShape(tone, tones, free, (n) => log.valuesAt(n));
    const mixed = twins.length > 1 ? `, ${twins.length} modes together` : "";
    const label = showResonance(resonances[k], values).frequency + mixed;
    yield { label, parts: [shape.real, shape.imag] };
    twins.forEach((twin) => isShown.add(twin));
    count++;
  }
}
