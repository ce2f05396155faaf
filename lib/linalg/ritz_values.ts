/** What Lanczos' recurrence has found out about the whole spectrum. */

export interface RitzValue {
  value: number;
  /** The share of the start vector that lies along it. All weights sum to one. */
  weight: number;
  /** An eigenvalue lies within this distance. */
  residual: number;
}

const MOST_SWEEPS = 60;

/** Rotates entries i and i + 1 of a row of eigenvectors' components. */
function rotate(row: Float64Array, i: number, cosine: number, sine: number): void {
  const next = row[i + 1];
  row[i + 1] = sine * row[i] + cosine * next;
  row[i] = cosine * row[i] - sine * next;
}

/** One implicit QL sweep, with Wilkinson's shift, over the rows `first` to `last`. */
function sweep(
  d: Float64Array,
  e: Float64Array,
  first: number,
  last: number,
  rows: Float64Array[],
) {
  const half = (d[first + 1] - d[first]) / (2 * e[first]);
  const shift = d[first] - e[first] / (half + (half < 0 ? -1 : 1) * Math.hypot(half, 1));
  let lead = d[last] - shift;
  let sine = 1;
  let cosine = 1;
  let carried = 0;
  for (let i = last - 1; i >= first; i--) {
    const bulge = sine * e[i];
    const beside = cosine * e[i];
    const length = Math.sqrt(bulge * bulge + lead * lead);
    e[i + 1] = length;
    sine = length > 0 ? bulge / length : 0;
    cosine = length > 0 ? lead / length : 1;
    const diagonal = d[i + 1] - carried;
    const turned = (d[i] - diagonal) * sine + 2 * cosine * beside;
    carried = sine * turned;
    d[i + 1] = diagonal + carried;
    lead = cosine * turned - beside;
    for (const row of rows) rotate(row, i, cosine, sine);
  }
  d[first] -= carried;
  e[first] = lead;
  e[last] = 0;
}

/**
 * The eigenvalues, ascending, of the tridiagonal matrix with `alpha` on its diagonal and `beta`
 * beside it. The last of `beta` lies outside the matrix, and gives the residuals.
 */
export function ritzValues(alpha: readonly number[], beta: readonly number[]): RitzValue[] {
  const size = alpha.length;
  // Scaled to the order of one, so that no square overflows.
  const scale = alpha.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0) || 1;
  const d = Float64Array.from(alpha, (value) => value / scale);
  const e = Float64Array.from(beta, (value) => value / scale);
  // Of each eigenvector only the first and the last component are wanted.
  const firstRow = new Float64Array(size);
  const lastRow = new Float64Array(size);
  firstRow[0] = 1;
  lastRow[size - 1] = 1;
  for (let first = 0; first < size; first++) {
    for (let sweeps = 0; sweeps < MOST_SWEEPS; sweeps++) {
      let last = first;
      while (last < size - 1 && Math.abs(e[last]) > Number.EPSILON) last++;
      if (last === first) break;
      sweep(d, e, first, last, [firstRow, lastRow]);
    }
  }
  return Array.from(d, (value, i) => ({
    value: scale * value,
    weight: firstRow[i] ** 2,
    residual: Math.abs(beta[size - 1] * lastRow[i]),
  })).sort((a, b) => a.value - b.value);
}
