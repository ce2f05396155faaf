/** What Gmsh is asked to do for each kind of file. */
import { dirname, join, resolve } from "node:path";
import { InputError } from "../../base/errors.ts";
import { sha256 } from "../../base/hash.ts";
import { prepareForeign } from "./foreign_mesh.ts";
import type { Format } from "./formats.ts";
import { editsForNumbers, finalChecks } from "./numbers.ts";
import type { Remark } from "./remark.ts";
import { stageScripts, withPrelude } from "./script_copies.ts";
import { computesNames, mayHaveSizesAtPoints, meshingCommands, readScripts } from "./scripts.ts";
import { editsForOwnField, fieldCommands, type SizeField, VIEW_FILE } from "./size_field.ts";
import type { SizeCheck } from "./size_limit.ts";
import { readUnpacked } from "./unpack.ts";

export interface MeshingOptions {
  /** Values for the numbers of a script. */
  numbers?: Readonly<Record<string, number>>;
  /** The largest edge length that Gmsh aims at. */
  size?: number;
  /** Whether the mesh is one of a series that is refined. A solid model then needs no size. */
  isAdaptive?: boolean;
  /** Sizes from an earlier mesh of the same geometry. */
  field?: SizeField;
  /** Gmsh is stopped if its mesh is going to fail this by far. */
  checkSize?: SizeCheck;
}

/** A file as Gmsh finds it, and as the user knows it. */
export interface Staged {
  staged: string;
  original: string;
}

export interface Job {
  /** Tells the file from others of its name. */
  identity: string[];
  /** Gmsh's flags. */
  flags: string[];
  /** A script that Gmsh reads after the file. */
  epilogue: string;
  isScript: boolean;
  /** False for a mesh that is only converted. */
  makesCells: boolean;
  /** A generous estimate, where the sizes are known. If so many fit, no trial is needed. */
  mostCells?: number;
  warnings: Remark[];
  /**
   * Writes what Gmsh needs into an empty folder, and returns the files, the one to open first. A
   * script that meshes by itself runs `trial` before that.
   */
  stage(folder: string, trial?: string): Promise<Staged[]>;
  /** Where Gmsh runs, unless in that folder. */
  workingFolder?: string;
}

const ONE_BINARY_FILE = `
Mesh.Format = 1;
Mesh.MshFileVersion = 4.1;
Mesh.Binary = 1;
Mesh.PartitionSplitMeshFiles = 0;
`;

/**
 * Gmsh applies its limits first, and multiplies by the factors after. Those below 1 keep the cells
 * within the size anyway. Gmsh still knows these older names of the MeshSize options.
 */
function limitCells(size: number | undefined, how: "replace" | "lower"): string {
  if (size === undefined) return "";
  return `
tetwave_size = ${size};
If (Mesh.CharacteristicLengthFactor * Mesh.ScalingFactor > 1)
  tetwave_size /= Mesh.CharacteristicLengthFactor * Mesh.ScalingFactor;
EndIf
If (${how === "replace" ? 1 : "Mesh.CharacteristicLengthMax > tetwave_size"})
  Mesh.CharacteristicLengthMax = tetwave_size;
EndIf
If (Mesh.CharacteristicLengthMin > tetwave_size)
  Mesh.CharacteristicLengthMin = tetwave_size;
EndIf
`;
}

export function meshingOptions(size?: number): string {
  return `Mesh.ElementOrder = 2;${ONE_BINARY_FILE}${limitCells(size, "replace")}`;
}

const SIZE_COMES_LATE = '"size" does not limit the curves and surfaces, since the script meshes ' +
  'them by itself and computes the name of a file. Take its command "Mesh" out.';

/** Where no point has a size, Gmsh stays below a tenth of the model's, whatever the limit. */
const NO_SIZES_AT_POINTS = "Mesh.CharacteristicLengthFromPoints = 0;\n";

/** Gives solids that touch common faces. */
const JOIN_SOLIDS = `
SetFactory("OpenCASCADE");
solids() = Volume{:};
If (#solids() > 1)
  BooleanFragments{ Volume{solids()}; Delete; }{}
EndIf
`;

