/** What the element makes of an exact static field in some cells, whose outer faces are left free. */
import { remembered } from "../../base/remembered.ts";
import { localEntry } from "../../fem/local_matrix.ts";
import { scaleRoundWire } from "../../fem/sleeve.ts";
import { addMultiple } from "../../linalg/combinations.ts";
import { conjugateGradients } from "../../linalg/conjugate_gradients.ts";
import { plainVectors } from "../../linalg/vectors.ts";
import type { Exact } from "./exact.ts";
import type { LocalSpace } from "./local_spaces.ts";

/** Of the first solve, and of each that mends it after the factors have changed. */
const TOLERANCE = { first: 0.003, later: 0.05 };

/** [cells] each, and twice an energy. */
interface Projected {
  /** What the projection has. */
  energies: Float64Array;
  /** The square of its error, if no factor is at work. The sum is what it lacks of the exact energy. */
  shortfalls: Float64Array;
}

/** Gives the projection for the cells' factors, which act on `corners` as a sleeve's do. */
export function projector(cells: (Exact & { cell: number; corners: number })[], space: LocalSpace) {
  const count = space.atNodes[0].length / 3;
  // Those that are given come first.
  const numbers = new Map(space.given.keys().map((name, k) => [name, k]));
  const unknowns = Uint32Array.from(
    cells.flatMap(({ cell }) => space.unknownsOf(cell)),
    (name) => remembered(numbers, name, () => numbers.size),
  );
  /** [cells × functions] and [cells × functions × functions] */
  const loads = new Float64Array(unknowns.length);
  const matrices = new Float64Array(count * unknowns.length);
  cells.forEach(({ moments }, k) =>
    space.atNodes.forEach((values, node) => {
      for (let at = 0; at < values.length; at++) {
        loads[count * k + Math.floor(at / 3)] += values[at] * moments[3 * node + at % 3];
      }
    })
  );
  const vectors = plainVectors(numbers.size);
  const [field, change, residual, diagonal] = Array.from({ length: 4 }, vectors.create);
  field.set([...space.given.values()]);
  const energies = new Float64Array(cells.length);
  /** It also writes the energies of x. */
  const apply = (out: Float64Array, x: Float64Array) => {
    out.fill(0);
    energies.fill(0);
    for (let k = 0, entry = 0; k < cells.length; k++) {
      for (let i = count * k; i < count * (k + 1); i++) {
        let row = 0;
        for (let j = count * k; j < count * (k + 1); j++) row += matrices[entry++] * x[unknowns[j]];
        out[unknowns[i]] += row;
        energies[k] += row * x[unknowns[i]];
      }
    }
  };
  const solve = conjugateGradients(vectors, apply, (out, x) => {
    for (let i = 0; i < x.length; i++) out[i] = i < space.given.size ? 0 : x[i] / diagonal[i];
  });

  let isFirst = true;
  return (factors: number[]): Projected => {
    diagonal.fill(0);
    cells.forEach(({ corners, metric }, k) => {
      const matrix = matrices.subarray(count * count * k);
      if (corners || isFirst) {
        const scaled = metric.slice();
        if (corners) scaleRoundWire(space.metric, { corners, factor: factors[k] }, scaled, 0);
        for (let at = 0; at < count ** 2; at++) matrix[at] = localEntry(space.table, at, scaled, 0);
      }
      for (let i = 0; i < count; i++) diagonal[unknowns[count * k + i]] += matrix[i * count + i];
    });
    apply(residual, field);
    unknowns.forEach((unknown, i) => {
      residual[unknown] -= loads[i];
    });
    solve(change, residual, isFirst ? TOLERANCE.first : TOLERANCE.later);
    isFirst = false;
    addMultiple(field, -1, change);
    apply(residual, field);
    const shortfalls = energies.map((energy, k) => energy + cells[k].energy);
    unknowns.forEach((unknown, i) => {
      shortfalls[Math.floor(i / count)] -= 2 * loads[i] * field[unknown];
    });
    return { energies, shortfalls };
  };
}
