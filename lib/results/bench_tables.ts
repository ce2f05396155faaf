/** The tables of a benchmark that the terminal and the report both show. */
import type { BenchRecord } from "./bench_record.ts";
import type { DisplayTable } from "../base/display.ts";

export const threeDigits = (value: number) =>
  value < 999.5 ? value.toPrecision(3) : value.toFixed(0);
export const percent = (share: number) => `${(100 * share).toFixed(0)} %`;

function beside(step: number, most: number): string[] {
  return [threeDigits(step), threeDigits(most), percent(step / most)];
}

export function ceilingTable({ ceilings, timings }: BenchRecord): DisplayTable {
  return {
    title: `The CPU's step at level ${timings.at(-1)?.level} beside this machine's limits`,
    header: ["threads", "GB/s", "streaming", "share", "G SIMD operations/s", "peak", "share"],
    rows: ceilings.map((row) => [
      String(row.threads),
      ...beside(row.step_gb_per_second, row.stream_gb_per_second),
      ...beside(row.step_simd_rate, row.peak_simd_rate),
    ]),
  };
}

/** Empty for a benchmark from before driven runs were timed. */
function drivenRunTable({ timings }: BenchRecord): DisplayTable {
  return {
    title: "What a user waits for: a step of a driven run, read-backs included",
    header: ["level", "on", "bare ms", "driven ms", "driven / bare", "M unknowns/s"],
    rows: timings.flatMap(({ level, contestant, dofs, seconds, run_seconds: driven }) => {
      if (driven === null) return [];
      const figures = [1000 * seconds, 1000 * driven, driven / seconds, dofs / driven / 1e6];
      return [[String(level), contestant, ...figures.map(threeDigits)]];
    }),
  };
}

function deviceRunTable({ device_runs: runs }: BenchRecord): DisplayTable {
  return {
    title: `An antenna with every feature, of ${runs[0]?.dofs} unknowns, ` +
      "from its case to its answer",
    header: ["on", "steps", "seconds", "difference in S"],
    rows: runs.map((row) => [
      row.contestant,
      String(row.steps),
      threeDigits(row.seconds),
      row.difference.toExponential(1),
    ]),
  };
}

export function spanTable({ spans }: BenchRecord): DisplayTable {
  return {
    title: `From t = 0 to ${spans[0]?.end} at level ${spans[0]?.level}, on one thread`,
    header: ["solver", "unknowns", "steps", "set-up s", "stepping s", "L2 error", "curl error"],
    rows: spans.map((row) => [
      ...[row.solver, row.dofs, row.steps].map(String),
      ...[row.setup_seconds, row.stepping_seconds].map(threeDigits),
      ...[row.l2, row.curl].map((error) => error.toExponential(2)),
    ]),
  };
}

/** Those between the timings and the ratios that have any rows. */
export function furtherTables(record: BenchRecord): DisplayTable[] {
  return [drivenRunTable, deviceRunTable, ceilingTable, spanTable]
    .map((table) => table(record)).filter(({ rows }) => rows.length > 0);
}

export function ratioTable({ ratios }: Pick<BenchRecord, "ratios">): DisplayTable {
  return {
    title: "Ratios within this run",
    header: ["measure", "ratio", "target", "status"],
    rows: ratios.map(({ measure, value, bound, target, status }) => [
      measure,
      threeDigits(value),
      `${bound} ${target}`,
      status === "missed" ? "MISSED" : status,
    ]),
  };
}