/** Makes a group of each volume and surface, under its own number. */
const GROUP_ENTITIES = ["Volume", "Surface"].map((entity) => `
tags() = ${entity}{:};
For i In {0 : #tags() - 1}
  If (tags(i) > 0)
    Physical ${entity}(tags(i)) = {tags(i)};
  EndIf
EndFor
`).join("");

/** Gmsh would drop the elements that are in no group, and number the others anew. */
const KEEP_ELEMENTS = `
Mesh.SaveAll = 1;
Mesh.Renumber = 0;
`;

async function scriptJob(path: string, options: MeshingOptions): Promise<Job> {
  const { numbers = {}, size, field } = options;
  const scripts = await readScripts(path);
  const edits = editsForNumbers(scripts, numbers);
  const settings = Object.keys(numbers).sort()
    .flatMap((name) => ["-setnumber", name, String(numbers[name])]);
  const isSizedAlone = size !== undefined && !mayHaveSizesAtPoints(scripts);
  // Such a script cannot be copied, and may read other files from another folder.
  const isBound = computesNames(scripts);
  const missesSize = isBound && !field && size !== undefined &&
    scripts.flatMap(meshingCommands).length > 0;
  for (const script of field && !isBound ? scripts : []) {
    const own = editsForOwnField(script);
    if (own.length > 0) edits.set(script, [...edits.get(script) ?? [], ...own]);
  }
  const workingFolder = resolve(dirname(path));
  return {
    identity: [sha256(scripts[0].text), ...isBound ? [workingFolder] : []],
    flags: ["-3", ...settings],
    epilogue: finalChecks(scripts, numbers) + (isSizedAlone ? NO_SIZES_AT_POINTS : "") +
      meshingOptions(size),
    isScript: true,
    makesCells: true,
    warnings: missesSize ? [{ file: path, text: SIZE_COMES_LATE }] : [],
    workingFolder,
    async stage(folder, trial = "") {
      // On one line, so that the script's own lines keep their numbers.
      const prelude = isBound ? "" : limitCells(size, "lower").replaceAll("\n", " ") + trial;
      const all = prelude ? withPrelude(scripts, edits, prelude) : edits;
      const staged = await stageScripts(scripts, all, folder);
      return scripts.map(({ path }, i) => ({ staged: staged[i], original: path }));
    },
  };
}

/**
 * Gmsh gets a copy under a name of ours. It would run a script called NAME.opt beside the original,
 * and unpack a gzipped file through a shell.
 */
async function copyJob(path: string, format: Format, flag: string, epilogue: string): Promise<Job> {
  const bytes = prepareForeign(path, format, await readUnpacked(path));
  return {
    identity: [sha256(bytes)],
    flags: [flag],
    epilogue,
    isScript: false,
    makesCells: format.content !== "mesh",
    warnings: [],
    async stage(folder) {
      const staged = join(folder, `input${format.extension}`);
      await Deno.writeFile(staged, bytes);
      return [{ staged, original: path }];
    },
  };
}

function plainJob(path: string, format: Format, options: MeshingOptions): Promise<Job> {
  if (format.content === "script") return scriptJob(path, options);
  if (format.content === "mesh") {
    const groups = format.hasEntities ? GROUP_ENTITIES : "";
    return copyJob(path, format, "-save", groups + KEEP_ELEMENTS + ONE_BINARY_FILE);
  }
  const { size, isAdaptive } = options;
  if (size === undefined && !isAdaptive) {
    throw new InputError(
      `${path} is a solid model, which says nothing of the cells' size. Give their edge length ` +
        'as "size" beside "file" in a case, or with --size to `tetwave mesh`.',
    );
  }
  const sizes = (size === undefined ? "" : NO_SIZES_AT_POINTS) + meshingOptions(size);
  return copyJob(path, format, "-3", JOIN_SOLIDS + GROUP_ENTITIES + sizes);
}

export function withField(job: Job, field?: SizeField): Job {
  if (!field) return job;
  return {
    ...job,
    identity: [...job.identity, sha256(field.view)],
    epilogue: job.epilogue + fieldCommands(field),
    async stage(folder, trial) {
      await Deno.writeFile(join(folder, VIEW_FILE), field.view);
      return await job.stage(folder, trial);
    },
  };
}

export async function planJob(path: string, format: Format, options: MeshingOptions): Promise<Job> {
  return withField(await plainJob(path, format, options), options.field);
}
