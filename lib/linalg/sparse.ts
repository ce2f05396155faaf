/** Compressed sparse rows. The columns of a row ascend. */
export interface SparseMatrix {
  rows: number;
  columnCount: number;
  /** [rows + 1]: where each row's entries start. */
  rowStart: Uint32Array;
  /** [entries] */
  columns: Uint32Array;
  /** [entries] */
  values: Float64Array;
}

/** out = A x */
export function multiplySparse(matrix: SparseMatrix, out: Float64Array, x: Float64Array): void {
  const { rows, rowStart, columns, values } = matrix;
  let at = 0;
  for (let row = 0; row < rows; row++) {
    // `| 0` lets the compiler keep an unsigned index in a 32-bit register.
    const end = rowStart[row + 1] | 0;
    // Two sums, so that one addition need not wait for the last.
    let even = 0;
    let odd = 0;
    for (; at + 1 < end; at += 2) {
      even += values[at] * x[columns[at] | 0];
      odd += values[at + 1] * x[columns[at + 1] | 0];
    }
    if (at < end) {
      even += values[at] * x[columns[at]];
      at++;
    }
    out[row] = even + odd;
  }
}

/**
 * Builds a matrix row by row. `fill` may add to an entry many times; entries that sum to zero are
 * kept.
 */
export function buildSparse(
  rows: number,
  columnCount: number,
  fill: (row: number, add: (column: number, value: number) => void) => void,
): SparseMatrix {
  const rowStart = new Uint32Array(rows + 1);
  let columns = new Uint32Array(16 * rows + columnCount);
  let values = new Float64Array(columns.length);
  /** [columnCount]: the row that is being built, and the last row that had each column. */
  const sums = new Float64Array(columnCount);
  const lastRow = new Int32Array(columnCount).fill(-1);
  let row = 0;
  let count = 0;
  const add = (column: number, value: number) => {
    if (lastRow[column] !== row) {
      lastRow[column] = row;
      sums[column] = 0;
      columns[count] = column;
      count++;
    }
    sums[column] += value;
  };
  for (; row < rows; row++) {
    if (count + columnCount > columns.length) {
      const length = Math.ceil(1.5 * columns.length) + columnCount;
      columns = new Uint32Array(columns.buffer.transfer(4 * length));
      values = new Float64Array(values.buffer.transfer(8 * length));
    }
    fill(row, add);
    columns.subarray(rowStart[row], count).sort();
    for (let at = rowStart[row]; at < count; at++) values[at] = sums[columns[at]];
    rowStart[row + 1] = count;
  }
  return {
    rows,
    columnCount,
    rowStart,
    columns: new Uint32Array(columns.buffer.transfer(4 * count)),
    values: new Float64Array(values.buffer.transfer(8 * count)),
  };
}

export function sparseProduct(a: SparseMatrix, b: SparseMatrix): SparseMatrix {
  return buildSparse(a.rows, b.columnCount, (row, add) => {
    for (let i = a.rowStart[row]; i < a.rowStart[row + 1]; i++) {
      const middle = a.columns[i];
      const factor = a.values[i];
      for (let j = b.rowStart[middle]; j < b.rowStart[middle + 1]; j++) {
        add(b.columns[j], factor * b.values[j]);
      }
    }
  });
}

/** For each value from 0 to `range − 1`, the places where `keys` holds it, ascending. */
export function placesByKey(keys: Uint32Array, range: number) {
  const start = new Uint32Array(range + 1);
  const places = new Uint32Array(keys.length);
  for (let i = 0; i < keys.length; i++) start[keys[i] + 1]++;
  for (let key = 0; key < range; key++) start[key + 1] += start[key];
  const next = start.slice();
  for (let i = 0; i < keys.length; i++) {
    places[next[keys[i]]] = i;
    next[keys[i]]++;
  }
  return { start, places };
}

export function transposeSparse(a: SparseMatrix): SparseMatrix {
  const { start, places } = placesByKey(a.columns, a.columnCount);
  const rowOf = new Uint32Array(places.length);
  for (let row = 0; row < a.rows; row++) rowOf.fill(row, a.rowStart[row], a.rowStart[row + 1]);
  return {
    rows: a.columnCount,
    columnCount: a.rows,
    rowStart: start,
    columns: places.map((at) => rowOf[at]),
    values: a.values.map((_, i) => a.values[places[i]]),
  };
}

/** A vector with few entries. Its slots are distinct and none is fixed. */
export interface SparseVector {
  /** [entries] */
  slots: Uint32Array;
  /** [entries] */
  values: Float64Array;
}

export function sparseVector(entries: ReadonlyMap<number, number>): SparseVector {
  return { slots: Uint32Array.from(entries.keys()), values: Float64Array.from(entries.values()) };
}

export function weightedSum(terms: Iterable<[weight: number, SparseVector]>): SparseVector {
  const entries = new Map<number, number>();
  for (const [weight, { slots, values }] of terms) {
    slots.forEach((slot, i) => entries.set(slot, (entries.get(slot) ?? 0) + weight * values[i]));
  }
  return sparseVector(entries);
}
