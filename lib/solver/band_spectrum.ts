/**
 * The eigenvalues of M⁻¹K in a band, from Lanczos' recurrence on the backend. It keeps no vectors, so
 * rounding makes it find each eigenvalue again and again. A copy on its way has next to no weight,
 * and one that has arrived proves that the value has converged.
 */
import { RunError } from "../base/errors.ts";
import { type RitzValue, ritzValues } from "../linalg/ritz_values.ts";
import { seededNoise } from "../fem/space.ts";
import type { System } from "../fem/system.ts";
import type { Engine } from "./engine.ts";

export interface BandSpectrum {
  /** Ascending. Eigenvalues that are closer than `resolution` appear as one. */
  values: number[];
  resolution: number;
}

/** Relative to the top of the band. */
const RESOLUTION = 1e-7;
const UNIT_ROUNDOFF = { f64: 2 ** -53, f32: 2 ** -24 };
/** The copies of an eigenvalue scatter by up to this many roundings of λmax. */
const ROUNDINGS = 16;
/** Of the mean weight of a mode in the noise. One mode in 4,000 has less. */
const LEAST_WEIGHT = 1e-7;
const FIRST_ITERATIONS = 100;
const GROWTH = 0.2;
const MOST_ITERATIONS = 20_000;

/** Joins the copies of each value. */
function mergeCopies(ritz: RitzValue[], resolution: number): RitzValue[] {
  const merged: RitzValue[] = [];
  for (const next of ritz) {
    const last = merged.at(-1);
    if (last && next.value - last.value < resolution) {
      const { value } = next.weight > last.weight ? next : last;
      merged[merged.length - 1] = { value, weight: last.weight + next.weight, residual: 0 };
    } else {
      merged.push(next);
    }
  }
  return merged;
}

/** Whether the values in the band have converged, and the next on either side: none is missing then. */
function isSettled(ritz: RitzValue[], low: number, high: number, resolution: number): boolean {
  const below = Math.max(0, ritz.findLastIndex(({ value }) => value < low));
  const above = ritz.findIndex(({ value }) => value > high);
  const watched = ritz.slice(below, above < 0 ? undefined : above + 1);
  return watched.every(({ residual }) => residual <= resolution);
}

/** For lumped elements. `low` is above zero. */
export async function eigenvaluesBetween(
  { backend }: Engine,
  system: System,
  low: number,
  high: number,
): Promise<BandSpectrum> {
  if (system.unknowns === 0) return { values: [], resolution: 0 };
  using operator = await backend.load(system);
  using lanczos = await operator.lanczos(seededNoise(system.space));
  const roundoff = ROUNDINGS * UNIT_ROUNDOFF[backend.description.precision];
  const alpha: number[] = [];
  const beta: number[] = [];
  while (alpha.length < MOST_ITERATIONS) {
    const more = await lanczos.extend(Math.max(FIRST_ITERATIONS, Math.ceil(GROWTH * alpha.length)));
    // On a tiny mesh the recurrence can run out of directions, and then it divides by zero.
    const end = more.beta.findIndex((value) => !(value > 0));
    const usable = end < 0 ? undefined : end + 1;
    alpha.push(...more.alpha.slice(0, usable));
    beta.push(...more.beta.slice(0, usable));
    if (!Number.isFinite(alpha.at(-1)! + beta.at(-1)!)) break;

    const all = ritzValues(alpha, beta);
    const noise = roundoff * all.at(-1)!.value;
    const resolution = Math.max(RESOLUTION * high, noise);
    const leastWeight = Math.max(LEAST_WEIGHT / system.unknowns, (noise / low) ** 2 / 1e3);
    const ritz = mergeCopies(all, resolution).filter(({ weight }) => weight > leastWeight);
    if (!isSettled(ritz, low, high, resolution)) continue;
    const values = ritz.map(({ value }) => value).filter((value) => low <= value && value <= high);
    return { values, resolution };
  }
  throw new RunError(
    `the resonances did not settle in ${alpha.length} iterations. Choose a lower one, or check ` +
      "the mesh for tiny cells with the mesh verb.",
  );
}
