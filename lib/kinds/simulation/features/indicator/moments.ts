/**
 * The steps at which the indicator is taken. They come in pairs a quarter of a period apart, since
 * a standing wave is all E at one moment and all H at the next.
 */
import { refractiveIndex } from "../../../../physics/media/refraction.ts";
import { diameterOf } from "../../../../physics/mesh_error/at_sources.ts";
import { stateOf } from "../../core/feature.ts";
import {
  demandedBand,
  hasDrive,
  type Model,
  reachOf,
  type SetUp,
  WHOLE,
} from "../../core/model.ts";
import { farField } from "../far_field/far_field.ts";
import { resonances } from "../resonances/resonances.ts";

/** A pair costs as much as 30 steps of plain cells, and is granted for so many. */
const STEPS_A_PAIR = 1000;
const PAIRS = { least: 3, most: 10 };
/** A step of the matched layer's cells costs so much more than a plain one. */
const LAYER_COST = 3;
/** Steps run on threads and the indicator does not, so a large mesh counts on more of them. */
const THREADS = { cellsEach: 25_000, most: 8 };
/** A pulse has its energy within this share of its duration from its middle. */
const BULK = 0.2;
/** In periods. It is no simple fraction, so that no mode is always met in one phase. */
const RINGING_SPACING = 1.31;

export interface Moments {
  /** Their weights, by ascending step. */
  weights: Map<number, number>;
  /** The weight of a field that is still there at a time, and whose energy decays in another. */
  weightOfRest(t: number, decayTime: number): number;
}

const passageTime = ({ domain: { mesh, materials } }: Model) =>
  diameterOf(mesh) * Math.max(...materials.map(refractiveIndex));

export function middleFrequency(model: Model): number {
  const band = demandedBand(model);
  return band ? (band[0] + band[1]) / 2 : 1 / passageTime(model);
}

/** When the drives are strong, and for how long the briefest is. */
function strongTimes({ drives }: Model, period: number) {
  const spans = drives.map(({ duration, peaks: [first, last] = [duration / 2, duration / 2] }) => {
    const half = duration > 0 ? 2 * BULK * (duration - last) : period / 2;
    return [first - half, last + half];
  });
  return {
    from: Math.min(...spans.map(([from]) => from)),
    to: Math.max(...spans.map(([, to]) => to)),
    width: Math.min(...spans.map(([from, to]) => to - from)),
  };
}

/** `layerShare` is that of the cells. Nothing here may depend on the machine. */
export function momentsOf({ model, schedule }: SetUp, layerShare: number): Moments {
  const { domain } = model;
  const { step, steps, usualSteps } = schedule;
  const end = steps * step;
  const period = 1 / middleFrequency(model);
  const threads = Math.min(THREADS.most, Math.ceil(domain.materialOf.length / THREADS.cellsEach));
  const stepsAPair = STEPS_A_PAIR * threads / (1 + LAYER_COST * layerShare);
  const pairs = Math.max(PAIRS.least, Math.min(PAIRS.most, Math.floor(usualSteps / stepsAPair)));

  // Resonances are judged by the free ringing, and all else by the pulse's passage and what follows.
  const pulsesEnd = reachOf(model).duration + 3 * step;
  const isRinging = stateOf(model, resonances) && !stateOf(model, farField) &&
    !hasDrive(model, "formula") && pulsesEnd < end;
  const strong = strongTimes(model, period);
  const passed = strong.to + passageTime(model) / (domain.layer ? 2 : 1);
  const to = Math.min(end, isRinging ? pulsesEnd + pairs * RINGING_SPACING * period : passed);
  const from = isRinging ? pulsesEnd : strong.from < to ? Math.max(0, strong.from) : 0;
  // What rings for a time t changes a result t / width times more at its own frequency than on
  // average over the band.
  const lateness = (t: number) => 1 + Math.max(0, t - to) / strong.width;

  const weights = new Map<number, number>();
  const addPair = (start: number, length: number) => {
    const middle = start + length / 2;
    const gap = Math.min(period / 4, length / 2);
    for (const t of [middle - gap / 2, middle + gap / 2].filter((t) => t <= end)) {
      const n = Math.max(1, Math.ceil(WHOLE * t / step));
      weights.set(n, (weights.get(n) ?? 0) + length / 2 * lateness(middle));
    }
  };
  for (let k = 0; k < pairs; k++) addPair(from + k * (to - from) / pairs, (to - from) / pairs);
  // Each later pair stands for as long as all before it, so the run's end need not be known.
  for (let start = to; !isRinging && start < end;) {
    const length = Math.max(start - from, stepsAPair * step);
    addPair(start, Math.min(length, end - start));
    start += length;
  }
  return { weights, weightOfRest: (t, decayTime) => decayTime * lateness(t + decayTime) };
}
