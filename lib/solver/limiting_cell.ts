/** Which tetrahedron a mesh owes its short time step to. */
import { jacobian } from "../mesh/mesh.ts";
import { plainSteps } from "../scheme/backend.ts";
import { seededNoise } from "../fem/space.ts";
import type { System } from "../fem/system.ts";
import type { Engine } from "./engine.ts";
import { meanSquares } from "./growth.ts";
import { stabilityLimit } from "./stability.ts";

/** Just past the limit only the fastest modes grow: by a factor of 1.3 a step, and 1e18 in all. */
const OVERSHOOT = 1.01;
const STEPS = 150;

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
  const curls = meanSquares(system, (await stepper.readState()).u, "curls");
  const j = new Float64Array(9);
  const shares = curls.map((square, cell) =>
    square * Math.abs(jacobian(mesh.points, mesh.tetrahedra, cell, j))
  );
  return { limit, cell: shares.indexOf(shares.reduce((a, b) => Math.max(a, b))) };
}
