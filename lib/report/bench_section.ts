import type { BenchRecord, Timing } from "../results/bench_record.ts";
import { furtherTables, percent, ratioTable, threeDigits } from "../results/bench_tables.ts";
import { type DisplayTable, formatCell } from "../base/display.ts";
import { benchFigures, RATE, rateOf, TASKS } from "./bench_figures.ts";
import type { Section } from "./content.ts";

/** A row for each contestant and a column for each level. `bench.csv` has the rest. */
function rateTable(timings: readonly Timing[]): DisplayTable {
  const levels = [...new Set(timings.map(({ level }) => level))];
  const rows = [...Map.groupBy(timings, ({ contestant }) => contestant)].map(([name, own]) => {
    const largest = (of: (timing: Timing) => number) => Math.max(...own.map(of));
    const rates = new Map(own.map((timing) => [timing.level, rateOf(timing)]));
    return [
      name,
      ...levels.map((level) => formatCell(rates.get(level), threeDigits)),
      formatCell(own.find(({ level }) => level === levels.at(-1))?.gb_per_second, threeDigits),
      percent(largest((t) => (t.seconds_max - t.seconds_min) / t.seconds)),
      largest(({ difference }) => difference).toExponential(1),
    ];
  });
  return {
    title: `${TASKS[timings[0].task]}, in ${RATE}`,
    header: [
      "on",
      ...levels.map((k) => `level ${k}`),
      `GB/s at ${levels.at(-1)}`,
      "largest spread",
      "largest difference",
    ],
    rows,
  };
}

export function benchSection(bench: BenchRecord): Section {
  const rates = [...Map.groupBy(bench.timings, ({ task }) => task).values()].map(rateTable);
  return {
    title: "Benchmark",
    paragraphs: [...bench.answer, ...bench.notes],
    targets: bench.ratios.filter(({ status }) => status !== "not judged"),
    tables: [...rates, ...furtherTables(bench), ratioTable(bench)].filter(({ rows }) =>
      rows.length > 0
    ),
    figures: benchFigures(bench),
  };
}
