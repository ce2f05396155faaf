/** The far field that a case asks for, or why it has none. */
import { z } from "zod";
import { SIDES } from "../../../../linalg/vector3.ts";
import type { Mirror, Surroundings } from "../../../../physics/radiation/radiation.ts";
import {
  type DevicePart,
  findSurroundings,
  type SurroundingsFault,
} from "../../../../physics/radiation/surroundings.ts";
import type { CaseWith } from "../../core/keys.ts";
import type { Model } from "../../core/model.ts";
import { IMPURITIES, showPoint } from "../../core/wording.ts";
import { checkCommonPulse, checkSpectrum } from "../phasors/steady.ts";
import { chosenFrequencies } from "../phasors/transforms.ts";
import { sourcesOf } from "../sources/sources.ts";

export const farFieldKeys = {
  far_field: z.strictObject({
    frequencies: chosenFrequencies,
    theta: z.array(z.number().min(0).max(180)).min(1).optional().describe(
      "Degrees from +z; every 5 unless given.",
    ),
    phi: z.array(z.number().min(-360).max(360)).min(1).optional().describe(
      "Degrees from +x towards +y; every 5 unless given.",
    ),
    ground: z.enum(SIDES).optional().describe(
      "The side that is an infinite ground plane, not a symmetry plane.",
    ),
  }).optional().describe(
    "The [far field](results.md#far-field): directivity, gain and radar cross-section.",
  ),
};
export type FarFieldCase = CaseWith<typeof farFieldKeys, "far_field">;

export interface FarPlan {
  frequencies: number[];
  /** In degrees. */
  theta: number[];
  phi: number[];
  surroundings: Surroundings;
  /** The mirror plane that is a real wall. */
  ground?: Mirror;
}

const USUAL_DEGREES = 5;
const MOST_ROWS = 300_000;
const CLEAR_IT = "End it short of there, with at least one layer of tetrahedra between";
const RING = "the ring of tetrahedra around the bodies, where the plane wave enters,";

function describePart(model: Model, part: DevicePart): [name: string, mend: string] {
  switch (part.kind) {
    case "material":
      return [`the material "${model.materialNames[part.index]}"`, CLEAR_IT];
    case "sheet":
      return ["a port or a sheet", CLEAR_IT];
    case "wall":
      return ["a wall", `${CLEAR_IT}. Only a whole side of the mesh's box can be a mirror plane`];
    case "source":
      return [
        sourcesOf(model)[part.index].kind === "plane_wave" ? RING : `sources[${part.index}]`,
        "Leave at least one more layer of tetrahedra around it",
      ];
  }
}

function describeSurroundingsFault(model: Model, found: SurroundingsFault): string {
  switch (found.fault) {
    case "periodic":
      return 'an endless array has no far field. Ask for the "power" through a plane, under "phasors".';
    case "closed":
      return 'the mesh is closed, so nothing radiates. Add "pml", or an "absorbing" boundary.';
    case "background":
      return `the material "${model.materialNames[found.material]}" around the device ` +
        `${IMPURITIES[found.impurity]}. A far field needs a medium with a plain ε and μ there.`;
    case "mixed side":
      return `the side ${found.side.name} is partly pec and partly pmc where it meets open space, ` +
        "so it is no mirror plane. End the conductor on it short of open space.";
    case "two walls":
      return `both ${SIDES[2 * found.side.axis]} and ${found.side.name} are walls, which repeat ` +
        'the device without end. Open one of them with "pml" or "absorbing".';
    case "part in open space": {
      const [name, mend] = describePart(model, found.part);
      return `${name} reaches the matched layer or the absorbing boundary at ` +
        `${showPoint(model.domain, found.point)}, so no closed surface in one medium surrounds ` +
        `the device. ${mend}.`;
    }
    case "sealed":
      return "nothing joins the device to open space, so nothing radiates. Check the mesh.";
  }
}

export async function planFar({ far_field }: FarFieldCase, model: Model): Promise<FarPlan> {
  const { domain, turns, read, refuse } = model;
  const frequencies = await read.frequencies(["far_field", "frequencies"], far_field.frequencies);
  const evenly = (count: number) => Array.from({ length: count }, (_, k) => k * USUAL_DEGREES);
  const { theta = evenly(180 / USUAL_DEGREES + 1), phi = evenly(360 / USUAL_DEGREES) } = far_field;
  const rows = frequencies.length * theta.length * phi.length * (turns.length || 1);
  if (rows > MOST_ROWS) {
    const message = `that makes ${rows} rows, and ${MOST_ROWS} is the most. List fewer ` +
      'frequencies, or the angles that you need under "theta" and "phi".';
    throw refuse(["far_field"], message);
  }
  checkCommonPulse(model, "far_field");
  const surroundings = findSurroundings(domain, sourcesOf(model), frequencies.at(-1)!);
  if ("fault" in surroundings) {
    throw refuse(["far_field"], describeSurroundingsFault(model, surroundings));
  }
  const ground = surroundings.mirrors.find(({ name }) => name === far_field.ground);
  if (far_field.ground && !ground) {
    const message = `the side ${far_field.ground} is no wall that reaches open space.`;
    throw refuse(["far_field", "ground"], `${message} Name one, or remove this key.`);
  }
  checkSpectrum(model, "far_field", frequencies);
  model.resultFiles.push("far_field.csv", "radiation.csv");
  return { frequencies, theta, phi, surroundings, ground };
}
