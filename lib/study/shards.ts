/** Splits a study into parts for several machines, and stores a part. */
import { join } from "node:path";
import { z } from "zod";
import { refuseUnstamped, writeAtomically } from "../base/files.ts";
import { storedText } from "../base/stored.ts";
import { runResultSchema } from "../results/record.ts";
import { headingSchema } from "./heading.ts";
import { sealsSchema } from "./seal.ts";

/** Part `index` of `count`, from 1. */
export interface Shard {
  index: number;
  count: number;
}

export const SHARD_FILE = "shard.json";

export const shardSchema = z.object({
  format: z.literal(1),
  index: z.int().positive(),
  count: z.int().positive(),
  cases: z.array(z.object({
    heading: headingSchema,
    /** The ids of the case's runs in every shard. A chain's further runs follow these in `runs`. */
    planned: z.array(z.string()),
    /** Version 0.1.0 did not list the files that a run wrote. */
    runs: z.array(runResultSchema.extend({ files: sealsSchema.optional() })),
  })),
});
export type ShardFile = z.infer<typeof shardSchema>;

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

/** Refuses a folder in which the shard's file would replace one of the user's. */
export function checkShardFolder(folder: string): Promise<void> {
  return refuseUnstamped(join(folder, SHARD_FILE), /^\{\s*"format": \d+,\s*"index": \d+,/);
}

export function writeShard(folder: string, shard: Shard, cases: ShardFile["cases"]): Promise<void> {
  const file: ShardFile = { format: 1, ...shard, cases };
  return writeAtomically(join(folder, SHARD_FILE), storedText(file));
}
