/** What Gmsh is asked to do for each kind of file. */
import { dirname, join, resolve } from "node:path";
import { InputError } from "../../base/errors.ts";
import { sha256 } from "../../base/hash.ts";
import { prepareForeign } from "./foreign_mesh.ts";
import type { Format } from "./formats.ts";
import { editsForNumbers, finalChecks } from "./numbers.ts";
import { stageScripts } from "./script_copies.ts";
import { hasHiddenInputs, mayHaveSizesAtPoints, namedFiles, readScripts } from "./scripts.ts";
import { readUnpacked } from "./unpack.ts";

export interface MeshingOptions {
  /** Values for the numbers of a script. */
  numbers?: Readonly<Record<string, number>>;
  /** The largest edge length that Gmsh aims at. */
  size?: number;
}

export interface Job {
  /** The hash of the file itself. */
  hash: string;
  /** Gmsh's flags. */
  flags: string[];
  /** A script that Gmsh reads after the file. */
  epilogue: string;
  /** The other files that the mesh is known to depend on. */
  inputs: string[];
  /** False if the mesh may depend on more than files. */
  mayBeKept: boolean;
  /**
   * Writes what Gmsh needs into an empty folder. Returns the files as Gmsh finds them and as the
   * user knows them, the one to open first.
   */
  stage(folder: string): Promise<{ staged: string; original: string }[]>;
  /** Where Gmsh runs, unless in that folder. */
  workingFolder?: string;
}

const ONE_BINARY_FILE = `
Mesh.Format = 1;
Mesh.MshFileVersion = 4.1;
Mesh.Binary = 1;
Mesh.PartitionSplitMeshFiles = 0;
`;

/** Gmsh still knows these older names of MeshSizeMax and MeshSizeMin. */
const sizeLimit = (size: number) => `
Mesh.CharacteristicLengthMax = ${size};
If (Mesh.CharacteristicLengthMin > ${size})
  Mesh.CharacteristicLengthMin = ${size};
EndIf
`;

function meshingOptions(size?: number): string {
  return `Mesh.ElementOrder = 2;${ONE_BINARY_FILE}${size === undefined ? "" : sizeLimit(size)}`;
}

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

async function scriptJob(path: string, { numbers = {}, size }: MeshingOptions): Promise<Job> {
  const scripts = await readScripts(path);
  const edits = editsForNumbers(scripts, numbers);
  const settings = Object.keys(numbers).sort()
    .flatMap((name) => ["-setnumber", name, String(numbers[name])]);
  const isSizedAlone = size !== undefined && !mayHaveSizesAtPoints(scripts);
  return {
    hash: sha256(scripts[0].text),
    flags: ["-3", ...settings],
    epilogue: finalChecks(scripts, numbers) + (isSizedAlone ? NO_SIZES_AT_POINTS : "") +
      meshingOptions(size),
    inputs: [`${path}.opt`, ...namedFiles(scripts)],
    mayBeKept: !hasHiddenInputs(scripts),
    workingFolder: resolve(dirname(path)),
    async stage(folder) {
      const staged = await stageScripts(scripts, edits, folder);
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
    hash: sha256(bytes),
    flags: [flag],
    epilogue,
    inputs: [],
    mayBeKept: true,
    async stage(folder) {
      const staged = join(folder, `input${format.extension}`);
      await Deno.writeFile(staged, bytes);
      return [{ staged, original: path }];
    },
  };
}

export function planJob(path: string, format: Format, options: MeshingOptions): Promise<Job> {
  if (format.content === "script") return scriptJob(path, options);
  if (format.content === "mesh") {
    const groups = format.hasEntities ? GROUP_ENTITIES : "";
    return copyJob(path, format, "-save", groups + KEEP_ELEMENTS + ONE_BINARY_FILE);
  }
  if (options.size === undefined) {
    throw new InputError(
      `${path} is a solid model, which says nothing of the cells' size. Give their edge length ` +
        'as "size" beside "file" in a case, or with --size to `tetwave mesh`.',
    );
  }
  const epilogue = JOIN_SOLIDS + GROUP_ENTITIES + NO_SIZES_AT_POINTS + meshingOptions(options.size);
  return copyJob(path, format, "-3", epilogue);
}
