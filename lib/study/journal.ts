import { dirname, join } from "node:path";
import { z } from "zod";
import { InputError } from "../base/errors.ts";
import { folderHas, writeAtomically } from "../base/files.ts";
import { type RunResult, runResultSchema } from "../results/record.ts";
import { readStored, storedText } from "../base/stored.ts";

const journalSchema = z.object({ format: z.literal(1), runs: z.array(runResultSchema) });

/** The finished runs of one case of a study that has not ended yet. */
export interface Journal {
  find(id: string): RunResult | undefined;
  add(result: RunResult): Promise<void>;
  /** Forgets the runs, so that a completed study is computed afresh the next time. */
  discard(): Promise<void>;
}

/** `key` is a hash of all that the results depend on: a journal of another key is never read. */
export async function openJournal(
  directory: string,
  key: string,
  warn: (message: string) => void,
): Promise<Journal> {
  const name = `${key}.json`;
  const path = join(directory, ".unfinished", name);
  const journal: z.infer<typeof journalSchema> = { format: 1, runs: [] };
  if (await folderHas(dirname(path), name)) {
    try {
      journal.runs = (await readStored(path, journalSchema)).runs;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      warn(`${path} cannot be used, so its runs are repeated.`);
    }
  }
  return {
    find: (id) => journal.runs.find((run) => run.id === id),
    add(result) {
      journal.runs.push(result);
      return writeAtomically(path, storedText(journal));
    },
    async discard() {
      // There is no file if nothing ran, and the folder stays while other studies use it.
      for (const entry of [path, dirname(path)]) await Deno.remove(entry).catch(() => {});
    },
  };
}
