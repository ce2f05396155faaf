/** Meshes a geometry again, finer where its last mesh had large errors. */
import { InputError, RunError } from "../../base/errors.ts";
import { readGmsh } from "../gmsh/read.ts";
import { type Mesh, tetrahedronCount } from "../mesh.ts";
import { cellsOfPart, type Refinement, wantedSizes } from "../sizes.ts";
import type { Format } from "./formats.ts";
import type { MeshingOptions } from "./jobs.ts";
import { type Made, makeMesh } from "./make_mesh.ts";
import {
  computesNames,
  mayHaveSizesAtPoints,
  placeOf,
  readScripts,
  referencesOf,
  uses,
} from "./scripts.ts";
import { type SizeField, sizeField } from "./size_field.ts";
import type { SizeCheck } from "./size_limit.ts";
import { sparingWires } from "./wire_floors.ts";

/** A count within this factor of the wish is taken. */
const NEAR = 1.25;
/** One that stays short by this factor shows that something holds the sizes. */
const FAR = 1.6;
const MOST_TRIES = 3;

const FIXING_WORDS = ["Transfinite", "Layers"];
const MESH_FILE = /\.(stl|msh|med|vtk|unv|bdf|nas|mesh|ply|obj|off)$/i;

/** Why no size refines a file's mesh, and the mend. Nothing if sizes do. */
export async function whyFixed(path: string, format?: Format): Promise<string | undefined> {
  if (!format || format.content === "mesh") {
    return `${path} is a finished mesh, which cannot be refined. Give its geometry instead, as a ` +
      ".geo, STEP or BREP file.";
  }
  if (format.content === "solid") return undefined;
  const scripts = await readScripts(path);
  for (const script of scripts) {
    const word = script.tokens.find(({ text }) => FIXING_WORDS.includes(text));
    if (!word) continue;
    return `${placeOf(script, word)}: "${word.text}" fixes the number of cells, so no size ` +
      "refines the mesh there. Take it out, and give sizes instead.";
  }
  const merged = referencesOf(scripts).find(({ file }) => file && MESH_FILE.test(file.path));
  if (!merged || uses(scripts, ["CreateGeometry", "PostView", "View"])) return undefined;
  return `${path} takes finished cells from ${merged.file?.path}, which no size refines. Add ` +
    "ClassifySurfaces and CreateGeometry, or give the geometry itself.";
}

/**
 * Sizes at points do not reach the inside once there is a field, and a script that cannot be copied
 * loses its own field. Such sizes stay upper limits only if no cell grows.
 */
async function mayGrow(path: string, format: Format): Promise<boolean> {
  if (format.content !== "script") return true;
  const scripts = await readScripts(path);
  return !mayHaveSizesAtPoints(scripts) && !computesNames(scripts);
}

/** Counts the cells of a new mesh, less those of the groups that were cut out of the last. */
function partCounter(refinement: Refinement): (mesh: Mesh) => number {
  const solved = new Set(cellsOfPart(refinement));
  const volumesOf = ({ groups }: Mesh) => groups.filter(({ dimension }) => dimension === 3);
  const cutOut = volumesOf(refinement.whole)
    .filter(({ members }) => !members.some((cell) => solved.has(cell))).map(({ tag }) => tag);
  return (mesh) => {
    const groups = volumesOf(mesh).filter(({ tag }) => cutOut.includes(tag));
    return tetrahedronCount(mesh) - new Set(groups.flatMap(({ members }) => [...members])).size;
  };
}

/** A geometry that can be meshed again. */
interface Refinable {
  /** For messages. */
  name: string;
  make(field: SizeField): Promise<Made>;
  /** Whether cells may be larger than in the last mesh. */
  grows: boolean;
  checkSize?: SizeCheck;
}

/** Gmsh gives up on cells that it cannot untangle. The reader straightens those, and says so. */
async function meshWith(make: Refinable["make"], field: SizeField) {
  try {
    return await make(field);
  } catch (error) {
    const isOfGmsh = error instanceof InputError || error instanceof RunError;
    if (!field.untangles || !isOfGmsh) throw error;
    return await make({ ...field, untangles: false });
  }
}

interface Try {
  made: Made;
  cells: number;
  foreseen: number;
  /** The factor between the cells and the wish, at least 1. */
  miss: number;
}

export async function refineWith(
  { name, make, grows, checkSize }: Refinable,
  refinement: Refinement,
): Promise<Made> {
  checkSize?.(`the next mesh of ${name}`, Math.round(refinement.cells));
  const countIn = partCounter(refinement);
  const { spared, floored } = sparingWires(refinement);
  const tries: Try[] = [];
  let aim = refinement.cells;
  while (tries.length < MOST_TRIES) {
    const { sizes, cells: foreseen } = wantedSizes({ ...spared, cells: aim }, grows);
    // The sizes are at their bounds, and would give the same mesh.
    if (tries.some((earlier) => Math.abs(earlier.foreseen / foreseen - 1) < 0.01)) break;
    const made = await meshWith(make, sizeField(refinement.whole, floored(sizes)));
    const cells = countIn(readGmsh(made.bytes, name, { curved: false }).mesh);
    const miss = Math.max(cells / refinement.cells, refinement.cells / cells);
    tries.push({ made, cells, foreseen, miss });
    if (miss <= NEAR) break;
    aim = foreseen * refinement.cells / cells;
  }
  const { made, cells, foreseen } = tries.reduce((a, b) => b.miss < a.miss ? b : a);
  if (FAR * cells > Math.min(foreseen, refinement.cells)) return made;
  const warning = `${name}: Gmsh made ${cells} cells where about ${Math.round(foreseen)} were ` +
    "asked for. Look for a command that fixes the mesh, such as Transfinite or Layers.";
  return { ...made, warnings: [...made.warnings, warning] };
}

/** As `makeMesh`, for a file that is not fixed. `options` are those of the first mesh. */
export async function refineMesh(
  path: string,
  format: Format,
  options: MeshingOptions,
  refinement: Refinement,
): Promise<Made> {
  const make = (field: SizeField) => makeMesh(path, format, { ...options, field });
  const grows = await mayGrow(path, format);
  return await refineWith({ name: path, make, grows, checkSize: options.checkSize }, refinement);
}
