/** What a benchmark stores in `DIR/bench/`: `bench.csv`, `ratios.csv`, and `run.json` with both. */
import { join } from "node:path";
import { z } from "zod";
import { refusePresent } from "../base/files.ts";
import {
  describeProgram,
  folderContent,
  RECORD_FILE,
  recordSchema,
  writeResult,
} from "./record.ts";
import { readStored } from "../base/stored.ts";

export const BENCH_FOLDER = "bench";

/** One contestant at one task and level. The keys are the columns of `bench.csv`. */
const timingSchema = z.object({
  level: z.number(),
  dofs: z.number(),
  task: z.enum(["matvec", "step"]),
  /** Fit to show, as in "CPU, 2 threads". It says so of a software adapter. */
  contestant: z.string(),
  backend: z.enum(["assembled", "cpu", "gpu", "scipy"]),
  precision: z.enum(["f64", "f32"]),
  threads: z.number(),
  /** The processor or the adapter. */
  device: z.string(),
  software: z.boolean(),
  samples: z.number(),
  /** For one product or step: the median of the samples, the least and the greatest. */
  seconds: z.number(),
  seconds_min: z.number(),
  seconds_max: z.number(),
  dofs_per_second: z.number(),
  /** What one product or step reads and writes, were nothing kept in a cache from the last. */
  bytes: z.number(),
  gb_per_second: z.number(),
  /** From the numbered unknowns to a contestant that is ready for both tasks. */
  setup_seconds: z.number(),
  /** Sending the task's vectors and fetching the result, once. It is no part of `seconds`. */
  transfer_seconds: z.number(),
  /** From the result of the CPU in f64 on one thread, relative, in the Euclidean norm. */
  difference: z.number(),
  /** For a step of a driven run, with all its waiting. Only the steps of our own backends have it. */
  run_seconds: z.number().nullable().default(null),
});

/** The keys are the columns of `ratios.csv`. */
export const ratioSchema = z.object({
  /** In words, with the levels at which it was measured. */
  measure: z.string(),
  value: z.number(),
  bound: z.enum(["at least", "at most"]),
  target: z.number(),
  /** A ratio from other levels or thread counts than its target's is "not judged". */
  status: z.enum(["met", "missed", "not judged"]),
});

/** What the processor can do at best, and the step at the finest level beside it. */
const ceilingSchema = z.object({
  threads: z.number(),
  stream_gb_per_second: z.number(),
  step_gb_per_second: z.number(),
  /** Billions of arithmetic instructions on two f64 a second. A fused multiply-add is one. */
  peak_simd_rate: z.number(),
  step_simd_rate: z.number(),
});

/** One solver's simulation of the same span on the same mesh, at its own stable step. */
const spanSchema = z.object({
  solver: z.string(),
  level: z.number(),
  dofs: z.number(),
  end: z.number(),
  steps: z.number(),
  setup_seconds: z.number(),
  stepping_seconds: z.number(),
  /** The norms of the error against the exact field at the end. */
  l2: z.number(),
  curl: z.number(),
});

/** One backend's run of a device that has every feature. */
const deviceRunSchema = z.object({
  /** As a timing's. */
  contestant: z.string(),
  dofs: z.number(),
  steps: z.number(),
  /** From the case file to S and the far field. */
  seconds: z.number(),
  /** The largest distance of S from that of the CPU on one thread. */
  difference: z.number(),
});

/** Where, when and with what program something was measured. */
export const measurementSchema = recordSchema
  .pick({ format: true, version: true, commit: true, code: true, deno: true, machine: true })
  .extend({ started: z.string(), seconds: z.number() });

const benchSchema = measurementSchema.extend({
  kind: z.literal("bench"),
  element: z.string(),
  timings: z.array(timingSchema),
  ratios: z.array(ratioSchema),
  ceilings: z.array(ceilingSchema),
  /** Empty unless the peers ran. */
  spans: z.array(spanSchema),
  /** Empty unless the levels reach 4. */
  device_runs: z.array(deviceRunSchema).default([]),
  /** Sentences on how the figures were taken. */
  notes: z.array(z.string()),
  /** Sentences that say whether the GPU beats the CPU, from what size and at what accuracy. */
  answer: z.array(z.string()),
});

export type Measurement = z.infer<typeof measurementSchema>;
export type DeviceRun = z.infer<typeof deviceRunSchema>;
export type Timing = z.infer<typeof timingSchema>;
export type Ratio = z.infer<typeof ratioSchema>;
export type Span = z.infer<typeof spanSchema>;
export type BenchRecord = z.infer<typeof benchSchema>;

/** Returns the function to call when the measuring has ended. */
export async function beginMeasurement(): Promise<() => Measurement> {
  const started = new Date();
  const known = { format: 1, ...await describeProgram(), started: started.toISOString() } as const;
  return () => ({ ...known, seconds: (Date.now() - started.getTime()) / 1000 });
}

/** Refuses a `directory/bench/` in which a benchmark would replace anything but a benchmark. */
export async function checkBenchFolder(directory: string): Promise<void> {
  const folder = join(directory, BENCH_FOLDER);
  if (await folderContent(folder).catch(() => undefined) === "bench") return;
  await refusePresent(folder, [RECORD_FILE, "bench.csv", "ratios.csv"]);
}

/** Writes `directory/bench/`. */
export function writeBench(directory: string, record: BenchRecord): Promise<void> {
  const timings = record.timings.map((row) => ({ ...row, software: String(row.software) }));
  return writeResult(join(directory, BENCH_FOLDER, RECORD_FILE), record, [
    { name: "bench", columns: Object.keys(timingSchema.shape), rows: timings },
    { name: "ratios", columns: Object.keys(ratioSchema.shape), rows: record.ratios },
  ]);
}

/** The benchmark in `directory` itself or in `directory/bench/`, if there is one. */
export async function readBench(directory: string): Promise<BenchRecord | undefined> {
  for (const folder of [directory, join(directory, BENCH_FOLDER)]) {
    if (await folderContent(folder) !== "bench") continue;
    return await readStored(join(folder, RECORD_FILE), benchSchema);
  }
}
