import { RunError } from "../base/errors.ts";
import type { LinearMap, Vectors } from "./vectors.ts";

/**
 * A solve ends once this many iterations have not halved the residual. There is no limit to their
 * sum, since needle-shaped cells take more in proportion to their aspect, as they take more steps.
 */
const PATIENCE = 20000;

/**
 * Returns a solver for A x = b that starts from zero, destroys b, and returns its iteration count.
 * The tolerance is relative, in the preconditioner's norm of the residual.
 */
export function conjugateGradients(
  vectors: Vectors,
  matrix: LinearMap,
  preconditioner: LinearMap,
): (x: Float64Array, b: Float64Array, tolerance: number) => number {
  const direction = vectors.create();
  const work = vectors.create();
  return (x, residual, tolerance) => {
    x.fill(0);
    preconditioner(direction, residual);
    let square = vectors.dot(residual, direction);
    const goal = tolerance ** 2 * square;
    let halved = { square, iteration: 0 };
    for (let iteration = 0; iteration < halved.iteration + PATIENCE; iteration++) {
      if (!Number.isFinite(square)) {
        throw new RunError("the values stopped being finite in a linear solve.");
      }
      if (square <= goal) return iteration;
      if (4 * square <= halved.square) halved = { square, iteration };
      matrix(work, direction);
      const length = square / vectors.dot(direction, work);
      vectors.combine(x, 1, x, length, direction);
      vectors.combine(residual, 1, residual, -length, work);
      preconditioner(work, residual);
      const previous = square;
      square = vectors.dot(residual, work);
      vectors.combine(direction, 1, work, square / previous, direction);
    }
    throw new RunError(
      `a linear solve did not converge: ${PATIENCE} iterations made no progress. ` +
        "Look for badly shaped tetrahedra with the mesh verb.",
    );
  };
}
