/** The step of this checkout and of another one, timed in turns. */
import type { Progress } from "../lib/base/progress.ts";
import type { Ratio, Timing } from "../lib/results/bench_record.ts";
import { type Checkout, THIS_CHECKOUT } from "./checkout.ts";
import type { Contestant } from "./contestant.ts";
import { besideRatio, nearestLevel, TARGET_LEVEL } from "./ratios.ts";
import { type Pace, timeRatio } from "./sampling.ts";

/** A difference of a few per cent takes more samples to see than the other ratios do. */
const SAMPLES_FACTOR = 2;

/** A software adapter would take minutes on the finest level. */
const LEVEL = { cpu: TARGET_LEVEL.step, gpu: TARGET_LEVEL.baseline };

export interface BesideOptions {
  other: Checkout;
  gpu: GPU | undefined;
  pace: Pace;
  progress: Progress;
}

/** Sets a checkout up as the contestant that made `timing`. */
async function enter(
  checkout: Checkout,
  { level, backend, threads, precision }: Timing,
  gpu: GPU | undefined,
  stack: AsyncDisposableStack,
): Promise<Contestant> {
  const problem = checkout.problemAt(level);
  if (backend === "gpu") {
    const opened = stack.use(await checkout.openGpuBackend(precision, gpu));
    return await checkout.gpuContestant(opened, problem, stack);
  }
  const own = checkout === THIS_CHECKOUT ? precision : "f64";
  const engine = stack.use(await checkout.openEngine({ backend: "cpu", threads, precision: own }));
  return await checkout.cpuContestant(engine.backend, problem, stack);
}

async function compare(timing: Timing, { other, gpu, pace }: BesideOptions): Promise<Ratio> {
  await using stack = new AsyncDisposableStack();
  const trialOf = async (checkout: Checkout) => {
    const contestant = await enter(checkout, timing, gpu, stack);
    return (repeats: number) => contestant.time("step", repeats);
  };
  const ours = await trialOf(THIS_CHECKOUT);
  const samples = SAMPLES_FACTOR * pace.samples;
  const gain = await timeRatio(await trialOf(other), ours, { ...pace, samples });
  return besideRatio(timing, other.name, gain);
}

/** A ratio for the step of each of tetwave's own backends in `timings`, at one level. */
export function compareWithCheckout(
  timings: readonly Timing[],
  options: BesideOptions,
): Promise<Ratio[]> {
  const { other, progress } = options;
  const levels = [...new Set(timings.map(({ level }) => level))];
  const steps = timings.filter(({ task, backend, level }) =>
    task === "step" && (backend === "cpu" || backend === "gpu") &&
    level === nearestLevel(levels, LEVEL[backend])
  );
  progress.stage(steps.length);
  return Array.fromAsync(steps, (timing) => {
    const label = `level ${timing.level}, ${timing.contestant}, beside ${other.name}`;
    return progress.task(label, 1, () => compare(timing, options));
  });
}
