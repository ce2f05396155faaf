/** Long complex vectors, and the small matrices that combine them. No product conjugates. */
import { addMultiple, applied, inner } from "./combinations.ts";
import { add, type Complex, complex, multiply } from "./complex.ts";
import { identity, solve } from "./dense.ts";
import type { SparseMatrix } from "./sparse.ts";

export interface SplitVector {
  re: Float64Array;
  im: Float64Array;
}

/** [rows][columns] */
export type ComplexMatrix = Complex[][];

export const splitOf = (re: Float64Array): SplitVector => ({ re, im: new Float64Array(re.length) });

/** Σ weights[k] · vectors[k] */
export function splitCombination(weights: readonly Complex[], vectors: readonly SplitVector[]) {
  const sum = splitOf(new Float64Array(vectors[0].re.length));
  weights.forEach(({ re, im }, k) => {
    addMultiple(sum.re, re, vectors[k].re);
    addMultiple(sum.re, -im, vectors[k].im);
    addMultiple(sum.im, re, vectors[k].im);
    addMultiple(sum.im, im, vectors[k].re);
  });
  return sum;
}

/** A x */
export function splitApplied(matrix: SparseMatrix, { re, im }: SplitVector): SplitVector {
  return { re: applied(matrix, re), im: applied(matrix, im) };
}

/** xᵀ y */
export function bilinear(x: SplitVector, y: SplitVector): Complex {
  return complex(inner(x.re, y.re) - inner(x.im, y.im), inner(x.re, y.im) + inner(x.im, y.re));
}

/** Xᵀ Y */
export function products(xs: readonly SplitVector[], ys: readonly SplitVector[]): ComplexMatrix {
  return xs.map((x) => ys.map((y) => bilinear(x, y)));
}

export const transposed = (a: ComplexMatrix): ComplexMatrix =>
  a[0].map((_, column) => a.map((row) => row[column]));

/** X A */
export function combinedColumns(columns: readonly SplitVector[], a: ComplexMatrix): SplitVector[] {
  return transposed(a).map((weights) => splitCombination(weights, columns));
}

export const diagonal = (values: readonly Complex[]): ComplexMatrix =>
  values.map((value, i) => values.map((_, j) => i === j ? value : complex(0)));

/** Σ weights[k] · values[k] */
export function complexDot(weights: readonly Complex[], values: readonly Complex[]): Complex {
  return weights.reduce((sum, weight, k) => add(sum, multiply(weight, values[k])), complex(0));
}

/** Σ weights[k] · matrices[k] */
export function matrixCombination(weights: readonly Complex[], matrices: readonly ComplexMatrix[]) {
  return matrices[0].map((row, i) =>
    row.map((_, j) => complexDot(weights, matrices.map((matrix) => matrix[i][j])))
  );
}

export function matrixProduct(...factors: ComplexMatrix[]): ComplexMatrix {
  return factors.reduce((a, b) =>
    a.map((row) => transposed(b).map((column) => complexDot(row, column)))
  );
}

export function inverted(a: ComplexMatrix): ComplexMatrix {
  const size = a.length;
  const real = [
    ...a.map((row) => [...row.map(({ re }) => re), ...row.map(({ im }) => -im)]),
    ...a.map((row) => [...row.map(({ im }) => im), ...row.map(({ re }) => re)]),
  ];
  const parts = solve(real, identity(2 * size).map((row) => row.slice(0, size)));
  return a.map((row, i) => row.map((_, j) => complex(parts[i][j], parts[size + i][j])));
}
