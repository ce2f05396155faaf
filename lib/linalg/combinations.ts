/** Linear combinations of long vectors and of sparse matrices. */
import { buildSparse, multiplySparse, type SparseMatrix } from "./sparse.ts";

export function inner(x: Float64Array, y: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += x[i] * y[i];
  return sum;
}

/** out += factor · x */
export function addMultiple(out: Float64Array, factor: number, x: Float64Array): void {
  for (let i = 0; i < out.length; i++) out[i] += factor * x[i];
}

/** a + factor · b */
export function plus(a: Float64Array, factor: number, b: Float64Array): Float64Array {
  return a.map((entry, slot) => entry + factor * b[slot]);
}

/** Σ weights[k] · vectors[k]. There may be more vectors than weights. */
export function combination(weights: readonly number[], vectors: readonly Float64Array[]) {
  const sum = new Float64Array(vectors[0].length);
  weights.forEach((weight, k) => addMultiple(sum, weight, vectors[k]));
  return sum;
}

export function scaled(factor: number, x: Float64Array): Float64Array {
  return combination([factor], [x]);
}

/** A x */
export function applied(matrix: SparseMatrix, x: Float64Array): Float64Array {
  const out = new Float64Array(matrix.rows);
  multiplySparse(matrix, out, x);
  return out;
}

/** xᵀ A y */
export function form(matrix: SparseMatrix, x: Float64Array, y = x): number {
  return inner(x, applied(matrix, y));
}

/** A + factor · B */
export function sparseSum(a: SparseMatrix, factor: number, b: SparseMatrix): SparseMatrix {
  return buildSparse(a.rows, a.columnCount, (row, add) => {
    for (let at = a.rowStart[row]; at < a.rowStart[row + 1]; at++) add(a.columns[at], a.values[at]);
    for (let at = b.rowStart[row]; at < b.rowStart[row + 1]; at++) {
      add(b.columns[at], factor * b.values[at]);
    }
  });
}

/** Few orthonormal vectors whose span holds each given one to within `tolerance` of its length. */
export function spanningBasis(vectors: readonly Float64Array[], tolerance: number): Float64Array[] {
  const remainders = vectors.map((x) => scaled(inner(x, x) ** -0.5, x));
  const basis: Float64Array[] = [];
  while (true) {
    const lengths = remainders.map((x) => Math.sqrt(inner(x, x)));
    const longest = Math.max(...lengths);
    if (!(longest > tolerance)) return basis;
    // All begin with one length, and rounding must not choose among them.
    const next = lengths.findIndex((length) => length > (1 - 1e-6) * longest);
    const unit = scaled(1 / lengths[next], remainders[next]);
    for (const x of remainders) addMultiple(x, -inner(unit, x), unit);
    basis.push(unit);
  }
}
