/**
 * Chebyshev's iteration suits a device: it has no inner products, and its length is known before it
 * starts. Being one fixed symmetric matrix, it also leaves leapfrog without drift in the energy.
 */
import { RunError } from "../errors.ts";
import type { Lanczos } from "../fem/backend.ts";
import { matrixOf, symmetricEigen } from "../solve/dense.ts";
import { MOST_ROWS } from "./device.ts";

export type Interval = readonly [low: number, high: number];

const LANCZOS_ROUND = 20;
const MOST_LANCZOS_ITERATIONS = 400;
/** Ritz values lie inside the spectrum. They are taken once a round moves them by under this. */
const SETTLED = 0.005;
const MARGIN = { low: 0.9, high: 1.03 };
/** The spectrum is of order one, so a β below this means that the Krylov space is exhausted. */
const EXHAUSTED = 1e-5;

/** An interval around the spectrum of a preconditioned positive definite matrix. */
export async function encloseSpectrum(lanczos: Pick<Lanczos, "extend">): Promise<Interval> {
  const alpha: number[] = [], beta: number[] = [];
  let low = Infinity, high = 0;
  while (alpha.length < MOST_LANCZOS_ITERATIONS) {
    const round = await lanczos.extend(Math.max(LANCZOS_ROUND, alpha.length >> 1));
    alpha.push(...round.alpha);
    beta.push(...round.beta);
    const exhausted = beta.findIndex((value) => value < EXHAUSTED) + 1;
    const size = exhausted || alpha.length;
    const entry = (i: number, j: number) =>
      i === j ? alpha[i] : Math.abs(i - j) === 1 ? beta[Math.min(i, j)] : 0;
    const { values } = symmetricEigen(matrixOf(size, size, entry));
    const [lastLow, lastHigh] = [low, high];
    [low, high] = [Math.min(...values), Math.max(...values)];
    if (exhausted || (low > (1 - SETTLED) * lastLow && high < (1 + SETTLED) * lastHigh)) break;
  }
  return [MARGIN.low * low, MARGIN.high * high];
}

/**
 * For each iteration the pair (a, b) of d = a d + b P⁻¹ r, x += d, for as many iterations as shrink
 * every component of the error by `tolerance`.
 */
export function chebyshevCoefficients([low, high]: Interval, tolerance: number): number[] {
  const centre = (high + low) / 2, radius = (high - low) / 2;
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
