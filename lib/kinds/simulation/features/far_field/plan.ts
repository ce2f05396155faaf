/** The far field that a case asks for, or why it has none. */
import { z } from "zod";
import { minus, SIDES } from "../../../../linalg/vector3.ts";
import { meshBox } from "../../../../mesh/extent.ts";
import type { Mirror, Surroundings } from "../../../../physics/radiation/radiation.ts";
import { thinned } from "../../../../signal/spacing.ts";
import type { CaseWith } from "../../core/keys.ts";
import type { Model } from "../../core/model.ts";
import { checkCommonPulse, checkSpectrum } from "../phasors/steady.ts";
import { chosenFrequencies } from "../phasors/transforms.ts";
import { wavesOf } from "../plane_waves/plane_waves.ts";
import { findSurroundings } from "./surroundings.ts";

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
  /** The frequencies whose patterns are drawn in 3D, and their steps from pole to pole. */
  spheres: { frequencies: number[]; rows: number };
}

const USUAL_DEGREES = 5;
const MOST_ROWS = 300_000;
const SPHERES = { most: 12, leastRows: 36, mostRows: 90 };

/** A source of the size D has no beam narrower than about 5.6 / kD, which gets over three steps. */
function planSpheres(model: Model, { mirrors, index }: Surroundings, all: number[]) {
  const { min, max } = meshBox(model.domain.mesh);
  const sides = minus(max, min).map((side, k) =>
    mirrors.some(({ axis }) => axis === k) ? 2 * side : side
  );
  const wanted = 2 * Math.ceil(2 * Math.PI * all.at(-1)! * index * Math.max(...sides));
  return {
    frequencies: wavesOf(model).length > 0 ? [] : thinned(all, SPHERES.most),
    rows: Math.min(SPHERES.mostRows, Math.max(SPHERES.leastRows, wanted)),
  };
}

export async function planFar({ far_field }: FarFieldCase, model: Model): Promise<FarPlan> {
  const { turns, read, refuse } = model;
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
  const surroundings = findSurroundings(model, frequencies.at(-1)!);
  const ground = surroundings.mirrors.find(({ name }) => name === far_field.ground);
  if (far_field.ground && !ground) {
    const message = `the side ${far_field.ground} is no wall that reaches open space.`;
    throw refuse(["far_field", "ground"], `${message} Name one, or remove this key.`);
  }
  checkSpectrum(model, "far_field", frequencies);
  model.resultFiles.push("far_field.csv", "radiation.csv");
  const spheres = planSpheres(model, surroundings, frequencies);
  return { frequencies, theta, phi, surroundings, ground, spheres };
}
