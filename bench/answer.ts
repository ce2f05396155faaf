import type { Timing } from "../lib/results/bench_record.ts";
import { COMPARED } from "./contest.ts";

const size = ({ level, dofs }: Timing) => `level ${level} (${dofs.toLocaleString("en")} unknowns)`;

/** What a user waits for a step. */
const waited = (row: Timing) => row.run_seconds ?? row.seconds;

/** `gpu` holds the steps in one precision, by rising level. */
function judge(gpu: readonly Timing[], cpu: readonly Timing[]): string {
  const rivals = gpu.map(({ level, precision }) =>
    cpu.filter((row) => row.level === level && row.precision === precision).reduce((a, b) =>
      waited(b) < waited(a) ? b : a
    )
  );
  const firstWin = gpu.findLastIndex((row, k) => waited(row) >= waited(rivals[k])) + 1;
  const last = gpu.at(-1)!;
  const rival = rivals.at(-1)!;
  // The bare step has the most samples, so its spread stands for the noise of both.
  const least = (row: Timing) => waited(row) * row.seconds_min / row.seconds;
  const most = (row: Timing) => waited(row) * row.seconds_max / row.seconds;
  const isClose = least(last) <= most(rival) && least(rival) <= most(last);

  const device = last.software ? "software adapter" : "GPU";
  const outcome = firstWin < gpu.length
    ? `beats this CPU from ${size(gpu[firstWin])} on`
    : "does not beat this CPU on the largest mesh";
  const gain = (waited(rival) / waited(last)).toPrecision(2);
  const doubt = isClose ? ", which is within the spread of the samples" : "";
  const difference = Math.max(...gpu.map((row) => row.difference)).toExponential(1);
  return `In ${last.precision} this ${device} ${outcome}: at ${size(last)} a driven run is ` +
    `${gain} times as fast as on the ${rival.contestant}${doubt}. ` +
    `After ${COMPARED.step} steps it is within ${difference} of the CPU's f64.`;
}

/** Whether a run on the GPU beats the CPU's best in its precision, from what size, and at what accuracy. */
export function gpuAnswer(timings: readonly Timing[]): string[] {
  const steps = (backend: Timing["backend"]) =>
    timings.filter((row) => row.task === "step" && row.backend === backend);
  const gpu = steps("gpu");
  if (gpu.length === 0) return ["No GPU was timed, so the figures are the CPU's alone."];
  const { device, software } = gpu[0];
  return [
    software
      ? `The adapter, ${device}, is software: it runs on this CPU and says nothing of a real GPU.`
      : `The GPU is ${device}.`,
    ...Map.groupBy(gpu, (row) => row.precision).values().map((rows) => judge(rows, steps("cpu"))),
  ];
}
