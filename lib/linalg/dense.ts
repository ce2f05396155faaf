/** Small dense real matrices, as arrays of rows. For set-up work, never for an inner loop. */
export type Matrix = number[][];

export function matrixOf(
  rows: number,
  columns: number,
  entry: (row: number, column: number) => number,
): Matrix {
  return Array.from(
    { length: rows },
    (_, row) => Array.from({ length: columns }, (_, column) => entry(row, column)),
  );
}

export function identity(size: number): Matrix {
  return matrixOf(size, size, (row, column) => row === column ? 1 : 0);
}

export function transpose(a: Matrix): Matrix {
  return matrixOf(a[0].length, a.length, (row, column) => a[column][row]);
}

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

export function multiply(a: Matrix, b: Matrix): Matrix {
  const columns = transpose(b);
  return a.map((row) => columns.map((column) => dot(row, column)));
}

/** Solves A X = B by Gauss-Jordan elimination with partial pivoting. */
export function solve(a: Matrix, b: Matrix): Matrix {
  const size = a.length;
  const rows = a.map((row, i) => [...row, ...b[i]]);
  for (let k = 0; k < size; k++) {
    let best = k;
    for (let i = k + 1; i < size; i++) if (Math.abs(rows[i][k]) > Math.abs(rows[best][k])) best = i;
    const pivot = rows[best].map((value) => value / rows[best][k]);
    rows[best] = rows[k];
    for (let i = 0; i < size; i++) {
      const factor = rows[i][k];
      rows[i] = i === k ? pivot : rows[i].map((value, j) => value - factor * pivot[j]);
    }
  }
  return rows.map((row) => row.slice(size));
}

/** Eigenvalues, ascending, and unit eigenvectors (as rows) of a symmetric matrix, by Jacobi. */
export function symmetricEigen(matrix: Matrix): { values: number[]; vectors: Matrix } {
  const size = matrix.length;
  const a = matrix.map((row) => [...row]);
  const vectors = identity(size);
  const negligible = 1e-17 * Math.sqrt(a.reduce((sum, row) => sum + dot(row, row), 0));
  let rotated = true;
  while (rotated) {
    rotated = false;
    for (let p = 0; p < size; p++) {
      for (let q = p + 1; q < size; q++) {
        if (!(Math.abs(a[p][q]) > negligible)) continue;
        rotated = true;
        const angle = Math.atan(2 * a[p][q] / (a[q][q] - a[p][p])) / 2;
        const c = Math.cos(angle);
        const s = Math.sin(angle);
        for (const rows of [a, vectors]) {
          for (let k = 0; k < size; k++) {
            const x = rows[p][k];
            const y = rows[q][k];
            rows[p][k] = c * x - s * y;
            rows[q][k] = s * x + c * y;
          }
        }
        for (const row of a) {
          const x = row[p];
          const y = row[q];
          row[p] = c * x - s * y;
          row[q] = s * x + c * y;
        }
        a[p][q] = 0;
        a[q][p] = 0;
      }
    }
  }
  const order = a.map((_, i) => i).sort((i, j) => a[i][i] - a[j][j]);
  return { values: order.map((i) => a[i][i]), vectors: order.map((i) => vectors[i]) };
}

/** One vector after another. */
export function concatenated(parts: readonly Float64Array[]): Float64Array {
  const whole = new Float64Array(parts.reduce((total, { length }) => total + length, 0));
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}
