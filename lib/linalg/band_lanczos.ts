/**
 * The lowest modes of K x = λ M x, by Lanczos' method for K⁻¹M in the inner product of K. It starts
 * from several vectors, and so finds multiple eigenvalues, up to their number.
 */
import { RunError } from "../base/errors.ts";
import { addMultiple, applied, combination, inner, scaled } from "./combinations.ts";
import { matrixOf, symmetricEigen } from "./dense.ts";
import type { SparseMatrix } from "./sparse.ts";
import type { LinearMap } from "./vectors.ts";

/** K and M are symmetric and positive definite. */
export interface Pencil {
  stiffness: SparseMatrix;
  inverseStiffness: LinearMap;
  mass: LinearMap;
}

/** A vector that keeps less than this share of its length lies in the basis already. */
const DEPENDENT = 1e-10;
/** A vector that keeps less than this share is orthogonalised once more. */
const CANCELLED = 0.01;
const MOST_VECTORS = 400;

/** Vectors that are orthonormal in the inner product of K. */
class Basis {
  readonly vectors: Float64Array[] = [];
  /** K times each. */
  readonly #images: Float64Array[] = [];

  constructor(readonly stiffness: SparseMatrix) {}

  /** Adds what is new in x, which is overwritten. Returns the coordinates of x. */
  absorb(x: Float64Array): number[] {
    const coordinates = this.vectors.map(() => 0);
    while (true) {
      const removed = this.#images.map((image, k) => {
        const part = inner(image, x);
        addMultiple(x, -part, this.vectors[k]);
        coordinates[k] += part;
        return part;
      });
      const image = applied(this.stiffness, x);
      const length = Math.sqrt(inner(image, x));
      if (!(length > DEPENDENT * Math.hypot(...coordinates))) return coordinates;
      if (length < CANCELLED * Math.hypot(...removed)) continue;
      this.vectors.push(scaled(1 / length, x));
      this.#images.push(scaled(1 / length, image));
      return [...coordinates, length];
    }
  }
}

/**
 * The Ritz vectors of the largest eigenvalues 1/λ, in coordinates, each with its relative residual.
 * `columns[j]` has the coordinates of K⁻¹M times basis vector j.
 */
function ritzPairs(columns: number[][], basisSize: number, count: number) {
  const size = columns.length;
  const entry = (i: number, j: number) => columns[Math.min(i, j)][Math.max(i, j)] ?? 0;
  const { values, vectors } = symmetricEigen(matrixOf(size, size, entry));
  return vectors.map((weights, k) => {
    const beyond = Array.from(
      { length: basisSize - size },
      (_, i) => weights.reduce((sum, weight, j) => sum + weight * entry(size + i, j), 0),
    );
    return { weights, residual: Math.hypot(...beyond) / Math.abs(values[k]) };
  }).reverse().slice(0, count);
}

/**
 * The eigenvectors of the `count` lowest eigenvalues in their order, with xᵀ K x = 1; fewer if the
 * space has no more. `tolerance` bounds the relative residuals.
 */
export function lowestEigenvectors(
  { stiffness, inverseStiffness, mass }: Pencil,
  starts: readonly Float64Array[],
  count: number,
  tolerance: number,
): Float64Array[] {
  const basis = new Basis(stiffness);
  for (const start of starts) basis.absorb(start.slice());
  const columns: number[][] = [];
  const load = new Float64Array(stiffness.rows);
  const image = new Float64Array(stiffness.rows);
  while (columns.length < MOST_VECTORS) {
    // A check costs the cube of the basis' size, so they come more seldom as it grows.
    const nextCheck = Math.max(count, columns.length + starts.length, 1.15 * columns.length);
    while (columns.length < Math.min(nextCheck, basis.vectors.length)) {
      mass(load, basis.vectors[columns.length]);
      inverseStiffness(image, load);
      columns.push(basis.absorb(image));
    }
    const pairs = ritzPairs(columns, basis.vectors.length, count);
    if (pairs.every(({ residual }) => residual <= tolerance)) {
      return pairs.map(({ weights }) => combination(weights, basis.vectors));
    }
  }
  throw new RunError(`the lowest modes did not converge in ${MOST_VECTORS} iterations.`);
}
