/** The values of a discrete field at points. */
import { type SparseVector, sparseVector } from "../linalg/sparse.ts";
import { CellMap } from "../mesh/cell_map.ts";
import type { Location } from "../mesh/locate.ts";
import { barycentricGradients, tetrahedronCount, type Vector3 } from "../mesh/mesh.ts";
import { LOCAL_FUNCTIONS, tabulate } from "./element.ts";
import { NOT_HELD } from "./parts/subdomain.ts";
import { heldCell } from "./parts/whole.ts";
import type { System } from "./system.ts";

type Quantity = "values" | "curls";

/** Writes [3 × 3] the vectors that the three reference components stand for, where the map is. */
function writeFrame({ j, determinant }: CellMap, what: Quantity, frame: Float64Array): void {
  if (what === "values") barycentricGradients(j, determinant, frame);
  else for (let i = 0; i < 9; i++) frame[i] = j[i] / determinant;
}

/**
 * The functional v ↦ direction · v(x), which is both a probe and a dipole's load, or that of curl v.
 * Where several tetrahedra hold x it is their mean, since the normal part of v jumps between them.
 */
export function pointFunctional(
  system: System,
  locations: readonly Location[],
  [x, y, z]: Vector3,
  what: Quantity = "values",
): SparseVector {
  const { domain: { mesh }, element, space } = system;
  const map = new CellMap(mesh);
  const g = new Float64Array(9);
  const entries = new Map<number, number>();
  for (const { cell: inWhole, lambda } of locations) {
    const cell = heldCell(system, inWhole);
    if (cell === NOT_HELD) continue;
    writeFrame(map.select(cell).moveTo(lambda), what, g);
    const [a, b, c] = [0, 3, 6].map((i) => g[i] * x + g[i + 1] * y + g[i + 2] * z);
    const values = tabulate(element, lambda)[what];
    const rounding = 1e-14 * Math.hypot(a, b, c);
    for (let i = 0; i < element.shapes.length; i++) {
      const slot = space.slots[LOCAL_FUNCTIONS * cell + i];
      const value = a * values[3 * i] + b * values[3 * i + 1] + c * values[3 * i + 2];
      if (space.fixed[slot] || Math.abs(value) < rounding) continue;
      entries.set(slot, (entries.get(slot) ?? 0) + value / locations.length);
    }
  }
  return sparseVector(entries);
}

/** [tetrahedra × points × 3] The field, or its curl, at the same barycentric points of every cell. */
export function sampleField(
  { domain: { mesh }, element, space: { slots } }: System,
  coefficients: Float64Array,
  what: Quantity,
  lambdas: readonly (readonly number[])[],
): Float64Array {
  const tables = lambdas.map((lambda) => tabulate(element, lambda)[what]);
  // At a corner only three functions have a value.
  const present = tables.map((table) =>
    Uint8Array.from(element.shapes.keys()).filter((i) =>
      table.subarray(3 * i, 3 * i + 3).some(Boolean)
    )
  );
  const cells = tetrahedronCount(mesh);
  const samples = new Float64Array(3 * lambdas.length * cells);
  const map = new CellMap(mesh);
  const frame = new Float64Array(9);
  const local = new Float64Array(element.shapes.length);
  for (let cell = 0; cell < cells; cell++) {
    writeFrame(map.select(cell), what, frame);
    for (let i = 0; i < local.length; i++) {
      local[i] = coefficients[slots[LOCAL_FUNCTIONS * cell + i]];
    }
    for (let q = 0; q < tables.length; q++) {
      if (map.isCurved) writeFrame(map.moveTo(lambdas[q]), what, frame);
      const table = tables[q];
      let a = 0;
      let b = 0;
      let c = 0;
      const functions = present[q];
      for (let k = 0; k < functions.length; k++) {
        const i = functions[k];
        a += local[i] * table[3 * i];
        b += local[i] * table[3 * i + 1];
        c += local[i] * table[3 * i + 2];
      }
      const first = 3 * (tables.length * cell + q);
      for (let axis = 0; axis < 3; axis++) {
        samples[first + axis] = a * frame[axis] + b * frame[3 + axis] + c * frame[6 + axis];
      }
    }
  }
  return samples;
}

/**
 * [points × 3] The components of the field at many points, each the mean over its tetrahedra. A
 * slot may stand twice in a functional, so they serve as probes and not as loads.
 */
export function fieldFunctionals(
  system: System,
  points: readonly (readonly Location[])[],
): SparseVector[] {
  const { domain: { mesh }, element, space } = system;
  const map = new CellMap(mesh);
  const g = new Float64Array(9);
  const shapes = element.shapes.length;
  const room = shapes * points.reduce((sum, { length }) => sum + length, 0);
  const slots = new Uint32Array(room);
  const components = [0, 1, 2].map(() => new Float64Array(room));
  let filled = 0;
  return points.flatMap((locations) => {
    const first = filled;
    for (const { cell: inWhole, lambda } of locations) {
      const cell = heldCell(system, inWhole);
      if (cell === NOT_HELD) continue;
      writeFrame(map.select(cell).moveTo(lambda), "values", g);
      const { values } = tabulate(element, lambda);
      for (let i = 0; i < shapes; i++) {
        const slot = space.slots[LOCAL_FUNCTIONS * cell + i];
        const a = values[3 * i];
        const b = values[3 * i + 1];
        const c = values[3 * i + 2];
        if (space.fixed[slot] || (a === 0 && b === 0 && c === 0)) continue;
        slots[filled] = slot;
        for (let axis = 0; axis < 3; axis++) {
          const value = a * g[axis] + b * g[3 + axis] + c * g[6 + axis];
          components[axis][filled] = value / locations.length;
        }
        filled++;
      }
    }
    const own = slots.subarray(first, filled);
    return components.map((values) => ({ slots: own, values: values.subarray(first, filled) }));
  });
}
