/** The largest eigenvalue of a matrix, from the coefficients of Lanczos' recurrence. */
import { RunError } from "../base/errors.ts";

/** A stretch of the tridiagonal matrix: `beta[k]` couples rows k and k + 1. */
export interface Tridiagonal {
  alpha: number[];
  beta: number[];
}

export interface Recurrence {
  /** Runs `count` more iterations and returns their rows. */
  extend(count: number): Promise<Tridiagonal>;
  /** Fewer iterations than this at a time are not worth the wait for their result. */
  leastBatch: number;
}

/** Gives the rows from `first` up to `end`, and runs the recurrence as far as that needs. */
export function remembered(
  recurrence: Recurrence,
): (first: number, end: number) => Promise<Tridiagonal> {
  const known: Tridiagonal = { alpha: [], beta: [] };
  return async (first, end) => {
    const missing = end - known.alpha.length;
    if (missing > 0) {
      const { alpha, beta } = await recurrence.extend(Math.max(missing, recurrence.leastBatch));
      known.alpha.push(...alpha);
      known.beta.push(...beta);
    }
    return { alpha: known.alpha.slice(first, end), beta: known.beta.slice(first, end) };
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
  let high = alpha.reduce((most, a, k) => Math.max(most, a + beta[k] + (beta[k - 1] ?? 0)), 0);
  for (let halving = 0; halving < 60; halving++) {
    const middle = (low + high) / 2;
    if (pivots(middle).every((pivot) => pivot > 0)) high = middle;
    else low = middle;
  }
  // The eigenvector, from its last component of 1 upwards.
  const d = pivots(high);
  let component = 1;
  let squaredNorm = 1;
  for (let k = last; k > 0; k--) {
    component *= d[k] / beta[k - 1];
    squaredNorm += component ** 2;
  }
  return { value: high, residual: beta[last] / Math.sqrt(squaredNorm) };
}

/** Convergence is tested this often, on every backend, so that all stop at the same iteration. */
const CHECK_EVERY = 10;
/** So many magnify a mode a tenth above all others by 1e15, so that none hides beyond wide bounds. */
const LEAST_FOR_BOUNDS = 30;
const MOST_ITERATIONS = 20_000;
export const NOT_FOUND =
  "the largest eigenvalue could not be found. Check the mesh with the mesh verb.";

/** The share of the digits down to `tolerance` that a relative residual has reached. */
export function convergedFraction(residual: number, tolerance: number): number {
  return Math.min(1, Math.max(0, Math.log(residual) / Math.log(tolerance)));
}

/** Whether it makes no difference where between two bounds a number lies. */
export type IsEnough = (low: number, high: number) => boolean;

/**
 * Extends a recurrence until the residual proves an eigenvalue within `tolerance`, relative, or
 * within bounds that are enough for the caller.
 */
export async function largestByLanczos(
  recurrence: Recurrence,
  tolerance: number,
  onProgress?: (fraction: number) => void,
  isEnough?: IsEnough,
): Promise<number> {
  const rows = remembered(recurrence);
  for (let end = CHECK_EVERY; end <= MOST_ITERATIONS; end += CHECK_EVERY) {
    const { alpha, beta } = await rows(0, end);
    // A tiny β means that the Krylov space is exhausted: what follows it is rounding.
    const exhausted = beta.findIndex((b, k) => !(b > 1e-9 * alpha[k]));
    const kept = exhausted < 0 ? end : exhausted + 1;
    const { value, residual } = largestRitzValue({
      alpha: alpha.slice(0, kept),
      beta: beta.slice(0, kept).map((b) => b || 0),
    });
    if (!(value > 0 && value < Infinity)) break;
    if (exhausted >= 0 || residual <= tolerance * value) return value;
    if (end >= LEAST_FOR_BOUNDS && isEnough?.(value, value + residual)) return value;
    onProgress?.(convergedFraction(residual / value, tolerance));
  }
  throw new RunError(NOT_FOUND);
}
