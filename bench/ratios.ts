/** The project's targets for speed. Each is a ratio of two measurements from the same run. */
import { counted } from "../lib/base/counted.ts";
import type { Ratio, Span, Timing } from "../lib/results/bench_record.ts";
import type { WholeRun } from "./whole_run.ts";

/** The levels at which the targets are set. */
export const TARGET_LEVEL = { step: 5, baseline: 4, span: 4 };

export function ratio(
  measure: string,
  value: number,
  bound: Ratio["bound"],
  target: number,
  isJudged: boolean,
): Ratio {
  const isMet = bound === "at least" ? value >= target : value <= target;
  const outcome = isMet ? "met" : "missed";
  return { measure, value, bound, target, status: isJudged ? outcome : "not judged" };
}

/** Two timings of one program differ by up to this share. */
const NOISE = 0.05;

/** How many times as fast the CPU is to be in f32 as in f64. */
export const F32_GAIN = { step: 1.35, layer: 1.6 };

/** `gain` is the other checkout's time over this one's. Its CPU is timed in f64, which all have. */
export function besideRatio(timing: Timing, other: string, gain: number): Ratio {
  const { level, contestant, backend, precision } = timing;
  const measure = `step at level ${level}, ${contestant}, against ${other}`;
  return backend === "cpu" && precision === "f32"
    ? ratio(`${measure} in f64`, gain, "at least", F32_GAIN.step, level === TARGET_LEVEL.step)
    : ratio(measure, gain, "at least", 1 - NOISE, true);
}

/** The highest of the rising `levels` up to `wanted`, or else the lowest. */
export function nearestLevel(levels: readonly number[], wanted: number): number {
  return levels.findLast((level) => level <= wanted) ?? levels[0];
}

/** The ratios of unknowns per second for which both sides were timed. */
export function stepRatios(timings: readonly Timing[]): Ratio[] {
  const stepsIn = (wanted: Timing["precision"]) =>
    timings.filter(({ task, precision }) => task === "step" && precision === wanted);
  const steps = stepsIn("f64");
  const levels = [...new Set(steps.map(({ level }) => level))];
  const top = nearestLevel(levels, TARGET_LEVEL.step);
  const isTop = top === TARGET_LEVEL.step;
  const middle = nearestLevel(levels, TARGET_LEVEL.baseline);
  const below = levels[levels.indexOf(top) - 1];
  const find = (level: number, backend: Timing["backend"], threads = 1) =>
    steps.find((row) => row.level === level && row.backend === backend && row.threads === threads);
  const ratios: Ratio[] = [];
  const compare = (
    [ours, other]: (Timing | undefined)[],
    against: string,
    target: number,
    isJudged: boolean,
  ) => {
    if (!ours || !other) return;
    const threads = counted(ours.threads, "thread");
    const single = ours.precision === "f32" ? ", f32" : "";
    const measure = `step at level ${ours.level}, ${threads}${single}, against ${against}`;
    const value = ours.dofs_per_second / other.dofs_per_second;
    ratios.push(ratio(measure, value, "at least", target, isJudged));
  };
  compare(
    [find(middle, "cpu"), find(middle, "assembled")],
    "the assembled baseline",
    2,
    middle === TARGET_LEVEL.baseline,
  );
  compare([find(top, "cpu"), find(top, "scipy")], "SciPy", 3, isTop);
  compare([find(top, "cpu", 2), find(top, "scipy")], "SciPy", 5, isTop);
  compare([find(top, "cpu", 2), find(top, "cpu")], "1 thread", 1.7, isTop);
  const isTopOfCpu = ({ level, backend }: Timing) => level === top && backend === "cpu";
  for (const row of steps.filter(isTopOfCpu)) {
    const against = `level ${below}, in unknowns per second`;
    compare([row, find(below, "cpu", row.threads)], against, 0.8, isTop && below === top - 1);
  }
  for (const row of stepsIn("f32").filter(isTopOfCpu)) {
    compare([row, find(top, "cpu", row.threads)], "f64", F32_GAIN.step, isTop);
  }
  return ratios;
}

/** Ours is the first span. */
export function spanRatios([ours, ...peers]: readonly Span[]): Ratio[] {
  const measure = `the same span at level ${ours.level}, 1 thread, against FEniCSx`;
  const gain = (time: (span: Span) => number) => Math.min(...peers.map(time)) / time(ours);
  const isJudged = ours.level === TARGET_LEVEL.span;
  const stepping = gain((span) => span.stepping_seconds);
  const inAll = gain((span) => span.setup_seconds + span.stepping_seconds);
  return [
    ratio(`${measure}: stepping`, stepping, "at least", 40, isJudged),
    ratio(`${measure}: with set-up`, inAll, "at least", 15, isJudged),
  ];
}

export function wholeRunRatios({ level, threads, seconds, iterations, coarse }: WholeRun): Ratio[] {
  const isJudged = level === TARGET_LEVEL.step;
  const on = counted(threads, "thread");
  const run = `a whole run at level ${level}, ${on}, against its bare stepping`;
  const projection = `projection iterations at level ${level} against level ${coarse.level}`;
  return [
    ratio(run, seconds.whole / seconds.bare, "at most", 1.7, isJudged),
    ratio(projection, iterations / coarse.iterations, "at most", 1.5, isJudged),
  ];
}
