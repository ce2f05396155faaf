/** Assembled matrices as other programs want them: on the free unknowns, without stored zeros. */
import { packedIndex } from "../linalg/packed.ts";
import { buildSparse, type SparseMatrix } from "../linalg/sparse.ts";
import { assembleMatrix } from "./assembled.ts";
import type { Space } from "./space.ts";
import type { System } from "./system.ts";

/** An entry this far below √(a_ii a_jj) is what rounding has left of a zero. */
const ROUNDING = 1e-13;

/** The slot of each free unknown. */
export function freeSlots({ fixed }: Space): Uint32Array {
  return new Uint32Array(fixed.length).map((_, slot) => slot).filter((slot) => !fixed[slot]);
}

/** Takes over the arrays of `matrix`, since a copy would double a gigabyte. */
function compact(space: Space, { rowStart, columns, values }: SparseMatrix): SparseMatrix {
  const free = freeSlots(space);
  const rows = free.length;
  const numberOf = new Uint32Array(space.size);
  const scale = new Float64Array(space.size);
  free.forEach((slot, row) => {
    numberOf[slot] = row;
    scale[slot] = Math.sqrt(Math.abs(values[columns.indexOf(slot, rowStart[slot])]));
  });
  const starts = new Uint32Array(rows + 1);
  let kept = 0;
  free.forEach((slot, row) => {
    for (let at = rowStart[slot]; at < rowStart[slot + 1]; at++) {
      if (Math.abs(values[at]) <= ROUNDING * scale[slot] * scale[columns[at]]) continue;
      values[kept] = values[at];
      columns[kept] = numberOf[columns[at]];
      kept++;
    }
    starts[row + 1] = kept;
  });
  return {
    rows,
    columnCount: rows,
    rowStart: starts,
    columns: columns.subarray(0, kept),
    values: values.subarray(0, kept),
  };
}

/** K, or the mass that the element steps with: exact for N1, and lumped for the others. */
export function freeMatrix(system: System, which: "K" | "M"): SparseMatrix {
  const mass = system.element.lumped ? "lumped" : "mass";
  return compact(system.space, assembleMatrix(system, which === "K" ? "stiffness" : mass));
}

/** A block diagonal matrix, from its packed triangles. */
export function freeBlockMatrix(space: Space, blocks: Float64Array): SparseMatrix {
  const { size, fixed, blockStart, entryStart } = space;
  let block = 0;
  const matrix = buildSparse(size, size, (row, add) => {
    while (row >= blockStart[block + 1]) block++;
    if (fixed[row]) return;
    for (let first = blockStart[block], column = first; column < blockStart[block + 1]; column++) {
      if (fixed[column]) continue;
      add(column, blocks[entryStart[block] + packedIndex(row - first, column - first)]);
    }
  });
  return compact(space, matrix);
}
