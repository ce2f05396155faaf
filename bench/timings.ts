/** The contest at each level, and the CPU's result beside the machine's limits. */
import { openGpuBackend } from "../lib/gpu/backend.ts";
import type { BenchRecord, Timing } from "../lib/results/bench_record.ts";
import type { Progress } from "../lib/base/progress.ts";
import type { Backend } from "../lib/scheme/backend.ts";
import { openEngine } from "../lib/solver/engine.ts";
import { cpuContestant, gpuContestant, identify } from "./backends.ts";
import { assemble, baselineContestant } from "./baseline.ts";
import { measureCeilings } from "./ceilings.ts";
import { holdContest } from "./contest.ts";
import type { Contestant } from "./contestant.ts";
import { drivenRun, timeDrivenRuns } from "./driven_run.ts";
import { Script } from "./peers/python.ts";
import { SCIPY_SCRIPT, scipyContestant } from "./peers/scipy.ts";
import { type Problem, problemAt, tetrahedraAt } from "./problem.ts";
import { unlessRefused } from "./refusal.ts";
import type { Pace } from "./sampling.ts";
import { simdInstructions } from "./work_count.ts";

export interface TimingOptions {
  /** Rising. */
  levels: readonly number[];
  /** Rising, from 1. */
  threadCounts: readonly number[];
  /** The interpreter that has SciPy, if that is to compete. */
  scipy?: string;
  gpu: GPU | undefined;
  pace: Pace;
  /** How much memory is streamed to find its bandwidth. */
  streamBytes: number;
  progress: Progress;
  /** Takes the reason for which a GPU is left out. */
  leaveOut(reason: string): void;
}

/** The sampling of a level takes about as long as the set-up of this many tetrahedra. */
const SAMPLING_COST = 50_000;

async function openGpus({ gpu, leaveOut }: TimingOptions, stack: DisposableStack) {
  const gpus: Backend[] = [];
  for (const precision of ["f32", "f64"] as const) {
    const refused = (reason: string) =>
      leaveOut(`The GPU is not timed${gpus.length > 0 ? ` in ${precision}` : ""}: ${reason}`);
    const [backend] = await unlessRefused(openGpuBackend(precision, gpu), refused);
    if (!backend) break;
    gpus.push(stack.use(backend));
  }
  return gpus;
}

async function enterAll(
  problem: Problem,
  cpus: readonly Backend[],
  gpus: readonly Backend[],
  { scipy, leaveOut }: TimingOptions,
  stack: AsyncDisposableStack,
): Promise<Contestant[]> {
  const contestants: Contestant[] = [];
  for (const cpu of cpus) contestants.push(await cpuContestant(cpu, problem, stack));
  const assembled = assemble(problem);
  const { device } = contestants[0].identity;
  contestants.push(baselineContestant(assembled, device));
  if (scipy) {
    const script = stack.use(new Script(scipy, SCIPY_SCRIPT));
    contestants.push(await scipyContestant(script, assembled, device));
  }
  for (const gpu of gpus) {
    const { contestant } = identify(gpu.description);
    const refused = (reason: string) =>
      leaveOut(`The ${contestant} is not timed at level ${problem.level}: ${reason}`);
    contestants.push(...await unlessRefused(gpuContestant(gpu, problem, stack), refused));
  }
  return contestants;
}

/** Adds the time of a driven run to the step of each backend that has one among `timings`. */
async function addDrivenRuns(
  timings: readonly Timing[],
  problem: Problem,
  backends: readonly Backend[],
  pace: Pace,
): Promise<void> {
  using stack = new DisposableStack();
  const steps = [];
  const runs = [];
  for (const backend of backends) {
    const { contestant } = identify(backend.description);
    const step = timings.find((row) => row.task === "step" && row.contestant === contestant);
    if (!step) continue;
    steps.push(step);
    runs.push(await drivenRun(backend, problem, stack));
  }
  const seconds = await timeDrivenRuns(runs, pace);
  for (const [k, step] of steps.entries()) step.run_seconds = seconds[k];
}

async function timeLevel(
  problem: Problem,
  gpus: readonly Backend[],
  options: TimingOptions,
  advance: (fraction: number) => void,
): Promise<Timing[]> {
  using engines = new DisposableStack();
  const cpus = [];
  for (const precision of ["f64", "f32"] as const) {
    for (const threads of options.threadCounts) {
      cpus.push(engines.use(await openEngine({ backend: "cpu", precision, threads })).backend);
    }
  }
  let timings: Timing[];
  {
    await using stack = new AsyncDisposableStack();
    const contestants = await enterAll(problem, cpus, gpus, options, stack);
    timings = await holdContest(problem, contestants, options.pace, (done) => advance(done / 2));
  }
  await addDrivenRuns(timings, problem, [...cpus, ...gpus], options.pace);
  return timings;
}

export async function takeTimings(
  options: TimingOptions,
): Promise<Pick<BenchRecord, "timings" | "ceilings">> {
  const { levels, pace, streamBytes, progress } = options;
  using devices = new DisposableStack();
  const gpus = await openGpus(options, devices);
  const timings: Timing[] = [];
  const costOf = (level: number) => SAMPLING_COST + tetrahedraAt(level);
  progress.stage(levels.reduce((sum, level) => sum + costOf(level), SAMPLING_COST));
  let instructions = 0;
  for (const level of levels) {
    await progress.task(`level ${level}`, costOf(level), async (advance) => {
      const problem = problemAt(level);
      timings.push(...await timeLevel(problem, gpus, options, advance));
      instructions = simdInstructions(problem.system);
    });
  }
  const finest = timings.filter(({ level, task, backend, precision }) =>
    level === levels.at(-1) && task === "step" && backend === "cpu" && precision === "f64"
  );
  const ceilings = await progress.task(
    "the machine's limits",
    SAMPLING_COST,
    () =>
      Array.fromAsync(finest, async ({ threads, seconds, gb_per_second }) => ({
        threads,
        ...await measureCeilings(threads, streamBytes, pace),
        step_gb_per_second: gb_per_second,
        step_simd_rate: instructions / seconds / 1e9,
      })),
  );
  return { timings, ceilings };
}
