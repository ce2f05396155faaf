import { RunError } from "../base/errors.ts";
import { matrixOf, multiply, symmetricEigen, transpose } from "./dense.ts";
import { convergedFraction, NOT_FOUND } from "./lanczos.ts";
import type { LinearMap, Vectors } from "./vectors.ts";

export interface Pencil {
  stiffness: LinearMap;
  mass: LinearMap;
  /** Close to M⁻¹. */
  preconditioner: LinearMap;
}

/** A vector x with K x and M x. */
const PARTS = ["x", "Kx", "Mx"] as const;
type Triple = Record<(typeof PARTS)[number], Float64Array>;

const MAX_ITERATIONS = 20_000;

/** The combination of the basis with the largest Rayleigh quotient, of unit length in M. */
function rayleighRitz(vectors: Vectors, basis: Triple[]): { value: number; weights: number[] } {
  const size = basis.length;
  const gram = (part: keyof Triple) => {
    const lower = matrixOf(
      size,
      size,
      (i, j) => j <= i ? vectors.dot(basis[i].x, basis[j][part]) : 0,
    );
    return matrixOf(size, size, (i, j) => lower[Math.max(i, j)][Math.min(i, j)]);
  };
  const stiffness = gram("Kx");
  const mass = gram("Mx");
  const scales = mass.map((row, i) => row[i] > 0 ? 1 / Math.sqrt(row[i]) : 0);
  const overlap = symmetricEigen(
    matrixOf(size, size, (i, j) => scales[i] * mass[i][j] * scales[j]),
  );
  // Directions in which the basis is nearly dependent hold only rounding.
  const orthonormal = overlap.vectors.flatMap((vector, k) =>
    overlap.values[k] > 1e-10
      ? [vector.map((v, i) => v * scales[i] / Math.sqrt(overlap.values[k]))]
      : []
  );
  if (orthonormal.length === 0) return { value: NaN, weights: [] };
  const ritz = symmetricEigen(multiply(multiply(orthonormal, stiffness), transpose(orthonormal)));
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
  const triple = (): Triple => ({
    x: vectors.create(),
    Kx: vectors.create(),
    Mx: vectors.create(),
  });
  const current = triple();
  const search = triple();
  const momentum = triple();
  // The residual is used up before K times the search direction takes its place.
  const residual = search.Kx;
  residual.set(start);
  preconditioner(search.x, residual);
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    stiffness(search.Kx, search.x);
    mass(search.Mx, search.x);
    const { value, weights } = rayleighRitz(vectors, [current, search, momentum]);
    if (!Number.isFinite(value)) break;
    for (const part of PARTS) {
      vectors.combine(momentum[part], weights[1], search[part], weights[2], momentum[part]);
      vectors.combine(current[part], weights[0], current[part], 1, momentum[part]);
    }
    vectors.combine(residual, 1, current.Kx, -value, current.Mx);
    preconditioner(search.x, residual);
    const relative = Math.sqrt(vectors.dot(residual, search.x)) / value;
    if (relative <= tolerance) return value;
    onProgress?.(convergedFraction(relative, tolerance));
  }
  throw new RunError(NOT_FOUND);
}
