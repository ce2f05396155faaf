/** Keeps a folder's image files in step with a report's figures. */
import { join, parse } from "node:path";
import { exists, foreignFileError, listFolder, writeAtomically } from "../base/files.ts";
import type { Figure } from "../results/figure.ts";
import { openPainter, type Painter } from "./painter.ts";
import { hasFirstSeal, readSeal, sealOf, sealPng, sealSvg } from "./seal.ts";

type Extension = ".png" | ".svg";
const EXTENSIONS: readonly Extension[] = [".png", ".svg"];
/** Encoding and writing run on other threads, and each figure in flight holds a canvas. */
const DRAWN_AT_ONCE = 4;

/** Removes our images that are not among these. */
export async function removeOrphans(
  folder: string,
  images: readonly { name: string }[],
): Promise<void> {
  const wanted = new Set(images.map(({ name }) => name));
  for (const entry of await listFolder(folder)) {
    const { name, ext } = parse(entry.name);
    if (wanted.has(name) || !EXTENSIONS.includes(ext as Extension)) continue;
    const path = join(folder, entry.name);
    if (!await readSeal(path, name)) continue;
    await Deno.remove(path).catch((error) => {
      // Another command may be tidying the same folder.
      if (!(error instanceof Deno.errors.NotFound)) throw error;
    });
  }
}

/** Which of a figure's files are missing or out of date. A file of the user's is left alone. */
async function outdatedFiles(folder: string, figure: Figure, warn: (message: string) => void) {
  const stem = join(folder, figure.name);
  const current = sealOf(figure);
  const outdated: Extension[] = [];
  for (const extension of EXTENSIONS) {
    const path = stem + extension;
    const isThere = await exists(path);
    const seal = await readSeal(path, figure.name);
    if (seal === current) continue;
    if (!isThere || seal || await hasFirstSeal(`${stem}.svg`)) outdated.push(extension);
    else warn(foreignFileError(path).message);
  }
  return outdated;
}

async function draw(paint: Painter, folder: string, figure: Figure, extensions: Extension[]) {
  const { png, svg } = await paint(figure);
  const seal = sealOf(figure);
  const contents = { ".png": sealPng(png, seal), ".svg": sealSvg(svg, seal) };
  for (const extension of extensions) {
    await writeAtomically(join(folder, figure.name + extension), contents[extension]);
  }
}

/** Draws only what is not there yet, so that a run does not pay for its neighbours' figures. */
export async function writeImages(
  folder: string,
  figures: readonly Figure[],
  warn: (message: string) => void,
): Promise<void> {
  const due = [];
  for (const figure of figures) {
    const extensions = await outdatedFiles(folder, figure, warn);
    if (extensions.length > 0) due.push({ figure, extensions });
  }
  if (due.length === 0) return;
  const paint = await openPainter();
  for (let first = 0; first < due.length; first += DRAWN_AT_ONCE) {
    const drawings = due.slice(first, first + DRAWN_AT_ONCE)
      .map(({ figure, extensions }) => draw(paint, folder, figure, extensions));
    const failure = (await Promise.allSettled(drawings)).find((one) => one.status === "rejected");
    if (failure) throw failure.reason;
  }
}
