/** What the benchmark of the error bar stores in `DIR/accuracy/`: `accuracy.csv`, and all as JSON. */
import { join } from "node:path";
import { z } from "zod";
import type { DisplayTable } from "../base/display.ts";
import { folderHas, refusePresent } from "../base/files.ts";
import { readStored } from "../base/stored.ts";
import { tableOf } from "../formats/csv.ts";
import { measurementSchema, ratioSchema } from "./bench_record.ts";
import { writeResult } from "./record.ts";

const FOLDER = "accuracy";
const FILES = { record: "accuracy.json", table: "accuracy.csv" };

/** One whole command. The keys are the columns of `accuracy.csv`. */
const trialSchema = z.object({
  device: z.string(),
  /** Whether the device was added "before" or "after" the bar's rule was fixed. */
  added: z.enum(["before", "after"]),
  accuracy: z.number(),
  passes: z.number(),
  cells: z.number(),
  seconds: z.number(),
  /** The time of all passes over the last one's. */
  all_over_last: z.number(),
  bar: z.number(),
  error: z.number(),
  /** Relative, and the largest of a device that has any Q. */
  q_bar: z.number().nullable(),
  q_error: z.number().nullable(),
});

const accuracySchema = measurementSchema.extend({
  kind: z.literal("accuracy"),
  trials: z.array(trialSchema),
  ratios: z.array(ratioSchema),
  notes: z.array(z.string()),
});

export type Trial = z.infer<typeof trialSchema>;
export type AccuracyRecord = z.infer<typeof accuracySchema>;

export async function readAccuracy(directory: string): Promise<AccuracyRecord | undefined> {
  const folder = join(directory, FOLDER);
  if (!await folderHas(folder, FILES.record)) return undefined;
  return await readStored(join(folder, FILES.record), accuracySchema);
}

/** Refuses a `directory/accuracy/` in which this would replace anything but its like. */
export async function checkAccuracyFolder(directory: string): Promise<void> {
  if (await readAccuracy(directory).catch(() => undefined)) return;
  await refusePresent(join(directory, FOLDER), Object.values(FILES));
}

export function writeAccuracy(directory: string, record: AccuracyRecord): Promise<void> {
  const table = tableOf(FOLDER, Object.keys(trialSchema.shape), record.trials);
  return writeResult(join(directory, FOLDER, FILES.record), record, [table]);
}

export function trialTable({ trials }: AccuracyRecord): DisplayTable {
  return {
    title: "The error bar against the true error",
    header: ["device", "accuracy", "passes", "cells", "seconds", "bar", "true error", "ratio"],
    rows: trials.map(({ device, accuracy, passes, cells, seconds, bar, error }) => [
      ...[device, accuracy.toExponential(), String(passes), String(cells), seconds.toFixed(1)],
      ...[bar.toExponential(1), error.toExponential(1), (bar / error).toFixed(1)],
    ]),
  };
}
