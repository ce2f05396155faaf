/** How to tell that a field grows although nothing drives it, and where. */
import { sampleField } from "../fem/evaluate.ts";
import { fromOwners, withHalo } from "../fem/parts/whole.ts";
import { CELL_CORNERS } from "../fem/simplices.ts";
import type { System } from "../fem/system.ts";
import { meanValue } from "../fem/tensor.ts";
import { cellVolumes } from "../mesh/measure.ts";
import type { Precision, State } from "../scheme/backend.ts";
import { largestMagnitude } from "../scheme/scaling.ts";

/** Below this share of the peak energy, which is 1e-4 of the field, a rise changes no result. */
const NEGLIGIBLE = 1e-8;
/** An energy may pass through a dip, so it counts by its largest value in a window of this length. */
const WINDOW = { shareOfRun: 0.25, leastRows: 2 };
/** A quarter of the record must add this factor, and the next one this share of as much. */
const STEADY = { leastStep: 1.02, kept: 0.9 };
const UNIT_ROUNDING: Record<Precision, number> = { f64: 2 ** -53, f32: 2 ** -24 };
/** About λmax of a tetrahedron in vacuum times volume^(2/3), with room for flat ones. */
const STIFFEST = 1e3;

/** Magnitudes of the energy. */
export interface Levels {
  /** The lowest that it has stayed below for a whole window. */
  least: number;
  /** The highest up to the end of that window. */
  peak: number;
  /** The most that a sound run can have afterwards. */
  allowed: number;
}

/**
 * `energies` are evenly spaced from t = 0, and no source acts from the row `free` on. A sound run's
 * energy rises by at most the factor `rise`. Undefined if there is no row after the sources.
 */
export function energyLevels(
  energies: Float64Array,
  free: number,
  rise: number,
): Levels | undefined {
  let levels: Levels | undefined;
  const largest = (from: number, to: number) => largestMagnitude(energies.subarray(from, to));
  let peak = largest(0, free);
  for (let first = free; first < energies.length;) {
    const end = first + Math.max(WINDOW.leastRows, Math.ceil(WINDOW.shareOfRun * first));
    // Only the first window counts before it is whole, as it stands for the sources' last work.
    if (end > energies.length && levels) break;
    const least = largest(first, end);
    peak = Math.max(peak, least);
    if (!levels || least < levels.least) {
      levels = { least, peak, allowed: Math.max(rise * least, NEGLIGIBLE * peak) };
    }
    first = end;
  }
  return levels;
}

/**
 * The factor by which the energy has risen over the last three quarters of the rows from `free` on,
 * if it has in each of them, and not ever more slowly as it does while a wave enters a layer.
 */
export function steadyRise(energies: Float64Array, free: number): number | undefined {
  const quarter = Math.floor((energies.length - free) / 4);
  if (quarter < WINDOW.leastRows) return undefined;
  const [first, second, third, last] = [4, 3, 2, 1].map((back) =>
    largestMagnitude(energies.subarray(energies.length - back * quarter).subarray(0, quarter))
  );
  const rises = third > STEADY.leastStep * second && last - third > STEADY.kept * (third - second);
  const matters = last > NEGLIGIBLE * largestMagnitude(energies);
  return rises && matters ? last / Math.min(first, second) : undefined;
}

/** [tetrahedra] The mean square over each one's corners. */
export function meanSquares(system: System, vector: Float64Array, what: "values" | "curls") {
  const samples = sampleField(system, withHalo(system, vector), what, CELL_CORNERS);
  const width = 3 * CELL_CORNERS.length;
  const squares = new Float64Array(samples.length / width);
  for (let i = 0; i < samples.length; i++) {
    squares[Math.floor(i / width)] += samples[i] ** 2 / CELL_CORNERS.length;
  }
  return squares;
}

/**
 * Roughly ½ ∫ (ε |v|² + |curl u|² / μ), less all that the rounding of `steps` steps can have put
 * there, and the tetrahedron that holds most of it. The stepper's own energy is a difference, which
 * a large static field drowns in rounding, and which stays constant if the step is too long.
 */
export function fieldEnergy(
  system: System,
  { u, v }: State,
  steps: number,
  precision: Precision,
): { energy: number; cell: number } {
  const { mesh, materials, materialOf } = system.domain;
  const epsilons = materials.map(({ epsilon }) => meanValue(epsilon));
  const mus = materials.map(({ mu }) => meanValue(mu));
  const fields = meanSquares(system, u, "values");
  const rates = meanSquares(system, v, "values");
  const curls = meanSquares(system, u, "curls");
  const rounding = STIFFEST * steps * UNIT_ROUNDING[precision] ** 2;
  const ownShares = cellVolumes(mesh).map((volume, cell) => {
    const material = materialOf[cell];
    const noise = rounding * fields[cell] / volume ** (2 / 3);
    return volume / 2 * (epsilons[material] * rates[cell] + (curls[cell] - noise) / mus[material]);
  });
  const shares = fromOwners(system, ownShares);
  return {
    energy: shares.reduce((sum, share) => sum + share, 0),
    cell: shares.reduce((best, share, cell) => share > shares[best] ? cell : best, 0),
  };
}
