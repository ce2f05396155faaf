/** Keeps the still images of a report's views in its folder, and hands the page those that it needs. */
import { join } from "node:path";
import { exists, foreignFileError, writeAtomically } from "../../base/files.ts";
import { readSeal, sealOfContent, sealPng } from "../seal.ts";
import { looksOf } from "./looks.ts";
import { drawStill, type Still } from "./still.ts";

/** Draws it unless its file is up to date. A file of the user's is left alone. */
export async function storeStill(
  folder: string,
  still: Still,
  warn: (message: string) => void,
): Promise<Uint8Array> {
  const { name, title, scene, film } = still;
  const path = join(folder, `${name}.png`);
  const shown = [
    title,
    looksOf(scene),
    { ...scene, films: [] },
    film?.label,
    film?.start,
    film?.frames[film.start.frame],
  ];
  const seal = sealOfContent(name, JSON.stringify(shown));
  const found = await readSeal(path, name);
  if (found === seal) return await Deno.readFile(path);
  const png = sealPng(await drawStill(still), seal);
  if (!found && await exists(path)) warn(foreignFileError(path).message);
  else await writeAtomically(path, png);
  return png;
}
