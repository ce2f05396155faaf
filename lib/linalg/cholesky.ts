/** The factors L D Lᵀ of a sparse positive definite matrix, in the order in which it is numbered. */
import { RunError } from "../base/errors.ts";
import type { SparseMatrix } from "./sparse.ts";
import type { LinearMap } from "./vectors.ts";

interface Factors {
  /** [size + 1] Where each column of L starts. Its unit diagonal is not stored. */
  columnStart: Int32Array;
  /** [entries] */
  rows: Int32Array;
  /** [entries] */
  values: Float64Array;
  /** [size] D */
  pivots: Float64Array;
}

/**
 * The elimination tree, and the room for each column of L. Row k of L has an entry in each column
 * on the tree's paths up to k from the entries of the matrix's row k.
 */
export function analyse({ rows: size, rowStart, columns }: SparseMatrix) {
  const parent = new Int32Array(size).fill(-1);
  const lastRow = new Int32Array(size).fill(-1);
  const columnStart = new Int32Array(size + 1);
  for (let row = 0; row < size; row++) {
    for (let at = rowStart[row]; at < rowStart[row + 1]; at++) {
      for (let node = columns[at]; node < row && lastRow[node] !== row; node = parent[node]) {
        if (parent[node] < 0) parent[node] = row;
        lastRow[node] = row;
        columnStart[node + 1]++;
      }
    }
  }
  for (let column = 0; column < size; column++) columnStart[column + 1] += columnStart[column];
  return { parent, columnStart };
}

/** Finds L row by row, each by a sparse triangular solve with the rows above it. */
function factorise(matrix: SparseMatrix): Factors {
  const size = matrix.rows;
  const { parent, columnStart } = analyse(matrix);
  const rows = new Int32Array(columnStart[size]);
  const values = new Float64Array(columnStart[size]);
  const pivots = new Float64Array(size);
  const columnEnd = columnStart.slice(0, size);
  const lastRow = new Int32Array(size).fill(-1);
  /** [size] The row that is being solved for, and from `first` on its columns, children first. */
  const work = new Float64Array(size);
  const pattern = new Int32Array(size);
  const path = new Int32Array(size);

  for (let row = 0; row < size; row++) {
    let first = size;
    for (let at = matrix.rowStart[row]; at < matrix.rowStart[row + 1]; at++) {
      const column = matrix.columns[at];
      if (column > row) break;
      work[column] = matrix.values[at];
      let length = 0;
      for (let node = column; node < row && lastRow[node] !== row; node = parent[node]) {
        lastRow[node] = row;
        path[length] = node;
        length++;
      }
      first -= length;
      for (let i = 0; i < length; i++) pattern[first + i] = path[i];
    }

    let pivot = work[row];
    work[row] = 0;
    for (let i = first; i < size; i++) {
      const column = pattern[i];
      const entry = work[column];
      const end = columnEnd[column];
      work[column] = 0;
      for (let at = columnStart[column]; at < end; at++) work[rows[at]] -= values[at] * entry;
      rows[end] = row;
      values[end] = entry / pivots[column];
      pivot -= values[end] * entry;
      columnEnd[column]++;
    }
    if (!(pivot > 0)) throw new RunError("a matrix is not positive definite to rounding.");
    pivots[row] = pivot;
  }
  return { columnStart, rows, values, pivots };
}

/** The map x ↦ A⁻¹ x. Only the lower triangle of A is read. */
export function choleskyInverse(matrix: SparseMatrix): LinearMap {
  const size = matrix.rows;
  const { columnStart, rows, values, pivots } = factorise(matrix);
  return (out, x) => {
    out.set(x);
    for (let column = 0; column < size; column++) {
      const entry = out[column];
      const end = columnStart[column + 1];
      for (let at = columnStart[column]; at < end; at++) out[rows[at]] -= values[at] * entry;
    }
    for (let column = size - 1; column >= 0; column--) {
      let entry = out[column] / pivots[column];
      const end = columnStart[column + 1];
      for (let at = columnStart[column]; at < end; at++) entry -= values[at] * out[rows[at]];
      out[column] = entry;
    }
  };
}
