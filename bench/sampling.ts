/** Taking times that can be compared: warmed up, long enough, and interleaved. */
import { type Spread, spreadOf } from "../lib/base/spread.ts";
import { plainSteps, type Stepper } from "../lib/scheme/backend.ts";

/** Does the work `repeats` times, waits for it to end, and returns the seconds that it took. */
export type Trial = (repeats: number) => Promise<number>;

export interface Pace {
  samples: number;
  /** How long a sample lasts, unless one repeat takes longer. */
  seconds: number;
}

/** Samples are this many times as long as their fixed cost, so that its noise hardly shows. */
const OVERHEAD_MULTIPLE = 8;
const OVERHEAD_SAMPLES = 3;

export async function clock(work: () => unknown): Promise<number> {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

/** Bare steps. Without a stepper it only takes its turn. */
export const stepTrial = (stepper?: Stepper): Trial => (repeats) =>
  clock(() => stepper?.advance(plainSteps(repeats)));

/** The least time of a few calls. */
export async function bestOf(measure: () => Promise<number>): Promise<number> {
  let best = Infinity;
  for (let i = 0; i < OVERHEAD_SAMPLES; i++) best = Math.min(best, await measure());
  return best;
}

/**
 * Finds the repeats that fill a sample, and returns what takes one. The search is also the warm-up,
 * in which shaders are compiled and WebAssembly and JavaScript reach their optimising compilers.
 */
async function calibrate(trial: Trial, seconds: number): Promise<() => Promise<number>> {
  await trial(1);
  const overhead = await bestOf(() => trial(0));
  const wanted = Math.max(seconds, OVERHEAD_MULTIPLE * overhead);
  let repeats = 1;
  // The first long call may have been long for want of the optimised code, so it takes two.
  for (let longCalls = 0; longCalls < 2;) {
    const taken = Math.max(0, await trial(repeats) - overhead);
    if (taken > wanted / 2) longCalls++;
    repeats = Math.ceil(repeats * Math.min(8, wanted / taken));
  }
  return async () => (await trial(repeats) - overhead) / repeats;
}

/**
 * The seconds of one repeat of each trial, less the cost of a call without any. The trials take
 * turns, each round from a different one, so that a slow spell of the machine falls on all alike.
 */
export async function samplesInTurns(
  trials: readonly Trial[],
  { samples, seconds }: Pace,
  onProgress?: (fraction: number) => void,
): Promise<number[][]> {
  const samplers = [];
  /** [trials][samples] */
  const taken = trials.map((): number[] => []);
  for (const trial of trials) samplers.push(await calibrate(trial, seconds));
  for (let round = 0; round < samples; round++) {
    for (let turn = 0; turn < trials.length; turn++) {
      const k = (round + turn) % trials.length;
      taken[k].push(await samplers[k]());
    }
    onProgress?.((round + 1) / samples);
  }
  return taken;
}

/** The time of `trial` over that of `other`. A round's samples meet the machine in one state. */
export async function timeRatio(trial: Trial, other: Trial, pace: Pace): Promise<number> {
  const [own, others] = await samplesInTurns([trial, other], pace);
  return spreadOf(own.map((seconds, round) => seconds / others[round])).median;
}

/** The median and the range of each trial's samples. */
export async function sampleInTurns(
  trials: readonly Trial[],
  pace: Pace,
  onProgress?: (fraction: number) => void,
): Promise<Spread[]> {
  return (await samplesInTurns(trials, pace, onProgress)).map(spreadOf);
}
