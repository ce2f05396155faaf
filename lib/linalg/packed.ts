/** Symmetric matrices stored as their lower triangle, row by row. */

export function packedLength(size: number): number {
  return size * (size + 1) / 2;
}

/** row (row + 1) / 2. The shift keeps it an integer for the compiler. */
function rowStart(row: number): number {
  return (row * (row + 1)) >> 1;
}

export function packedIndex(row: number, column: number): number {
  return row >= column ? rowStart(row) + column : rowStart(column) + row;
}

/** Kept between calls, since a mesh has millions of small blocks. */
let scratch = new Float64Array(64);

/**
 * Inverts a positive definite matrix in place by symmetric sweeps. A row whose diagonal entry is
 * zero must be zero throughout and stays so: that is how a constrained unknown is left out.
 */
export function invertPacked(entries: Float64Array, offset: number, size: number): void {
  if (scratch.length < size) scratch = new Float64Array(2 * size);
  const pivotColumn = scratch;
  for (let k = 0; k < size; k++) {
    const diagonal = offset + packedIndex(k, k);
    if (entries[diagonal] === 0) continue;
    const reciprocal = 1 / entries[diagonal];
    for (let i = 0; i < size; i++) pivotColumn[i] = entries[offset + packedIndex(i, k)];
    for (let i = 0; i < size; i++) {
      const first = offset + rowStart(i);
      const factor = pivotColumn[i] * reciprocal;
      for (let j = 0; j <= i; j++) entries[first + j] -= factor * pivotColumn[j];
    }
    for (let i = 0; i < size; i++) {
      entries[offset + packedIndex(i, k)] = pivotColumn[i] * reciprocal;
    }
    entries[diagonal] = -reciprocal;
  }
  for (let at = offset + packedLength(size) - 1; at >= offset; at--) entries[at] = -entries[at];
}

/** out = A x for one packed block. Returns x · A x. */
export function multiplyPacked(
  a: Float64Array,
  first: number,
  size: number,
  x: Float64Array,
  out: Float64Array,
): number {
  let at = first;
  for (let i = 0; i < size; i++) {
    let sum = 0;
    for (let j = 0; j < i; j++, at++) {
      sum += a[at] * x[j];
      out[j] += a[at] * x[i];
    }
    out[i] = sum + a[at++] * x[i];
  }
  let form = 0;
  for (let i = 0; i < size; i++) form += x[i] * out[i];
  return form;
}
