/** A benchmark as a reader is shown it. */
import type { BenchRecord } from "../lib/output/bench_record.ts";
import { type DisplayTable, plainTable } from "../lib/output/display.ts";
import { TASKS } from "./contestant.ts";

const digits = (value: number) => value < 999.5 ? value.toPrecision(3) : value.toFixed(0);
const percent = (share: number) => `${(100 * share).toFixed(0)} %`;

function timingTables({ timings, element }: BenchRecord): DisplayTable[] {
  const titles = { matvec: "The product K x", step: "The whole step" };
  return TASKS.map((task) => ({
    title: `${titles[task]}, ${element} on the jittered cube`,
    header: ["level", "unknowns", "on", "ms", "spread", "M unknowns/s", "GB/s"]
      .concat("set-up s", "transfer ms", "difference"),
    rows: timings.filter((row) => row.task === task).map((row) => [
      ...[row.level, row.dofs, row.contestant].map(String),
      digits(1000 * row.seconds),
      percent((row.seconds_max - row.seconds_min) / row.seconds),
      ...[row.dofs_per_second / 1e6, row.gb_per_second].map(digits),
      row.setup_seconds.toFixed(2),
      (1000 * row.transfer_seconds).toFixed(2),
      row.difference.toExponential(1),
    ]),
  }));
}

function ceilingTable({ ceilings, timings }: BenchRecord): DisplayTable {
  const beside = (step: number, most: number) => [digits(step), digits(most), percent(step / most)];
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

function spanTable({ spans }: BenchRecord): DisplayTable {
  return {
    title: `From t = 0 to ${spans[0]?.end} at level ${spans[0]?.level}, on one thread`,
    header: ["solver", "unknowns", "steps", "set-up s", "stepping s", "L2 error", "curl error"],
    rows: spans.map((row) => [
      ...[row.solver, row.dofs, row.steps].map(String),
      ...[row.setup_seconds, row.stepping_seconds].map(digits),
      ...[row.l2, row.curl].map((error) => error.toExponential(2)),
    ]),
  };
}

function ratioTable({ ratios }: BenchRecord): DisplayTable {
  return {
    title: "Ratios within this run",
    header: ["measure", "ratio", "target", "status"],
    rows: ratios.map(({ measure, value, bound, target, status }) => [
      measure,
      digits(value),
      `${bound} ${target}`,
      status === "missed" ? "MISSED" : status,
    ]),
  };
}

/** The tables, the notes on them, and last the ratios and the answer. */
export function describeBench(record: BenchRecord): string {
  const tables = [...timingTables(record), ceilingTable(record), spanTable(record)];
  return [
    ...tables.filter(({ rows }) => rows.length > 0).map(plainTable),
    record.notes.join("\n"),
    plainTable(ratioTable(record)),
    record.answer.join("\n"),
  ].join("\n\n");
}
