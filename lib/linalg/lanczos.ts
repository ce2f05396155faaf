import { RunError } from "../base/errors.ts";
import type { LinearMap, Vectors } from "./vectors.ts";

/** A stretch of the tridiagonal matrix: `beta[k]` couples rows k and k + 1. */
export interface Tridiagonal {
  alpha: number[];
  beta: number[];
}

/** Lanczos' recurrence for M⁻¹K in the inner product of M. Carrying p = M q spares it M itself. */
export function lanczosRecurrence(
  vectors: Vectors,
  stiffness: LinearMap,
  massInverse: LinearMap,
  start: Float64Array,
): (count: number) => Tridiagonal {
  const q = vectors.create();
  const product = vectors.create();
  let p = vectors.create();
  let previous = vectors.create();
  p.set(start);
  massInverse(q, p);
  // Vectors stay unscaled; their norms go into the coefficients.
  let norm = Math.sqrt(vectors.dot(p, q));
  let previousNorm = 1;
  return (count) => {
    const part: Tridiagonal = { alpha: [], beta: [] };
    for (let k = 0; k < count; k++) {
      stiffness(product, q);
      const alpha = vectors.dot(q, product) / norm ** 2;
      vectors.combine(previous, 1 / norm, product, -norm / previousNorm, previous);
      vectors.combine(previous, 1, previous, -alpha / norm, p);
      [p, previous] = [previous, p];
      massInverse(q, p);
      [previousNorm, norm] = [norm, Math.sqrt(vectors.dot(p, q))];
      part.alpha.push(alpha);
      part.beta.push(norm);
    }
    return part;
  };
}

/** The largest eigenvalue θ of the tridiagonal matrix, and a bound on its distance to a true one. */
function largestRitzValue({ alpha, beta }: Tridiagonal): { value: number; residual: number } {
  const last = alpha.length - 1;
  // The pivots of θ − T from the bottom up are all positive just when θ is above the spectrum.
  const pivots = (theta: number) => {
    const d = alpha.map((a) => theta - a);
    for (let k = last - 1; k >= 0; k--) d[k] -= beta[k] ** 2 / d[k + 1];
    return d;
  };
  let low = 0;
  let high = alpha.reduce((m, a, k) => Math.max(m, a + beta[k] + (beta[k - 1] ?? 0)), 0);
  for (let halving = 0; halving < 60; halving++) {
    const middle = (low + high) / 2;
    if (pivots(middle).every((pivot) => pivot > 0)) high = middle;
    else low = middle;
  }
  const d = pivots(high);
  let component = 1;
  let square = 1;
  for (let k = last; k > 0; k--) square += (component *= d[k] / beta[k - 1]) ** 2;
  return { value: high, residual: beta[last] / Math.sqrt(square) };
}

const BATCH = 10;
const MAX_ITERATIONS = 20_000;

/** The share of the digits down to `tolerance` that a relative residual has reached. */
export function convergedFraction(residual: number, tolerance: number): number {
  return Math.min(1, Math.max(0, Math.log(residual) / Math.log(tolerance)));
}

/** Extends a recurrence until the residual proves an eigenvalue within `tolerance`, relative. */
export async function largestByLanczos(
  extend: (count: number) => Promise<Tridiagonal>,
  tolerance: number,
  onProgress?: (fraction: number) => void,
): Promise<number> {
  const matrix: Tridiagonal = { alpha: [], beta: [] };
  while (matrix.alpha.length < MAX_ITERATIONS) {
    const { alpha, beta } = await extend(BATCH);
    // A tiny β means that the Krylov space is exhausted: what follows it is rounding.
    const exhausted = beta.findIndex((b, k) => !(b > 1e-9 * alpha[k]));
    const kept = exhausted < 0 ? BATCH : exhausted + 1;
    matrix.alpha.push(...alpha.slice(0, kept));
    matrix.beta.push(...beta.slice(0, kept).map((b) => b || 0));
    const { value, residual } = largestRitzValue(matrix);
    if (!(value > 0 && value < Infinity)) break;
    if (exhausted >= 0 || residual <= tolerance * value) return value;
    onProgress?.(convergedFraction(residual / value, tolerance));
  }
  throw new RunError(
    "the largest eigenvalue could not be found. Check the mesh with the mesh verb.",
  );
}
