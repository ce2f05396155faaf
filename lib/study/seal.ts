/** A file's seal tells whether it is still the one that tetwave wrote. Copying keeps it. */
import { createHash } from "node:crypto";
import { basename, join } from "node:path";
import { z } from "zod";
import { readPart } from "../base/files.ts";
import { sha256 } from "../base/hash.ts";
import { RECORD_FILE } from "../results/record.ts";

/** Only so much of each end is read, so that a seal costs the same for a file of any size. */
const END_BYTES = 2 ** 16;
const HASH_DIGITS = 16;

/** A path from a case's folder, with forward slashes. A stored one must not lead out of it. */
export const innerPath = z.string().refine((path) =>
  path.split(/[/\\]/).every((part) => !["", ".", ".."].includes(part))
);

export const sealsSchema = z.record(innerPath, z.string());
/** The seals of some files of a case's folder, by their paths from it. */
export type Seals = z.infer<typeof sealsSchema>;

/** Leaves the numbers out, for the timings among them: equal runs are to have equal seals. */
function recordSeal(text: string): string {
  return sha256(text.replace(/\d[\d.e+-]*/g, "0")).slice(0, HASH_DIGITS);
}

/** The size and a hash of both ends, or undefined if there is no such file to be read. */
export async function sealOf(path: string): Promise<string | undefined> {
  try {
    const { isFile, size } = await Deno.stat(path);
    if (!isFile) return undefined;
    if (basename(path) === RECORD_FILE) return recordSeal(await Deno.readTextFile(path));
    using file = await Deno.open(path);
    const length = Math.min(size, END_BYTES);
    const hash = createHash("sha256");
    hash.update(await readPart(file, 0, length));
    hash.update(await readPart(file, size - length, length));
    return `${size}:${hash.digest("hex").slice(0, HASH_DIGITS)}`;
  } catch {
    return undefined;
  }
}

/** The seals of those of the files that exist. */
export async function sealsOf(folder: string, names: Iterable<string>): Promise<Seals> {
  const seals: Seals = {};
  for (const name of names) {
    const seal = await sealOf(join(folder, name));
    if (seal) seals[name] = seal;
  }
  return seals;
}

/** The first of the files that has changed or gone, if any has. */
export async function firstChanged(folder: string, seals: Seals): Promise<string | undefined> {
  for (const [name, seal] of Object.entries(seals)) {
    if (await sealOf(join(folder, name)) !== seal) return name;
  }
}
