/** Splits a study over machines, and joins the parts. */
import { join, resolve } from "node:path";
import { z } from "zod";
import { InputError } from "../base/errors.ts";
import { listFolder, prepareFolder, readInput, writeAtomically } from "../base/files.ts";
import { type RunRecord, runResultSchema, writeRecord } from "../results/record.ts";
import { readStored, storedText } from "../base/stored.ts";
import { concludeRecord, fingerprintOf, headingSchema } from "./planned_case.ts";

/** Part `index` of `count`, from 1. */
export interface Shard {
  index: number;
  count: number;
}

const SHARD_FILE = "shard.json";
/** How far below a named folder shards are looked for. Downloaded artifacts add a level or two. */
const SEARCH_DEPTH = 3;

const shardSchema = z.object({
  format: z.literal(1),
  index: z.int().positive(),
  count: z.int().positive(),
  cases: z.array(z.object({
    heading: headingSchema,
    /** The ids of all of the case's runs, in every shard. */
    planned: z.array(z.string()),
    runs: z.array(runResultSchema),
  })),
});
type ShardFile = z.infer<typeof shardSchema>;
type FoundShard = ShardFile & { folder: string };

/** Gives each run, the dearest first, to the part with the least so far. Ties keep their order. */
export function splitByCost<T extends { cost: number }>(runs: readonly T[], count: number): T[][] {
  const parts = Array.from({ length: count }, () => ({ cost: 0, runs: [] as T[] }));
  for (const run of runs.toSorted((a, b) => b.cost - a.cost)) {
    const lightest = parts.reduce((least, part) => part.cost < least.cost ? part : least);
    lightest.cost += run.cost;
    lightest.runs.push(run);
  }
  return parts.map((part) => part.runs);
}

/** Each shard has a folder of its own, so that all may write to one shared directory at once. */
export function shardFolder(directory: string, { index, count }: Shard): string {
  return join(directory, `shard-${index}-of-${count}`);
}

export function writeShard(folder: string, shard: Shard, cases: ShardFile["cases"]): Promise<void> {
  const file: ShardFile = { format: 1, ...shard, cases };
  return writeAtomically(join(folder, SHARD_FILE), storedText(file));
}

async function findShards(folder: string, depth = SEARCH_DEPTH): Promise<FoundShard[]> {
  const entries = await listFolder(folder);
  if (entries.some((entry) => entry.name === SHARD_FILE)) {
    return [{ ...await readStored(join(folder, SHARD_FILE), shardSchema), folder }];
  }
  const below = depth > 0 ? entries.map(({ name }) => join(folder, name)) : [];
  return (await Promise.all(below.map((path) => findShards(path, depth - 1)))).flat();
}

function studyOf({ count, cases }: ShardFile): string {
  return JSON.stringify([
    count,
    cases.map(({ heading, planned }) => [heading.name, fingerprintOf(heading), planned]),
  ]);
}

/** All shards of one study, each once and in order. */
async function collectShards(folders: readonly string[]): Promise<FoundShard[]> {
  const found = (await Promise.all(folders.map((folder) => findShards(folder)))).flat();
  const shards = [...new Map(found.map((shard) => [resolve(shard.folder), shard])).values()]
    .sort((a, b) => a.index - b.index);
  const [first] = shards;
  if (!first) {
    throw new InputError(
      `no finished shard is in ${folders.join(", ")}. Name the folders that --shard runs wrote.`,
    );
  }
  shards.forEach((shard, i) => {
    if (studyOf(shard) !== studyOf(first)) {
      throw new InputError(
        `${first.folder} and ${shard.folder} belong to different studies: their cases, levels, ` +
          "code, backend, precision or number of shards differ. Run both with the same command.",
      );
    }
    if (shard.index !== shards[i - 1]?.index) return;
    throw new InputError(
      `${shards[i - 1].folder} and ${shard.folder} are both shard ${shard.index}. Keep one.`,
    );
  });
  const missing = Array.from({ length: first.count }, (_, i) => i + 1)
    .filter((index) => !shards.some((shard) => shard.index === index));
  if (missing.length === 0) return shards;
  const names = missing.map((index) => `${index}/${first.count}`).join(", ");
  throw new InputError(`missing shard ${names}. Run it with --shard, or name its folder too.`);
}

/** Copies what runs wrote as they went, such as a simulation's fields. */
async function copyFiles(from: string, to: string): Promise<void> {
  for (const { name, isDirectory } of await listFolder(from)) {
    if (isDirectory) await copyFiles(join(from, name), join(to, name));
    else await writeAtomically(join(to, name), await readInput(join(from, name), "the result"));
  }
}

/** Joins the shards found in `folders`, and writes to `directory` what one whole run would. */
export async function mergeShards(
  folders: readonly string[],
  directory: string,
): Promise<RunRecord[]> {
  const shards = await collectShards(folders);
  const merged = shards[0].cases.map(({ heading, planned }, i) => {
    const parts = shards.map(({ folder, cases }) => ({ folder, ...cases[i] }))
      .filter((part) => part.runs.length > 0);
    const runs = planned.map((id) => {
      const run = parts.flatMap((part) => part.runs).find((run) => run.id === id);
      if (run) return run;
      throw new InputError(`no shard holds "${id}" of ${heading.name}. Run the shards again.`);
    });
    const origins = parts.map((part) => (
      { machine: part.heading.machine, runs: part.runs.map((run) => run.id) }
    ));
    const record = concludeRecord({ ...parts[0]?.heading ?? heading, shards: origins }, runs);
    return { record, parts };
  });
  await prepareFolder(directory);
  for (const { record, parts } of merged) {
    for (const { folder } of parts) {
      await copyFiles(join(folder, record.name), join(directory, record.name));
    }
    await writeRecord(directory, record);
  }
  return merged.map(({ record }) => record);
}
