import type { Timing } from "../lib/results/bench_record.ts";
import { COMPARED } from "./contest.ts";

const size = ({ level, dofs }: Timing) => `level ${level} (${dofs.toLocaleString("en")} unknowns)`;

/** `gpu` holds the steps in one precision, by rising level. */
function judge(gpu: readonly Timing[], cpu: readonly Timing[]): string {
  const rivals = gpu.map(({ level }) =>
    cpu.filter((row) => row.level === level).reduce((a, b) => b.seconds < a.seconds ? b : a)
  );
  const firstWin = gpu.findLastIndex((row, k) => row.seconds >= rivals[k].seconds) + 1;
  const last = gpu.at(-1)!;
  const rival = rivals.at(-1)!;
  const isClose = last.seconds_min <= rival.seconds_max && rival.seconds_min <= last.seconds_max;
  const outcome = firstWin < gpu.length
    ? `beats this CPU from ${size(gpu[firstWin])} on`
    : "does not beat this CPU on the largest mesh";
  const difference = Math.max(...gpu.map((row) => row.difference));
  return `In ${last.precision} this ${last.software ? "software adapter" : "GPU"} ${outcome}: at ` +
    `${size(last)} it steps ${(rival.seconds / last.seconds).toPrecision(2)} times as fast as ` +
    `the ${rival.contestant}${isClose ? ", which is within the spread of the samples" : ""}. ` +
    `After ${COMPARED.step} steps it is within ${difference.toExponential(1)} of the CPU's f64.`;
}

/** Whether the GPU's step beats the CPU's best, from what size, and at what accuracy. */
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
