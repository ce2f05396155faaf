import type { BenchRecord, Timing } from "../bench_record.ts";
import { type DisplayTable, formatCell } from "../display.ts";
import { benchFigures, RATE, rateOf, TASKS, threeDigits } from "./bench_figures.ts";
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
      `${Math.round(100 * largest((t) => (t.seconds_max - t.seconds_min) / t.seconds))} %`,
      largest(({ difference }) => difference).toExponential(1),
    ];
  });
  return {
    title: `${TASKS[timings[0].task]}, in ${RATE}`,
    header: ["on", ...levels.map((k) => `level ${k}`), `GB/s at ${levels.at(-1)}`].concat(
      "largest spread",
      "largest difference",
    ),
    rows,
  };
}

export function benchSection(bench: BenchRecord): Section {
  const spans = {
    title: "The same span on the same mesh",
    header: ["solver", "level", "steps", "set-up (s)", "stepping (s)", "L2 error", "curl error"],
    rows: bench.spans.map(({ solver, level, steps, setup_seconds, stepping_seconds, l2, curl }) => [
      ...[solver, `${level}`, `${steps}`, threeDigits(setup_seconds)],
      ...[threeDigits(stepping_seconds), l2.toExponential(2), curl.toExponential(2)],
    ]),
  };
  const ratios = {
    title: "Ratios within the benchmark",
    header: ["measure", "ratio", "target", "status"],
    rows: bench.ratios.map((
      r,
    ) => [r.measure, threeDigits(r.value), `${r.bound} ${r.target}`, r.status]),
  };
  const rates = [...Map.groupBy(bench.timings, ({ task }) => task).values()].map(rateTable);
  return {
    title: "Benchmark",
    paragraphs: [bench.answer, bench.notes].map((lines) => lines.join(" ")).filter(Boolean),
    tables: [...rates, spans, ratios].filter(({ rows }) => rows.length > 0),
    figures: benchFigures(bench),
  };
}
