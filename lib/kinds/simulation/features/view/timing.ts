/** The steps at which a run's slices are sampled. */
import { longestSide, meshBox } from "../../../../mesh/extent.ts";
import { stepsOf, type Stretch } from "../../../../physics/phasors/ringing_fit.ts";
import { stateOf } from "../../core/feature.ts";
import { hasDrive, highestFrequency, reachOf, type SetUp } from "../../core/model.ts";
import { resonances } from "../resonances/resonances.ts";
import { USUAL_FRAMES, type ViewSpec } from "./slices.ts";

interface SampledSteps {
  /** Those of the film in time, ascending. */
  frames: number[];
  /** Those from which the shapes of resonances are fitted. */
  ringing?: Stretch;
  /** Both together, ascending. */
  all: number[];
}

/** A sample costs up to a few steps, so frames are at least so many steps apart. */
const LEAST_STRIDE = 10;
/** The share of the frames that is spread evenly over the pulse and its first passage. */
const LIVELY_SHARE = 0.8;
/** That passage, in times that light takes along the mesh. */
const CROSSINGS = 2;
const MOST_RINGING_SAMPLES = 128;
/** To a period of the highest frequency, so that none folds onto another. */
const SAMPLES_A_PERIOD = 2.5;

/** Even at first, and then ever further apart, since a run with ports does not know its end. */
function frameSteps({ model, schedule }: SetUp, count: number): number[] {
  const last = schedule.steps;
  const passage = CROSSINGS * longestSide(meshBox(model.domain.mesh));
  const hasNoEnd = hasDrive(model, "formula");
  const lively = (reachOf(model).duration + passage) / schedule.step;
  const isEven = hasNoEnd || lively >= LIVELY_SHARE * last;
  const evenCount = isEven ? count : Math.ceil(LIVELY_SHARE * count);
  const evenEnd = isEven ? last : lively;
  const steps = hasDrive(model, "state at the start") ? [0] : [];
  for (let k = 1; k <= count; k++) {
    const n = k <= evenCount
      ? k / evenCount * evenEnd
      : evenEnd * (last / evenEnd) ** ((k - evenCount) / (count - evenCount));
    const isFarEnough = n - (steps.at(-1) ?? 0) >= LEAST_STRIDE;
    if (isFarEnough || k === count) steps.push(Math.round(n));
  }
  return [...new Set(steps)].slice(0, count);
}

/** Where a source is a formula of t its end is not known, and the run's last samples are taken. */
function ringingStretch({ model, schedule }: SetUp): Stretch | undefined {
  if (!stateOf(model, resonances)) return undefined;
  const period = 1 / (highestFrequency(model)! * schedule.step);
  const stride = Math.max(1, Math.floor(period / SAMPLES_A_PERIOD));
  const length = MOST_RINGING_SAMPLES * stride;
  const pulsesEnd = Math.ceil(reachOf(model).duration / schedule.step) + 2;
  const hasNoEnd = hasDrive(model, "formula");
  const first = hasNoEnd ? Math.max(pulsesEnd, schedule.end - length) : pulsesEnd;
  return { first, end: Math.min(schedule.end, first + length), stride };
}

export function timingOf({ frames: count = USUAL_FRAMES }: ViewSpec, setUp: SetUp): SampledSteps {
  if (count === 0) return { frames: [], all: [] };
  const frames = frameSteps(setUp, count);
  const ringing = ringingStretch(setUp);
  const all = [...new Set([...frames, ...ringing ? stepsOf(ringing) : []])].sort((a, b) => a - b);
  return { frames, ringing, all };
}
