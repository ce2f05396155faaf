import { matrixOf, multiply, symmetricEigen, transpose } from "../lib/linalg/dense.ts";

/** The number of independent rows. */
export function rank(rows) {
  const { values } = symmetricEigen(multiply(rows, transpose(rows)));
  return values.filter((value) => value > 1e-11 * values.at(-1)).length;
}

/** A sparse matrix on the free slots of a system, as rows. */
export function denseOf({ rowStart, columns, values }, { space }) {
  const free = [...space.fixed.keys()].filter((slot) => !space.fixed[slot]);
  return matrixOf(free.length, free.length, (i, j) => {
    const at = columns.subarray(rowStart[free[i]], rowStart[free[i] + 1]).indexOf(free[j]);
    return at < 0 ? 0 : values[rowStart[free[i]] + at];
  });
}

/** The eigenvalues of A x = λ B x, ascending. */
export function pencilEigenvalues(a, b) {
  const { values, vectors } = symmetricEigen(b);
  const basis = vectors.map((vector, k) => vector.map((entry) => entry / Math.sqrt(values[k])));
  return symmetricEigen(multiply(multiply(basis, a), transpose(basis))).values;
}
