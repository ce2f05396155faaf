/** A benchmark as a reader is shown it. */
import { type AccuracyRecord, trialTable } from "../lib/results/accuracy_record.ts";
import type { BenchRecord } from "../lib/results/bench_record.ts";
import { type DisplayTable, plainTable } from "../lib/base/display.ts";
import { furtherTables, percent, ratioTable, threeDigits } from "../lib/results/bench_tables.ts";
import type { RaceRecord } from "../lib/results/race_record.ts";
import { raceTables } from "../lib/results/race_tables.ts";
import { TASKS } from "./contestant.ts";

function timingTables({ timings, element }: BenchRecord): DisplayTable[] {
  const titles = { matvec: "The product K x", step: "The whole step" };
  return TASKS.map((task) => ({
    title: `${titles[task]}, ${element} on the jittered cube`,
    header: [
      "level",
      "unknowns",
      "on",
      "ms",
      "spread",
      "M unknowns/s",
      "GB/s",
      "set-up s",
      "transfer ms",
      "difference",
    ],
    rows: timings.filter((row) => row.task === task).map((row) => [
      ...[row.level, row.dofs, row.contestant].map(String),
      threeDigits(1000 * row.seconds),
      percent((row.seconds_max - row.seconds_min) / row.seconds),
      ...[row.dofs_per_second / 1e6, row.gb_per_second].map(threeDigits),
      row.setup_seconds.toFixed(2),
      (1000 * row.transfer_seconds).toFixed(2),
      row.difference.toExponential(1),
    ]),
  }));
}

/** The tables, the notes on them, and last the ratios and the answer. */
export function describeBench(record: BenchRecord): string {
  return [
    ...[...timingTables(record), ...furtherTables(record)].map(plainTable),
    record.notes.join("\n"),
    plainTable(ratioTable(record)),
    record.answer.join("\n"),
  ].join("\n\n");
}

export function describeAccuracy(record: AccuracyRecord): string {
  return [plainTable(trialTable(record)), record.notes.join("\n"), plainTable(ratioTable(record))]
    .join("\n\n");
}

export function describeRace(record: RaceRecord): string {
  const origins = record.devices.map(({ title, origin }) => `${title}: ${origin}`);
  return [
    [...record.notes, ...origins].join("\n"),
    ...raceTables(record).map(plainTable),
  ].join("\n\n");
}
