/** Has Gmsh mesh a scene. */
import { join } from "node:path";
import { InputError, RunError } from "../../base/errors.ts";
import { sha256 } from "../../base/hash.ts";
import { type Job, meshingOptions, withField } from "../meshing/jobs.ts";
import { type Made, meshOfJob } from "../meshing/make_mesh.ts";
import { refineWith } from "../meshing/refine.ts";
import { OWN_FIELD, type SizeField } from "../meshing/size_field.ts";
import { type SizeCheck, sizeLimit } from "../meshing/size_limit.ts";
import type { Refinement } from "../sizes.ts";
import { leastCellsOf, mostCellsOf } from "./cell_counts.ts";
import { writeScript } from "./script/script.ts";
import type { Scene } from "./shapes.ts";

/** What messages call a scene, where they would name a file. */
export const SCENE_NAME = "the geometry";

const MEND =
  "Look for shapes that only just touch, or are far thinner than their cells: let them " +
  'overlap, or give them a "size". `tetwave mesh CASE --script FILE.geo` writes a script to open ' +
  "in Gmsh.";

export interface SceneOptions {
  /** Gmsh is stopped if its mesh is going to fail this by far. */
  checkSize?: SizeCheck;
  /** Sizes on an earlier mesh of the scene. Its own stay as upper limits. */
  field?: SizeField;
  /** Asks for the mesh after an earlier one, with sizes that follow from its errors. */
  refinement?: Refinement;
}

function jobOf(scene: Scene): Job {
  const { text, files } = writeScript(scene);
  return {
    // The files' names are their hashes.
    identity: [sha256(text)],
    flags: ["-3"],
    epilogue: `${OWN_FIELD} = {background};\n${meshingOptions()}`,
    isScript: false,
    makesCells: true,
    warnings: [],
    async stage(folder) {
      const script = join(folder, "shapes.geo");
      await Deno.writeTextFile(script, text);
      for (const { name, bytes } of files) await Deno.writeFile(join(folder, name), bytes);
      const models = files.flatMap(({ name, path }) =>
        [join(folder, name), name].map((staged) => ({ staged, original: path }))
      );
      return [{ staged: script, original: SCENE_NAME }, ...models];
    },
  };
}

/** The user has no script, so neither its lines nor the advice to open it are of use. */
function explained(error: unknown): unknown {
  if (!(error instanceof InputError || error instanceof RunError)) return error;
  const [, said] = error.message.match(/^[^:]*: (Gmsh (?:says|ended|finds).*)/s) ?? [];
  if (!said) return error;
  const finding = said.replace(/(Open the file in Gmsh|It needs a volume).*/, "").trim();
  const hasMend = finding.includes("holds no solid");
  const message = hasMend ? finding : `${finding.replace(/\.?$/, ".")} ${MEND}`;
  return error instanceof InputError ? new InputError(message) : new RunError(message);
}

/** A wrong unit shows in the volumes and their sizes, long before Gmsh has got through the foci. */
export function refuseHugeScene(scene: Scene, checkSize?: SizeCheck): void {
  const tetrahedra = leastCellsOf(scene);
  const limit = sizeLimit(SCENE_NAME, checkSize);
  if (limit.isFarPast(tetrahedra)) throw limit.refusal({ bound: "more than", tetrahedra });
}

/** The .msh file of a scene that has passed `checkScene`, from the cache or from Gmsh. */
export async function makeScene(scene: Scene, options: SceneOptions = {}): Promise<Made> {
  const { checkSize, field, refinement } = options;
  const job = jobOf(scene);
  const make = (field?: SizeField) => {
    const sized = field ? withField(job, field) : { ...job, mostCells: mostCellsOf(scene) };
    return meshOfJob(SCENE_NAME, sized, checkSize);
  };
  try {
    if (!refinement) return await make(field);
    return await refineWith({ name: SCENE_NAME, make, grows: true, checkSize }, refinement);
  } catch (error) {
    throw explained(error);
  }
}
