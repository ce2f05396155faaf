/** Joins the shards of a study into the results of one whole run. */
import { join } from "node:path";
import { InputError } from "../base/errors.ts";
import { writeAtomically } from "../base/files.ts";
import type { Progress } from "../base/progress.ts";
import type { RunRecord } from "../results/record.ts";
import { CaseFolder, recordFiles } from "./case_folder.ts";
import { collectShards, type FoundShard } from "./find_shards.ts";
import { concludeRecord } from "./heading.ts";
import { lateWarningsOf } from "./late_warnings.ts";
import { firstChanged } from "./seal.ts";
import { recogniseFiles } from "./unlisted_files.ts";

/** One shard's share of a case. */
type Part = FoundShard["cases"][number] & { folder: string };

interface MergedCase {
  record: RunRecord;
  /** Where each file is that the runs wrote as they went, by its path from the case's folder. */
  runFiles: Map<string, string>;
}

async function filesOf({ folder, runs }: Part): Promise<string[]> {
  const names = [];
  for (const { files } of runs) {
    const changed = files && await firstChanged(folder, files);
    if (changed) {
      throw new InputError(
        `${join(folder, changed)} is missing, or has changed since its shard was computed. ` +
          "Restore it, or run that shard again.",
      );
    }
    names.push(files ? Object.keys(files) : await recogniseFiles(folder));
  }
  return names.flat();
}

async function mergeCase(shards: readonly FoundShard[], index: number): Promise<MergedCase> {
  const { heading, planned } = shards[0].cases[index];
  const parts = shards
    .map(({ folder, cases }) => ({ ...cases[index], folder: join(folder, heading.name) }))
    .filter((part) => part.runs.length > 0);
  const all = parts.flatMap((part) => part.runs);
  const runs = planned.flatMap((id) => {
    const first = all.findIndex((run) => run.id === id);
    // What follows it and was not planned are the further runs of its chain.
    const next = all.findIndex((run, i) => i > first && planned.includes(run.id));
    if (first >= 0) return all.slice(first, next < 0 ? undefined : next);
    throw new InputError(`no shard holds "${id}" of ${heading.name}. Run the shards again.`);
  });
  const runFiles = new Map<string, string>();
  for (const part of parts) {
    for (const name of await filesOf(part)) runFiles.set(name, join(part.folder, name));
  }
  const origins = parts.map((part) => {
    return { machine: part.heading.machine, runs: part.runs.map((run) => run.id) };
  });
  const record = concludeRecord({ ...parts[0]?.heading ?? heading, shards: origins }, runs);
  return { record, runFiles };
}

/** Clearing the way in a shard's own folder would remove the very files that are to be copied. */
async function refuseShardAsTarget(shards: readonly FoundShard[], directory: string) {
  const target = await Deno.realPath(directory).catch(() => undefined);
  for (const { folder } of shards) {
    if (await Deno.realPath(folder) !== target) continue;
    throw new InputError(`${directory} is one of the shards. Choose another folder with --out.`);
  }
}

async function storeCase(folder: CaseFolder, { record, runFiles }: MergedCase): Promise<void> {
  const names = [...runFiles.keys()];
  await folder.claim(names);
  await folder.clear(folder.path, !folder.heldResult);
  for (const [name, source] of runFiles) {
    const file = await Deno.open(source);
    await writeAtomically(join(folder.path, name), file.readable);
  }
  await folder.store(record, names);
}

/** Joins the shards found in `folders`, and writes to `directory` what one whole run would. */
export async function mergeShards(
  folders: readonly string[],
  directory: string,
  progress: Progress,
): Promise<RunRecord[]> {
  const shards = await collectShards(folders);
  await refuseShardAsTarget(shards, directory);
  const cases = await Promise.all(shards[0].cases.map((_, index) => mergeCase(shards, index)));
  await using locks = new AsyncDisposableStack();
  const targets = [];
  for (const { record, runFiles } of cases) {
    const folder = locks.use(await CaseFolder.lock(join(directory, record.name), progress));
    await folder.refuseForeign([...recordFiles(record), ...runFiles.keys()]);
    targets.push(folder);
  }
  for (const [index, folder] of targets.entries()) await storeCase(folder, cases[index]);
  const records = cases.map(({ record }) => record);
  for (const warning of records.flatMap(lateWarningsOf)) progress.warn(warning);
  return records;
}
