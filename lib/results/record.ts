/** `run.json`: all that is known about one computed case. */
import { dirname, join } from "node:path";
import { z } from "zod";
import { InputError } from "../base/errors.ts";
import { describeMachine } from "../base/machine.ts";
import { checkedOutCommit, codeHash, VERSION } from "../base/package_files.ts";
import { type Table, writeTable } from "../formats/csv.ts";
import { folderHas, listFolder, writeAtomically } from "../base/files.ts";
import { readStored, storedText } from "../base/stored.ts";

export const RECORD_FILE = "run.json";

const status = z.enum(["pass", "fail", "not checked", "limited by precision"]);
/** Names become file names, so a stored one must not lead out of its folder. */
const fileName = z.string().regex(/^(?!\.\.?$)[^/\\]+$/);

const verdictSchema = z.object({
  /** The expectation in words. Several verdicts may share one claim. */
  claim: z.string(),
  /** What was measured, as in "l2_eoc of EJ1". */
  subject: z.string(),
  /** Where the expectation applies, if not everywhere, as in "from level 4". */
  scope: z.string().optional(),
  status,
  between: z.tuple([z.number(), z.number()]),
  /** The values that were held against the range; `null` is a missing or non-finite one. */
  checks: z.array(z.object({ where: z.string(), value: z.number().nullable(), status })),
});

export const runResultSchema = z.object({
  id: z.string(),
  values: z.record(z.string(), z.json()),
  /** Wall time by phase; "total" is the whole run. */
  seconds: z.record(z.string(), z.number()),
});

const machineSchema = z.object({
  os: z.string(),
  arch: z.string(),
  cpu: z.string().nullable(),
  cores: z.number(),
  /** In bytes. */
  memory: z.number().nullable(),
});

export const recordSchema = z.object({
  format: z.literal(1),
  /** The case file's name without its extension, which is also the folder's. */
  name: fileName,
  /** The case with its defaults filled in. Its kind's schema accepts it. */
  case: z.looseObject({ kind: z.string(), title: z.string().optional() }),
  /** SHA-256 of the case and of each file that it reads. */
  inputs: z.record(z.string(), z.string()),
  /** Those of its meshes, if they have any: Gmsh's and the reader's. */
  warnings: z.array(z.string()).optional(),
  version: z.string(),
  commit: z.string().nullable(),
  /** SHA-256 of the program's source, which also tells uncommitted changes apart. */
  code: z.string(),
  deno: z.string(),
  machine: machineSchema,
  /** In a merged result, where each part was computed. `machine` is then the first of them. */
  shards: z.array(z.object({ machine: machineSchema, runs: z.array(z.string()) })).optional(),
  backend: z.object({
    name: z.string(),
    device: z.string(),
    software: z.boolean(),
    threads: z.number(),
    /** With --mpi. Each has so many threads. */
    processes: z.number().optional(),
  }),
  precision: z.enum(["f64", "f32"]),
  /** `seconds` is the sum over the runs. */
  timings: z.object({ started: z.string(), seconds: z.number() }),
  runs: z.array(runResultSchema),
  /** Each is also written as `NAME.csv`. */
  tables: z.array(z.object({
    name: fileName,
    columns: z.array(z.string()),
    rows: z.array(z.record(z.string(), z.union([z.string(), z.number(), z.null()]))),
  })),
  verdicts: z.array(verdictSchema),
});

export type Status = z.infer<typeof status>;
export type Verdict = z.infer<typeof verdictSchema>;
export type RunResult = z.infer<typeof runResultSchema>;
export type RunRecord = z.infer<typeof recordSchema>;

/** Which program computes, and on what. */
export async function describeProgram() {
  return {
    version: VERSION,
    commit: await checkedOutCommit(),
    code: await codeHash(),
    deno: Deno.version.deno,
    machine: describeMachine(),
  };
}

/** Writes the tables, and then the record, whose presence marks a whole result. */
export async function writeResult(path: string, record: { format: number }, tables: Table[]) {
  for (const table of tables) await writeTable(join(dirname(path), `${table.name}.csv`), table);
  await writeAtomically(path, storedText(record));
}

/** Whose results a folder holds. A benchmark has a `run.json` too, of another form. */
export async function folderContent(folder: string): Promise<"case" | "bench" | undefined> {
  if (!await folderHas(folder, RECORD_FILE)) return undefined;
  const { kind } = await readStored(join(folder, RECORD_FILE), z.looseObject({}));
  return kind === "bench" ? "bench" : "case";
}

/** The results in a case's own folder, or in the folders directly below `directory`. */
export async function readRecords(
  directory: string,
): Promise<{ folder: string; record: RunRecord }[]> {
  const below = (await listFolder(directory)).map((entry) => join(directory, entry.name));
  const found = [];
  for (const folder of [directory, ...below]) {
    if (await folderContent(folder) !== "case") continue;
    found.push({ folder, record: await readStored(join(folder, RECORD_FILE), recordSchema) });
  }
  if (found.length > 0) return found;
  throw new InputError(
    `${directory} holds no ${RECORD_FILE} of a case. Name a folder that a run has written with --out.`,
  );
}
