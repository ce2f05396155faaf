/** The largest norms, over all steps of a run, of the field's distance from its references. */
import type { System } from "../fem/system.ts";
import { wholeDomain } from "../fem/parts/whole.ts";
import type { Precision } from "../scheme/backend.ts";
import { isTaken, maximumOf, type Thinning, thinningFor } from "../signal/band_limited.ts";
import type { Monitor } from "./monitor.ts";
import { hasLosses } from "./run_size.ts";
import type { Series } from "./series.ts";

/** A loose stability limit may be this much too long. */
const LIMIT_MARGIN = 1.01;
/** A longer run measures every step, since its norms are not kept. */
const MOST_THINNED_STEPS = 1e6;

/**
 * The norms cost as much as the step. But a run far below its stability `limit` turns no mode by more
 * than a small angle a step, so the squared norms are band-limited, and some steps tell all. That
 * does not hold with losses, nor for the rounding of f32.
 */
export function thinningOfNorms(
  system: System,
  precision: Precision,
  { steps, step, limit }: { steps: number; step: number; limit: number },
): Thinning | undefined {
  if (hasLosses(wholeDomain(system))) return undefined;
  if (precision !== "f64" || steps > MOST_THINNED_STEPS) return undefined;
  const fastestTurn = 2 * Math.asin(Math.min(1, LIMIT_MARGIN * step / limit));
  return thinningFor(steps, 2 * fastestTurn);
}

export interface ErrorMonitor extends Monitor {
  /** Of the error and of its curl. Undefined if the steps that were measured do not tell. */
  largest(): number[] | undefined;
}

/** A thinning counts from the step `first`. */
export function errorMonitor(
  references: Series<Float64Array>,
  first: number,
  thinning?: Thinning,
): ErrorMonitor {
  const largestSquares = [0, 0];
  const squares = largestSquares.map(() => new Float64Array(thinning?.count ?? 0));
  return {
    references,
    skipsError: (n) => thinning !== undefined && !isTaken(thinning, n - first),
    observe({ first: n, all: { squaredErrors } }) {
      squaredErrors.forEach((square, at) => {
        const norm = at % 2;
        largestSquares[norm] = Math.max(largestSquares[norm], Math.abs(square));
        if (thinning) squares[norm][n - first + Math.floor(at / 2)] = square;
      });
    },
    largest() {
      const found = thinning ? squares.map((terms) => maximumOf(terms, thinning)) : largestSquares;
      return found.every((square) => square !== undefined)
        ? found.map((square) => Math.sqrt(Math.abs(square)))
        : undefined;
    },
  };
}
