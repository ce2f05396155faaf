/**
 * The plain way: global matrices from element matrices by quadrature. No run uses them. They are the
 * tests' reference, the benchmark's baseline, and what `export` writes.
 */
import { buildSparse, placesByKey, type SparseMatrix } from "../linalg/sparse.ts";
import { HOME_POINT, LOCAL_FUNCTIONS } from "./element.ts";
import { cellEntries, type MatrixKind, metricOf } from "./local_matrix.ts";
import type { System } from "./system.ts";

/** K, the exact mass, or the 8-point mass, over all slots. Fixed slots have empty rows and columns. */
export function assembleMatrix(system: System, kind: MatrixKind): SparseMatrix {
  const { element, space: { size, slots, fixed } } = system;
  const entryOf = cellEntries(system.domain.mesh, element, kind, system.metrics[metricOf(kind)]);
  const count = element.shapes.length;
  const { start, places } = placesByKey(slots, size);
  const blockDiagonal = kind === "lumped" && element.lumped;
  return buildSparse(size, size, (row, add) => {
    if (fixed[row]) return;
    for (let at = start[row]; at < start[row + 1]; at++) {
      const i = places[at] % LOCAL_FUNCTIONS;
      const cell = (places[at] - i) / LOCAL_FUNCTIONS;
      for (let j = 0; j < count; j++) {
        const column = slots[LOCAL_FUNCTIONS * cell + j];
        if (fixed[column] || (blockDiagonal && HOME_POINT[i] !== HOME_POINT[j])) continue;
        add(column, entryOf(cell, i, j));
      }
    }
  });
}
