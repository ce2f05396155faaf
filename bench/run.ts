/** One whole benchmark. */
import { formatBytes } from "../lib/base/display.ts";
import { InputError } from "../lib/base/errors.ts";
import {
  beginMeasurement,
  type BenchRecord,
  checkBenchFolder,
} from "../lib/results/bench_record.ts";
import { prepareFolder } from "../lib/base/files.ts";
import { memoryLimit } from "../lib/base/machine.ts";
import type { Progress } from "../lib/base/progress.ts";
import { checkMemory } from "../lib/solver/memory_check.ts";
import { gpuAnswer } from "./answer.ts";
import { compareWithCheckout } from "./beside.ts";
import { loadCheckout } from "./checkout.ts";
import { compareAtLength } from "./comparisons.ts";
import { COMPARED, disagreements } from "./contest.ts";
import { DEVICE_NOTE, deviceAnswer, deviceFailures, FROM_LEVEL, timeDevice } from "./device_run.ts";
import { DRIVEN_RUN } from "./driven_run.ts";
import { featureRatios, FEATURES_NOTE } from "./features.ts";
import { requirePythons } from "./peers/python.ts";
import { ELEMENT, tetrahedraAt } from "./problem.ts";
import { PROCESSES_NOTE, processRatios } from "./processes.ts";
import { stepRatios } from "./ratios.ts";
import { unlessRefused } from "./refusal.ts";
import { takeTimings, type TimingOptions } from "./timings.ts";
import { COMMAND_NOTE, commandRatios } from "./whole_command.ts";

export interface BenchOptions extends Partial<Pick<TimingOptions, "gpu" | "pace" | "streamBytes">> {
  directory: string;
  /** Rising. */
  levels: readonly number[];
  /** The most that work at once. */
  threads: number;
  peers: boolean;
  /** The root of another checkout of tetwave, whose step and one whole command are timed in turns with ours. */
  beside?: string;
  progress: Progress;
}

const PACE = { samples: 7, seconds: 0.1 };
/** Far more than the caches that a few cores can use. */
const STREAM_BYTES = 2 ** 29;
/** For each tetrahedron, with all contestants set up at once. Most is the assembled K. */
const PEAK_BYTES = { alone: 18_000, withPeers: 23_000 };

async function checkInput({ directory, levels, peers }: BenchOptions): Promise<void> {
  const level = Math.max(...levels);
  const tetrahedra = tetrahedraAt(level);
  checkMemory(`level ${level}`, tetrahedra, "convergence");
  const need = tetrahedra * PEAK_BYTES[peers ? "withPeers" : "alone"];
  const limit = memoryLimit();
  if (limit && need > limit.bytes) {
    throw new InputError(
      `with its assembled baseline, level ${level} needs about ${formatBytes(need)}, ` +
        `and ${limit.phrase} ${formatBytes(limit.bytes)}. Choose lower --levels.`,
    );
  }
  await checkBenchFolder(directory);
  await prepareFolder(directory);
}

/** `failures` are wrong results. A missed target is in the record, since it depends on the machine. */
export async function runBench(
  options: BenchOptions,
): Promise<{ record: BenchRecord; failures: string[] }> {
  const { levels, threads, peers, progress } = options;
  const { gpu = navigator.gpu, pace = PACE, streamBytes = STREAM_BYTES } = options;
  await checkInput(options);
  const [scipy, fenicsx] = peers ? requirePythons(["scipy", "dolfinx"]) : [];
  const other = options.beside === undefined ? undefined : await loadCheckout(options.beside);
  const conclude = await beginMeasurement();
  const leftOut: string[] = [];
  const leaveOut = (reason: string) => {
    progress.warn(reason);
    leftOut.push(reason);
  };
  const { timings, ceilings } = await takeTimings({
    levels,
    scipy,
    gpu,
    pace,
    streamBytes,
    progress,
    threadCounts: [...new Set([1, peers ? Math.min(2, threads) : 1, threads])],
    leaveOut,
  });
  const beside = other ? await compareWithCheckout(timings, { other, gpu, pace, progress }) : [];
  const [commands = []] = other && Math.max(...levels) >= FROM_LEVEL
    ? await unlessRefused(
      commandRatios({ name: other.name, root: options.beside! }, progress),
      (reason) => leaveOut(`The notch is not timed beside ${other.name}: ${reason}`),
    )
    : [];
  const deviceRuns = await timeDevice(timings, progress, leaveOut);
  const features = await featureRatios(levels, [...new Set([1, threads])], pace, progress);
  const processes = threads > 1 ? await processRatios(levels, pace, progress) : undefined;
  const long = peers ? await compareAtLength(fenicsx, levels, threads, progress) : undefined;
  const record: BenchRecord = {
    ...conclude(),
    kind: "bench",
    element: ELEMENT,
    timings,
    ratios: [
      ...stepRatios(timings),
      ...beside,
      ...commands,
      ...features,
      ...processes?.ratios ?? [],
      ...long?.ratios ?? [],
    ],
    ceilings,
    spans: long?.spans ?? [],
    device_runs: deviceRuns,
    notes: [
      `Times are medians of ${pace.samples} interleaved samples, and the spread is their range. ` +
      "A step has no load and no norms. The difference is from the CPU's f64 result on a random " +
      `field, after one product or ${COMPARED.step} steps.`,
      `A driven run is a simulation's time loop with ${DRIVEN_RUN}. Its time includes every wait ` +
      "for a read-back, and no set-up or writing of files.",
      "GB/s count each array once if it is read and once if it is written, so a mesh that fits " +
      "the caches can pass the streaming figure. A SIMD operation is one instruction on two f64, " +
      "and the peak is that of multiply-adds.",
      ...deviceRuns.length > 0 ? [DEVICE_NOTE] : [],
      ...commands.length > 0 ? [COMMAND_NOTE] : [],
      FEATURES_NOTE,
      ...processes?.ratios.length ? [PROCESSES_NOTE] : [],
      ...long?.notes ?? [],
      "A target is judged only at the levels that it is set for.",
    ],
    answer: [...leftOut, ...gpuAnswer(timings), ...deviceAnswer(deviceRuns)],
  };
  return {
    record,
    failures: [
      ...disagreements(timings),
      ...deviceFailures(deviceRuns),
      ...processes?.failures ?? [],
    ],
  };
}
