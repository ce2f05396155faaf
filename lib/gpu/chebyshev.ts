/**
 * Chebyshev's iteration suits a device: it has no inner products, and its length is known before it
 * starts. Being one fixed symmetric matrix, it also leaves leapfrog without drift in the energy.
 */
import { RunError } from "../base/errors.ts";
import type { Lanczos } from "../scheme/backend.ts";
import { largestByLanczos } from "../linalg/lanczos.ts";
import { MOST_ROWS } from "./device.ts";

export type Interval = readonly [low: number, high: number];

/** Iterations of Lanczos in one read-back. */
const ROUND = 50;
/** Ritz values lie inside the spectrum, so each end is found to a tolerance and then moved out. */
const HIGH = { tolerance: 1e-3, margin: 1.02 };
const LOW = { tolerance: 0.05, margin: 0.9 };

/** An interval around the spectrum of a preconditioned positive definite matrix. */
export async function encloseSpectrum(lanczos: Pick<Lanczos, "extend">): Promise<Interval> {
  const alpha: number[] = [];
  const beta: number[] = [];
  /** The largest eigenvalue of ±A + c, which has the Krylov spaces of A. */
  const largest = (shift: (alpha: number) => number, tolerance: number) => {
    let end = 0;
    return largestByLanczos(async (count) => {
      for (end += count; alpha.length < end;) {
        const round = await lanczos.extend(ROUND);
        alpha.push(...round.alpha);
        beta.push(...round.beta);
      }
      return {
        alpha: alpha.slice(end - count, end).map(shift),
        beta: beta.slice(end - count, end),
      };
    }, tolerance);
  };
  const high = HIGH.margin * await largest((a) => a, HIGH.tolerance);
  // The tolerance is relative to the low end itself, so it tightens until that stops falling.
  for (let last = high;;) {
    const low = high - await largest((a) => high - a, LOW.tolerance * last / high);
    if (!(low > 0 && low < LOW.margin * last)) return [LOW.margin * low, high];
    last = low;
  }
}

/**
 * For each iteration the pair (a, b) of d = a d + b P⁻¹ r, x += d, for as many iterations as shrink
 * every component of the error by `tolerance`.
 */
export function chebyshevCoefficients([low, high]: Interval, tolerance: number): number[] {
  const centre = (high + low) / 2;
  const radius = (high - low) / 2;
  const count = Math.ceil(Math.acosh(1 / tolerance) / Math.acosh(centre / radius));
  if (!(count <= MOST_ROWS)) {
    throw new RunError(
      "the exact mass of this mesh is too badly conditioned for the GPU backend (its spectrum " +
        `spans ${low.toPrecision(3)} to ${high.toPrecision(3)}). Mend the flattest tetrahedra, ` +
        "choose EJ1, or use --backend cpu.",
    );
  }
  const coefficients = [0, 1 / centre];
  for (let k = 1, rho = radius / centre; k < count; k++) {
    const next = 1 / (2 * centre / radius - rho);
    coefficients.push(next * rho, 2 * next / radius);
    rho = next;
  }
  return coefficients;
}
