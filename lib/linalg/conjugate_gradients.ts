import { RunError } from "../base/errors.ts";
import type { LinearMap, Vectors } from "./vectors.ts";

const MAX_ITERATIONS = 5000;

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
    for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      if (!Number.isFinite(square)) {
        throw new RunError("the values stopped being finite in a linear solve.");
      }
      if (square <= goal) return iteration;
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
      `a linear solve did not converge in ${MAX_ITERATIONS} iterations. ` +
        "Look for badly shaped tetrahedra with the mesh verb.",
    );
  };
}
