/**
 * Chebyshev's iteration has no inner products, and its length is known before it starts, so it is a
 * routine like any other. Being one fixed symmetric matrix, it leaves leapfrog's energy constant.
 */
import { RunError } from "../base/errors.ts";
import { largestByLanczos, type Recurrence, remembered } from "../linalg/lanczos.ts";

export type Interval = readonly [low: number, high: number];

/** Ritz values lie inside the spectrum, so each end is found to a tolerance and then moved out. */
const HIGH = { tolerance: 1e-3, margin: 1.02 };
const LOW = { tolerance: 0.05, margin: 0.9 };
/** A step of more iterations is out of all proportion. */
const MOST_ITERATIONS = 16_384;

/** An interval around the spectrum of a preconditioned positive definite matrix. */
export async function encloseSpectrum(lanczos: Recurrence): Promise<Interval> {
  const rows = remembered(lanczos);
  /** The largest eigenvalue of ±A + c, which has the Krylov spaces of A. */
  const largest = (shift: (alpha: number) => number, tolerance: number) => {
    let done = 0;
    const extend = async (count: number) => {
      const { alpha, beta } = await rows(done, done + count);
      done += count;
      return { alpha: alpha.map(shift), beta };
    };
    return largestByLanczos({ extend, leastBatch: 1 }, tolerance);
  };
  const high = HIGH.margin * await largest((alpha) => alpha, HIGH.tolerance);
  // The tolerance is relative to the low end itself, so it tightens until that stops falling.
  let last = high;
  while (true) {
    const low = high - await largest((alpha) => high - alpha, LOW.tolerance * last / high);
    if (!(low > 0 && low < LOW.margin * last)) return [LOW.margin * low, high];
    last = low;
  }
}

/** One iteration is d ← kept · d + gain · P⁻¹ r, x ← x + d. */
export interface Iteration {
  kept: number;
  gain: number;
}

/** As many iterations as shrink every component of the error by `tolerance`. */
export function chebyshevIterations([low, high]: Interval, tolerance: number): Iteration[] {
  const centre = (high + low) / 2;
  const radius = (high - low) / 2;
  const count = Math.ceil(Math.acosh(1 / tolerance) / Math.acosh(centre / radius));
  if (!(count <= MOST_ITERATIONS)) {
    throw new RunError(
      "the exact mass of this mesh is too badly conditioned (its spectrum spans " +
        `${low.toPrecision(3)} to ${high.toPrecision(3)}). Mend the flattest tetrahedra, or ` +
        "choose EJ1.",
    );
  }
  const iterations = [{ kept: 0, gain: 1 / centre }];
  let rho = radius / centre;
  while (iterations.length < count) {
    const next = 1 / (2 * centre / radius - rho);
    iterations.push({ kept: next * rho, gain: 2 * next / radius });
    rho = next;
  }
  return iterations;
}
