/**
 * The sleeve of the thin wires: the tetrahedra that touch one. An edge that carries a current acts as
 * a wire about a tenth as thick as the cells. The sleeve scales ε and μ⁻¹ for the field round it, so
 * that this has the energy of the true radius. `physics/wires` finds the factors.
 */
import type { Geometry } from "../mesh/mesh.ts";
import { inverse, type Metric, quadraticForm, type Tensor, TENSOR_INDEX } from "./tensor.ts";

/** [tetrahedra] each. */
export type CellFactors = Record<Metric, Float64Array>;

export function unitFactors(cells: number): CellFactors {
  return { mass: new Float64Array(cells).fill(1), stiffness: new Float64Array(cells).fill(1) };
}

export interface Sleeve {
  /** [tetrahedra] Bit k is set if corner k is on a wire. It is 0 outside the sleeve. */
  corners: Uint8Array;
  factors: CellFactors;
}

/** For a cell whose wires have no one direction that leads away from them all. */
export const ALL_CORNERS = 0b1111;

export const sleeveCells = (sleeve?: Sleeve): number[] =>
  sleeve ? [...sleeve.corners.keys().filter((cell) => sleeve.corners[cell] > 0)] : [];

/** The corners of its cells. */
export function sleeveVertices({ mesh, sleeve }: { mesh: Geometry; sleeve?: Sleeve }): Set<number> {
  const cornersOf = (cell: number) => [...mesh.tetrahedra.subarray(4 * cell, 4 * cell + 4)];
  return new Set(sleeveCells(sleeve).flatMap(cornersOf));
}

/**
 * Changes the metric from `at` on. With n as the gradient of the corners' Σλ, a wire's E is along n
 * and its B across n. Only those parts are lowered, so other fields pass nearly undisturbed. A factor
 * above 1 holds in every direction, or else some waves would be faster than light.
 */
export function scaleRoundWire(
  metric: Metric,
  { corners, factor }: { corners: number; factor: number },
  metrics: Float64Array,
  at: number,
): void {
  const own = metrics.subarray(at, at + 6);
  if (own[0] === 0) return;
  const tensor: Tensor = [own[0], own[1], own[2], own[3], own[4], own[5]];
  if (factor >= 1 || corners === ALL_CORNERS) return own.set(tensor.map((x) => factor * x));
  const [x, y, z] = [1, 2, 3].map((k) => (corners >> k & 1) - (corners & 1));
  const [whole, added, vector] = metric === "mass"
    ? [
      1,
      (factor - 1) / quadraticForm(tensor, x, y, z),
      TENSOR_INDEX.map(([i, j, k]) => tensor[i] * x + tensor[j] * y + tensor[k] * z),
    ]
    : [factor, (1 - factor) / quadraticForm(inverse(tensor), x, y, z), [x, y, z]];
  TENSOR_INDEX.forEach((row, i) =>
    row.forEach((k, j) => {
      own[k] = whole * tensor[k] + added * vector[i] * vector[j];
    })
  );
}
