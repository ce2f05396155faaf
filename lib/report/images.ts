/** Keeps a folder's image files in step with a report's figures. */
import { join } from "node:path";
import { sha256 } from "../base/hash.ts";
import { VERSION } from "../base/package_files.ts";
import { listFolder, writeAtomically } from "../base/files.ts";
import { chartConfig } from "./chart_config.ts";
import { type Figure, STAMP } from "./content.ts";
import { openPainter } from "./painter.ts";

/** An SVG file ends with this and a hash of what it shows. It vouches for the PNG file too. */
const SEAL = `<!-- ${STAMP}, of `;

function sealOf(figure: Figure): string {
  return `${SEAL}${sha256(VERSION + chartConfig + JSON.stringify(figure))} -->\n`;
}

/** Removes the images of figures that have changed or gone, and returns the names of the rest. */
async function removeStale(folder: string, figures: readonly Figure[]): Promise<Set<string>> {
  const files = (await listFolder(folder)).filter((e) => e.isFile).map(({ name }) => name);
  const current = new Set<string>();
  for (const file of files.filter((file) => file.endsWith(".svg"))) {
    const name = file.slice(0, -".svg".length);
    const svg = await Deno.readTextFile(join(folder, file));
    const figure = figures.find((figure) => figure.name === name);
    const png = `${name}.png`;
    if (figure && svg.endsWith(sealOf(figure)) && files.includes(png)) current.add(name);
    else if (svg.includes(SEAL)) {
      if (files.includes(png)) await Deno.remove(join(folder, png));
      await Deno.remove(join(folder, file));
    }
  }
  return current;
}

/** Draws only what is not there yet, so that a run does not pay for its neighbours' figures. */
export async function writeImages(folder: string, figures: readonly Figure[]): Promise<void> {
  const current = await removeStale(folder, figures);
  const missing = figures.filter(({ name }) => !current.has(name));
  if (missing.length === 0) return;
  const paint = await openPainter();
  const outcomes = await Promise.allSettled(missing.map(async (figure) => {
    const { png, svg } = await paint(figure);
    const path = join(folder, figure.name);
    await writeAtomically(`${path}.png`, png);
    await writeAtomically(`${path}.svg`, svg + sealOf(figure));
  }));
  const failure = outcomes.find((outcome) => outcome.status === "rejected");
  if (failure) throw failure.reason;
}
