/** Finds the shards of a study, and refuses a set that is not exactly one whole. */
import { join, resolve } from "node:path";
import { InputError } from "../base/errors.ts";
import { listFolder } from "../base/files.ts";
import { readStored } from "../base/stored.ts";
import { fingerprintOf } from "./heading.ts";
import { SHARD_FILE, type ShardFile, shardSchema } from "./shards.ts";

/** How far below a named folder shards are looked for. Downloaded artifacts add a level or two. */
const SEARCH_DEPTH = 3;

export type FoundShard = ShardFile & { folder: string };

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
export async function collectShards(folders: readonly string[]): Promise<FoundShard[]> {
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
