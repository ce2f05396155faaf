/** A whole simulation with every feature on each backend, so that the comparison covers what users run. */
import { checkCase, runCase } from "../lib/api/cases.ts";
import type { Network } from "../lib/api/result.ts";
import { packagePath } from "../lib/base/package_files.ts";
import type { Progress } from "../lib/base/progress.ts";
import type { DeviceRun, Timing } from "../lib/results/bench_record.ts";
import { unlessRefused } from "./refusal.ts";

const CASE = "bench/antenna/antenna.jsonc";
/** A quick look at the small levels leaves the devices out. */
export const FROM_LEVEL = 4;
/** Twice the case's tolerance, since two backends need not stop at the same step. */
const MOST_DIFFERENCE = 2e-3;

export const DEVICE_NOTE = `The antenna is ${CASE}: curved cells, local steps, a lumped port, a ` +
  "lossy board, a copper sheet, the edge correction, a matched layer and a far field. Each backend " +
  "runs it once, without files.";

function distanceOfS({ s: { S11: a } }: Network, { s: { S11: b } }: Network): number {
  return Math.max(...a.real.map((re, k) => Math.hypot(re - b.real[k], a.imag[k] - b.imag[k])));
}

/** On each of our backends that has been timed, of which the CPU on one thread is the first. */
export async function timeDevice(
  timings: readonly Timing[],
  progress: Progress,
  leaveOut: (reason: string) => void,
): Promise<DeviceRun[]> {
  if (!timings.some(({ level }) => level >= FROM_LEVEL)) return [];
  const own = timings.filter(({ backend }) => backend === "cpu" || backend === "gpu");
  const contestants = new Map(own.map((timing) => [timing.contestant, timing]));
  const runs: DeviceRun[] = [];
  let first: Network | undefined;
  // This derives the programs, which would otherwise count against the first.
  await checkCase(packagePath(CASE), { threads: 1 });
  progress.stage(contestants.size);
  for (const [contestant, { backend, precision, threads }] of contestants) {
    const options = backend === "gpu" ? { backend, precision } : { threads, precision };
    const begun = performance.now();
    const run = () => runCase(packagePath(CASE), options);
    const attempt = progress.task(`an antenna on the ${contestant}`, 1, run);
    const refused = (reason: string) =>
      leaveOut(`The antenna is not timed on the ${contestant}: ${reason}`);
    const [result] = backend === "gpu" ? await unlessRefused(attempt, refused) : [await attempt];
    if (!result) continue;
    const seconds = (performance.now() - begun) / 1000;
    first ??= result.network!;
    const { unknowns: dofs, steps } = result.simulation!;
    runs.push({
      contestant,
      dofs,
      steps,
      seconds,
      difference: distanceOfS(result.network!, first),
    });
  }
  return runs;
}

export function deviceFailures(runs: readonly DeviceRun[]): string[] {
  return runs.filter(({ difference }) => !(difference <= MOST_DIFFERENCE))
    .map(({ contestant, difference }) =>
      `the antenna's S on the ${contestant} differs from the CPU's by ${
        difference.toExponential(1)
      }`
    );
}

/** A sentence for each precision of the GPU, against the CPU's best in the same. */
export function deviceAnswer(runs: readonly DeviceRun[]): string[] {
  const isCpu = ({ contestant }: DeviceRun) => contestant.startsWith("CPU");
  const isSingle = ({ contestant }: DeviceRun) => contestant.endsWith("f32");
  const cpus = runs.filter(isCpu).toSorted((a, b) => a.seconds - b.seconds);
  return runs.filter((run) => !isCpu(run)).map((run) => {
    const rival = cpus.find((cpu) => isSingle(cpu) === isSingle(run))!;
    return `On the ${run.contestant}, the antenna with every feature is ` +
      `${
        (rival.seconds / run.seconds).toPrecision(2)
      } times as fast as on the ${rival.contestant}.`;
  });
}
