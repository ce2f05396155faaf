/** The figures of a benchmark. */
import type { BenchRecord, Timing } from "../results/bench_record.ts";
import { threeDigits } from "../results/bench_tables.ts";
import { logAxis, sizeAxis } from "../results/axes.ts";
import type { Axis, Figure, Series } from "../results/figure.ts";

export const TASKS = { step: "The whole time step", matvec: "The stiffness product alone" };
export const RATE = "million unknowns a second";
const COUNT = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 2 });

export const rateOf = ({ dofs_per_second }: Timing) => dofs_per_second / 1e6;

function softwareCaption(timings: readonly Timing[]): string {
  return timings.some(({ software }) => software)
    ? " A software adapter runs the GPU's code on the CPU, so its times say nothing of a real GPU."
    : "";
}

/** Rates span few decades, so they get ticks at 1, 2 and 5, in plain numbers. */
function rateAxis(series: readonly Series[]): Axis {
  const axis = logAxis(RATE, series);
  const ticks: Axis["ticks"] = [];
  for (let k = Math.floor(Math.log10(axis.min)); 10 ** k <= axis.max; k++) {
    for (const digit of [1, 2, 5]) {
      const value = Number(`${digit}e${k}`);
      if (axis.min <= value && value <= axis.max) ticks.push([value, String(value)]);
    }
  }
  return { ...axis, ticks };
}

/** Horizontal bars, from the top down, with room for each one's value at its end. */
function bars(label: string, items: { name: string; value: number; group: number }[]) {
  const series = items.map(({ value, group }, i): Series => (
    { label: threeDigits(value), style: "bar", group, points: [[0, i], [value, i]] }
  ));
  const x: Axis = { label, min: 0, max: 1.18 * Math.max(...items.map(({ value }) => value)) };
  const ticks = items.map(({ name }, i): [number, string] => [i, name]);
  const y: Axis = { label: "", reverse: true, min: -0.6, max: items.length - 0.4, ticks };
  return { x, y, series };
}

export function benchFigures({ timings, spans }: BenchRecord): Figure[] {
  const contestants = [...new Set(timings.map(({ contestant }) => contestant))];
  const figures = [...Map.groupBy(timings, ({ task }) => task)].map(([task, rows]): Figure => {
    const series = [...Map.groupBy(rows, (row) => row.contestant)].map(([label, rows]): Series => ({
      label,
      style: "computed",
      group: contestants.indexOf(label),
      points: rows.map((row) => [row.dofs, rateOf(row)]),
    }));
    return {
      name: `bench_${task}`,
      title: TASKS[task],
      caption: `The median of the samples; higher is better.${softwareCaption(rows)}`,
      x: sizeAxis("unknowns", rows.map(({ dofs }) => dofs), COUNT.format),
      y: rateAxis(series),
      series,
    };
  });
  const steps = timings.filter(({ task }) => task === "step");
  const level = Math.max(...steps.map((row) => row.level));
  const finest = steps.filter((row) => row.level === level).sort((a, b) => rateOf(b) - rateOf(a));
  if (finest.length > 0) {
    const items = finest.map((row) => (
      { name: row.contestant, value: rateOf(row), group: contestants.indexOf(row.contestant) }
    ));
    figures.push({
      name: "bench_finest",
      title: `A time step at level ${level}`,
      caption: `With ${finest[0].dofs} unknowns; longer is better.${softwareCaption(finest)}`,
      ...bars(RATE, items),
    });
  }
  if (spans.length > 0) {
    const items = spans.map((span, group) => (
      { name: span.solver, value: span.stepping_seconds, group }
    ));
    figures.push({
      name: "bench_span",
      title: `The same span at level ${spans[0].level}`,
      caption: "Each solver at its own stable step, without its set-up; shorter is better.",
      ...bars("seconds of stepping", items),
    });
  }
  return figures;
}
