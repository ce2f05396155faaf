/** Which tetrahedron a mesh owes its short time step to. */
import { plainSteps } from "../scheme/backend.ts";
import { sampleField } from "../fem/evaluate.ts";
import { LUMPING_RULE } from "../fem/quadrature.ts";
import { seededNoise } from "../fem/space.ts";
import type { System } from "../fem/system.ts";
import { jacobian, tetrahedronCount } from "../mesh/mesh.ts";
import { dot } from "../linalg/dense.ts";
import type { Engine } from "./engine.ts";
import { stabilityLimit } from "./stability.ts";

/** Just past the limit only the fastest modes grow: by a factor of 1.3 a step, and 1e18 in all. */
const OVERSHOOT = 1.01;
const STEPS = 150;
const CORNERS = LUMPING_RULE.points.slice(0, 4);

/**
 * Leapfrog's stability limit, and the tetrahedron that holds most of the curl when noise is stepped
 * just past it: the place where an unstable run blows up.
 */
export async function findLimitingCell(
  engine: Engine,
  system: System,
): Promise<{ limit: number; cell: number }> {
  const limit = await stabilityLimit(engine, system);
  using operator = await engine.backend.load(system);
  using stepper = await operator.stepper(OVERSHOOT * limit);
  const { space, domain: { mesh } } = system;
  await stepper.writeState({ u: seededNoise(space), v: new Float64Array(space.size) });
  await stepper.advance(plainSteps(STEPS));
  const curls = sampleField(system, (await stepper.readState()).u, "curls", CORNERS);
  const j = new Float64Array(9);
  const stride = 3 * CORNERS.length;
  const shares = new Float64Array(tetrahedronCount(mesh)).map((_, cell) => {
    const own = curls.subarray(stride * cell, stride * (cell + 1));
    return dot(own, own) * Math.abs(jacobian(mesh.points, mesh.tetrahedra, cell, j));
  });
  return { limit, cell: shares.indexOf(shares.reduce((a, b) => Math.max(a, b))) };
}
