/** The flags that several verbs share, each with its reader. */
import { matchIgnoringCase } from "../base/suggest.ts";
import { InputError } from "../base/errors.ts";
import type { Shard } from "../study/shards.ts";
import type { StudyOptions } from "../study/study.ts";
import { type Flag, type Invocation, userPath } from "./verb.ts";

export const DEFAULT_OUT = "results/local";
const MOST_THREADS = 1024;
const MOST_SHARDS = 10000;
const HIGHEST_LEVEL = 99;

export function badFlag(name: string, expected: string, found: string): InputError {
  return new InputError(`--${name}: expected ${expected}, found "${found}".`);
}

export const OUT_FLAG: Flag = {
  name: "out",
  value: "DIR",
  help: `Where the results go (${DEFAULT_OUT}).`,
};

export function outDirectory({ values }: Invocation): string {
  return values.out === undefined ? DEFAULT_OUT : userPath(values.out);
}

export const NO_REPORT_FLAG: Flag = {
  name: "no-report",
  help: "Do not write the report; `report` can add it later.",
};

export const LEVELS_FLAG: Flag = {
  name: "levels",
  value: "LIST",
  help: "The levels to run, as 3, 1-3 or 1,3.",
};

/** The levels of a text such as "1-3,5", rising. */
export function parseLevels(text: string): number[] {
  const levels = text.split(",").flatMap((part) => {
    const [, first, last = first] = part.trim().match(/^(\d+)(?:\s*[-–]\s*(\d+))?$/) ?? [];
    const low = Number(first);
    const high = Number(last);
    if (!(low <= high && high <= HIGHEST_LEVEL)) {
      throw badFlag("levels", `levels up to ${HIGHEST_LEVEL}, as 3, 1-3 or 1,3`, text);
    }
    return Array.from({ length: high - low + 1 }, (_, i) => low + i);
  });
  return [...new Set(levels)].sort((a, b) => a - b);
}

export function chosenLevels({ values: { levels } }: Invocation): number[] | undefined {
  return levels ? parseLevels(levels) : undefined;
}

export const ENGINE_FLAGS: Flag[] = [
  { name: "backend", value: "cpu|gpu", help: "What steps in time (cpu)." },
  { name: "precision", value: "f64|f32", help: "The arithmetic (f64 where the device has it)." },
  { name: "threads", value: "N", help: "How many CPU threads work (one for each core)." },
];

/** The value of a flag that takes one of a few words, in any letter case. */
export function choice<T extends string>({ values }: Invocation, name: string, choices: T[]) {
  const typed = values[name];
  const chosen = typed && matchIgnoringCase(typed, choices);
  if (typed && !chosen) throw badFlag(name, choices.join(" or "), typed);
  return chosen as T | undefined;
}

export function engineSettings(invocation: Invocation): StudyOptions["engine"] {
  const { threads } = invocation.values;
  if (threads && !(/^[1-9]\d*$/.test(threads) && Number(threads) <= MOST_THREADS)) {
    throw badFlag("threads", `a whole number from 1 to ${MOST_THREADS}`, threads);
  }
  return {
    backend: choice(invocation, "backend", ["cpu", "gpu"]) ?? "cpu",
    precision: choice(invocation, "precision", ["f64", "f32"]),
    threads: threads ? Number(threads) : undefined,
  };
}

export const SHARD_FLAG: Flag = {
  name: "shard",
  value: "I/N",
  help: "Compute part I of N, split by cost, for `merge` to join.",
};

export function chosenShard({ values: { shard } }: Invocation): Shard | undefined {
  if (shard === undefined) return undefined;
  const [index, count] = shard.match(/^(\d+)\/(\d+)$/)?.slice(1).map(Number) ?? [];
  if (1 <= index && index <= count && count <= MOST_SHARDS) return { index, count };
  throw badFlag("shard", `I/N with 1 ≤ I ≤ N ≤ ${MOST_SHARDS}, as 2/4`, shard);
}
