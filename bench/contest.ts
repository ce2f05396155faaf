import type { Timing } from "../lib/results/bench_record.ts";
import { type Contestant, type Task, TASKS } from "./contestant.ts";
import type { Problem } from "./problem.ts";
import { bestOf, clock, type Pace, sampleInTurns } from "./sampling.ts";

/** The repeats after which results are compared. */
export const COMPARED: Record<Task, number> = { matvec: 1, step: 10 };
/** Far above rounding, and far below any mistake in a scheme. */
const AGREEMENT = { f64: 1e-10, f32: 1e-4 };

function relativeDifference(found: Float64Array, reference: Float64Array): number {
  let difference = 0;
  let size = 0;
  for (let i = 0; i < reference.length; i++) {
    difference += (found[i] - reference[i]) ** 2;
    size += reference[i] ** 2;
  }
  return Math.sqrt(difference / size);
}

/** Times both tasks on all contestants. The first one's results are the reference. */
export async function holdContest(
  { level, system: { unknowns: dofs } }: Problem,
  contestants: readonly Contestant[],
  pace: Pace,
  onProgress?: (fraction: number) => void,
): Promise<Timing[]> {
  const timings: Timing[] = [];
  for (const [done, task] of TASKS.entries()) {
    const spreads = await sampleInTurns(
      contestants.map((contestant) => (repeats: number) => contestant.time(task, repeats)),
      pace,
      (fraction) => onProgress?.((done + fraction) / TASKS.length),
    );
    let reference: Float64Array | undefined;
    for (const [k, contestant] of contestants.entries()) {
      const { median, min, max } = spreads[k];
      const bytes = contestant.bytes[task];
      const result = await contestant.result(task, COMPARED[task]);
      reference ??= result;
      timings.push({
        level,
        dofs,
        task,
        ...contestant.identity,
        samples: pace.samples,
        seconds: median,
        seconds_min: min,
        seconds_max: max,
        dofs_per_second: dofs / median,
        bytes,
        gb_per_second: bytes / median / 1e9,
        setup_seconds: contestant.setupSeconds,
        transfer_seconds: await bestOf(() => clock(() => contestant.result(task, 0))),
        difference: relativeDifference(result, reference),
        run_seconds: null,
      });
    }
  }
  return timings;
}

/** A time means nothing if the result is wrong. */
export function disagreements(timings: readonly Timing[]): string[] {
  return timings.filter(({ difference, precision }) => !(difference <= AGREEMENT[precision])).map(
    ({ contestant, task, level, difference, precision }) =>
      `${contestant}: the ${task} at level ${level} differs from the CPU's by ` +
      `${difference.toExponential(1)}, and at most ${AGREEMENT[precision]} is expected.`,
  );
}
