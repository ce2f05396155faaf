/** Keeps the figures of long tables, so that a report does not read its neighbours' rows again. */
import { join } from "node:path";
import { exists, listFolder, readBeginning, reasonOf, writeAtomically } from "../base/files.ts";
import { sha256 } from "../base/hash.ts";
import { codeHash } from "../base/package_files.ts";
import type { Figure } from "../results/figure.ts";
import { RECORD_FILE } from "../results/record.ts";
import { STAMP } from "./content.ts";

/** The figures, or the reason why there are none. */
export interface Drawing {
  figures: Figure[];
  fault?: string;
}

/** Changes whenever the record or a table in a result's folder does. */
async function describeFiles(folder: string): Promise<string> {
  const lines = [];
  for (const { name } of await listFolder(folder)) {
    if (name !== RECORD_FILE && !name.endsWith(".csv")) continue;
    const info = await Deno.stat(join(folder, name)).catch(() => undefined);
    lines.push([name, info?.size, info?.mtime?.getTime(), info?.mode].join());
  }
  return lines.join("\n");
}

async function isStamped(path: string): Promise<boolean> {
  return (await readBeginning(path))?.startsWith(`{"stamp":"${STAMP}"`) ?? false;
}

/** A cache that cannot be read or written costs time alone, so it never throws. */
export class FigureCache {
  readonly #used = new Set<string>();
  #code?: string;

  constructor(private readonly folder: string) {}

  /** What `draw` gives for the result `name`. It is called only if that result has changed. */
  async drawing(name: string, resultFolder: string, draw: () => Promise<Figure[]>) {
    this.#code ??= await codeHash();
    const key = sha256(this.#code + await describeFiles(resultFolder));
    const path = join(this.folder, `${name}.json`);
    this.#used.add(path);
    const kept = await Deno.readTextFile(path).then(JSON.parse).catch(() => undefined);
    if (kept?.key === key) return kept.drawing as Drawing;

    const drawing: Drawing = await draw().then(
      (figures) => ({ figures }),
      (error) => ({ figures: [], fault: reasonOf(error) }),
    );
    if (!await exists(path) || await isStamped(path)) {
      await writeAtomically(path, JSON.stringify({ stamp: STAMP, key, drawing })).catch(() => {});
    }
    return drawing;
  }

  /** Removes the entries of results that have gone. */
  async removeUnused(): Promise<void> {
    for (const { name } of await listFolder(this.folder).catch(() => [])) {
      const path = join(this.folder, name);
      const isUnused = name.endsWith(".json") && !this.#used.has(path);
      if (isUnused && await isStamped(path)) await Deno.remove(path).catch(() => {});
    }
  }
}
