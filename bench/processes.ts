/** The step of two processes with one thread each, against that of two threads. */
import { fileURLToPath } from "node:url";
import { RunError } from "../lib/base/errors.ts";
import { runProgram } from "../lib/base/programs.ts";
import type { Progress } from "../lib/base/progress.ts";
import { cellsAtLevel } from "../lib/mesh/cube.ts";
import { findLocalLauncher, type LocalLauncher } from "../lib/mpi/local_launch.ts";
import type { Ratio } from "../lib/results/bench_record.ts";
import { ELEMENT, paperStep } from "./problem.ts";
import type { JobRequest, JobResult } from "./processes_job.ts";
import { nearestLevel, ratio, TARGET_LEVEL } from "./ratios.ts";
import type { Pace } from "./sampling.ts";

export const PROCESSES_NOTE =
  "Two processes and two threads take turns within one MPI job, on shared memory. The ratio of " +
  "their speeds is the median over pairs of samples, and both must end with the same energy.";

const TARGET = 0.85;
const SAME_ENERGY = 1e-10;
const DENO_FLAGS = [
  "--no-config",
  "--allow-read",
  "--allow-ffi",
  "--allow-env",
  "--allow-sys=cpus",
];

async function runJob(launcher: LocalLauncher, request: JobRequest): Promise<JobResult> {
  const script = fileURLToPath(new URL("./processes_job.ts", import.meta.url));
  const program = [Deno.execPath(), "run", ...DENO_FLAGS, script, JSON.stringify(request)];
  const { status, stdout, stderr } = await runProgram(...launcher.job(2, program));
  // MPI may print lines of its own.
  const line = stdout.split("\n").find((line) => line.startsWith("{"));
  if (status === 0 && line) return JSON.parse(line);
  throw new RunError(`the benchmark's job under ${launcher.family} failed: ${stderr.trim()}`);
}

/** One ratio for each MPI that is installed. `failures` are wrong results. */
export async function processRatios(
  levels: readonly number[],
  pace: Pace,
  progress: Progress,
): Promise<{ ratios: Ratio[]; failures: string[] }> {
  const level = nearestLevel(levels, TARGET_LEVEL.step);
  const cells = cellsAtLevel("jittered", level);
  const request = { cells, element: ELEMENT, step: paperStep(level), pace } as const;
  const launchers = (["Open MPI", "MPICH"] as const).flatMap((one) => findLocalLauncher(one) ?? []);
  if (launchers.length === 0) progress.note("no mpirun is installed, so processes are not timed");
  const ratios: Ratio[] = [];
  const failures: string[] = [];
  progress.stage(launchers.length);
  for (const launcher of launchers) {
    const who = `2 processes of 1 thread under ${launcher.family}`;
    const { speed, difference } = await progress.task(who, 1, () => runJob(launcher, request));
    const measure = `step at level ${level}, ${who}, against 2 threads`;
    ratios.push(ratio(measure, speed, "at least", TARGET, level === TARGET_LEVEL.step));
    if (difference <= SAME_ENERGY) continue;
    failures.push(`the energy of ${who} differs from that of 2 threads by ${difference}`);
  }
  return { ratios, failures };
}
