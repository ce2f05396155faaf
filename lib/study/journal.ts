/** Keeps the finished runs of a study that has not ended, so that none is computed twice. */
import { dirname, join } from "node:path";
import { z } from "zod";
import { InputError } from "../base/errors.ts";
import { exists, writeAtomically } from "../base/files.ts";
import { sha256 } from "../base/hash.ts";
import { readStored, storedText } from "../base/stored.ts";
import { runResultSchema } from "../results/record.ts";
import { fingerprintOf, type Heading } from "./heading.ts";
import { firstChanged, sealsSchema } from "./seal.ts";

const finishedRunSchema = runResultSchema.extend({
  /** What the run wrote into the case's folder as it went. */
  files: sealsSchema,
});
const journalSchema = z.object({ format: z.literal(1), runs: z.array(finishedRunSchema) });

export type FinishedRun = z.infer<typeof finishedRunSchema>;

/** The finished runs of one case. */
export interface Journal {
  runs: readonly FinishedRun[];
  find(id: string): FinishedRun | undefined;
  add(run: FinishedRun): Promise<void>;
  /** Forgets the runs, so that a completed study is computed afresh the next time. */
  discard(): Promise<void>;
}

export interface JournalOptions {
  /** Whether a run that wrote files is to be made again, for what it holds in memory. */
  repeatsRunsWithFiles: boolean;
  warn(message: string): void;
}

/** The name is a hash of all that the results depend on, so no other case's journal is read. */
function journalPath(directory: string, heading: Heading): string {
  // The stored timings and last digits also depend on the device, the threads and the runtime.
  const key = JSON.stringify([fingerprintOf(heading), heading.name, heading.backend, heading.deno]);
  return join(directory, ".unfinished", `${sha256(key)}.json`);
}

async function readRuns(path: string, { warn }: JournalOptions): Promise<FinishedRun[]> {
  if (!await exists(path)) return [];
  try {
    return (await readStored(path, journalSchema)).runs;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    warn(`${path} cannot be used, so its runs are repeated.`);
    return [];
  }
}

export function memoryJournal(runs: FinishedRun[] = []): Journal {
  return {
    runs,
    find: (id) => runs.find((run) => run.id === id),
    add: (run) => Promise.resolve(void runs.push(run)),
    discard: () => Promise.resolve(),
  };
}

/** Without a directory, the journal is kept in memory. */
export async function openJournal(
  directory: string | undefined,
  heading: Heading,
  options: JournalOptions,
): Promise<Journal> {
  if (directory === undefined) return memoryJournal();
  const runs: FinishedRun[] = [];
  const path = journalPath(directory, heading);
  for (const run of await readRuns(path, options)) {
    if (options.repeatsRunsWithFiles && Object.keys(run.files).length > 0) continue;
    // Another case of the same name may have written the folder since.
    if (!await firstChanged(join(directory, heading.name), run.files)) runs.push(run);
  }
  return {
    ...memoryJournal(runs),
    add(run) {
      runs.push(run);
      const journal = { format: 1, runs };
      return writeAtomically(path, storedText(journal));
    },
    async discard() {
      // There is no file if nothing ran, and the folder stays while other studies use it.
      for (const entry of [path, dirname(path)]) await Deno.remove(entry).catch(() => {});
    },
  };
}
