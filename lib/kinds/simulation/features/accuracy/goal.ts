/** What a case asks for under "accuracy", and the cases that cannot have it. */
import { z } from "zod";
import { FLAT_CELLS, whyNotRefinable } from "../../../../case/mesh_file.ts";
import { at, type CaseSource } from "../../../../case/source.ts";
import type { Vector3 } from "../../../../mesh/mesh.ts";
import type { CaseWith } from "../../core/keys.ts";
import type { MeshOfGmsh } from "../../core/mesh_key.ts";

const USUAL_PASSES = 10;
const within = z.number().min(1e-8).max(0.5);

export const accuracyKeys = {
  accuracy: z.union([
    within,
    z.strictObject({
      within: within.describe("The largest error bar."),
      passes: z.int().min(1).optional().describe(`The most passes: ${USUAL_PASSES} unless given.`),
      cells: z.int().min(1).optional().describe("The most tetrahedra that refining may make."),
    }),
  ]).optional().describe(
    "Refines the mesh until the [error bar](results.md#accuracy-on-demand) is within this.",
  ),
};

export type AccuracyCase = CaseWith<typeof accuracyKeys, "accuracy"> & {
  time?: { tolerance?: number };
  sources?: { dipole?: Vector3 }[];
  ports?: unknown;
  resonances?: unknown;
  far_field?: unknown;
};

export interface Goal {
  within: number;
  passes: number;
  cells: number;
}

export function goalOf({ accuracy }: Pick<AccuracyCase, "accuracy">): Goal {
  const given = typeof accuracy === "number" ? { within: accuracy } : accuracy;
  return { passes: USUAL_PASSES, cells: Infinity, ...given };
}

/** The keys of a mesh that can be refined. Refuses any other, and a case with nothing to hold. */
export async function refinableMesh(spec: AccuracyCase, source: CaseSource): Promise<MeshOfGmsh> {
  const { mesh, time } = spec;
  if (!spec.ports && !spec.resonances && !spec.far_field) {
    const message = "the case has nothing to hold to an accuracy: signals and fields get no " +
      'error bar. Ask for "resonances", "ports" or a "far_field", or remove this key.';
    throw source.refuse(["accuracy"], message);
  }
  if (time?.step !== undefined) {
    const message = 'with "accuracy" each mesh has a step of its own. Leave this key out.';
    throw source.refuse(["time", "step"], message);
  }
  const fixed = (why: string) => source.refuse(["accuracy"], `the mesh is fixed: ${why}`);
  if ("box" in mesh) {
    throw fixed("a built-in box cannot be refined. Draw the box in mesh.shapes instead.");
  }
  if ("shapes" in mesh) {
    if (mesh.curved === false) throw fixed(FLAT_CELLS);
    return mesh;
  }
  const why = await at(source, ["mesh", "file"], () => whyNotRefinable(source, mesh.file, mesh));
  if (why) throw fixed(why);
  return mesh;
}
