import { RunError } from "../base/errors.ts";
import { matrixOf, multiply, symmetricEigen, transpose } from "./dense.ts";
import { convergedFraction } from "./lanczos.ts";
import type { LinearMap, Vectors } from "./vectors.ts";

export interface Pencil {
  stiffness: LinearMap;
  mass: LinearMap;
  /** Close to M⁻¹. */
  preconditioner: LinearMap;
}

/** A vector x with K x and M x. */
type Triple = [x: Float64Array, stiff: Float64Array, heavy: Float64Array];

const MAX_ITERATIONS = 20_000;

/** The combination of the basis with the largest Rayleigh quotient, of unit length in M. */
function rayleighRitz(vectors: Vectors, basis: Triple[]): { value: number; weights: number[] } {
  const size = basis.length;
  const gram = (image: 1 | 2) => {
    const lower = matrixOf(
      size,
      size,
      (i, j) => j <= i ? vectors.dot(basis[i][0], basis[j][image]) : 0,
    );
    return matrixOf(size, size, (i, j) => lower[Math.max(i, j)][Math.min(i, j)]);
  };
  const stiff = gram(1);
  const heavy = gram(2);
  const scales = heavy.map((row, i) => row[i] > 0 ? 1 / Math.sqrt(row[i]) : 0);
  const overlap = symmetricEigen(
    matrixOf(size, size, (i, j) => scales[i] * heavy[i][j] * scales[j]),
  );
  // Directions in which the basis is nearly dependent hold only rounding.
  const orthonormal = overlap.vectors.flatMap((vector, k) =>
    overlap.values[k] > 1e-10
      ? [vector.map((v, i) => v * scales[i] / Math.sqrt(overlap.values[k]))]
      : []
  );
  if (orthonormal.length === 0) return { value: NaN, weights: [] };
  const ritz = symmetricEigen(multiply(multiply(orthonormal, stiff), transpose(orthonormal)));
  const top = orthonormal.length - 1;
  return { value: ritz.values[top], weights: multiply([ritz.vectors[top]], orthonormal)[0] };
}

/**
 * The largest eigenvalue of K x = λ M x by the locally optimal preconditioned conjugate gradient
 * method, which needs no solve with M. It stops at a relative residual of `tolerance`.
 */
export function largestByLobpcg(
  vectors: Vectors,
  { stiffness, mass, preconditioner }: Pencil,
  start: Float64Array,
  tolerance: number,
  onProgress?: (fraction: number) => void,
): number {
  const triple = (): Triple => [vectors.create(), vectors.create(), vectors.create()];
  const [current, search, momentum] = [triple(), triple(), triple()];
  const residual = search[1];
  residual.set(start);
  preconditioner(search[0], residual);
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    stiffness(search[1], search[0]);
    mass(search[2], search[0]);
    const { value, weights } = rayleighRitz(vectors, [current, search, momentum]);
    if (!Number.isFinite(value)) break;
    for (let image = 0; image < 3; image++) {
      vectors.combine(momentum[image], weights[1], search[image], weights[2], momentum[image]);
      vectors.combine(current[image], weights[0], current[image], 1, momentum[image]);
    }
    vectors.combine(residual, 1, current[1], -value, current[2]);
    preconditioner(search[0], residual);
    const relative = Math.sqrt(vectors.dot(residual, search[0])) / value;
    if (relative <= tolerance) return value;
    onProgress?.(convergedFraction(relative, tolerance));
  }
  throw new RunError(
    "the largest eigenvalue could not be found. Check the mesh with the mesh verb.",
  );
}
