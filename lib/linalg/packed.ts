/** Symmetric matrices stored as their lower triangle, row by row. */

export function packedLength(size: number): number {
  return size * (size + 1) / 2;
}

export function packedIndex(row: number, column: number): number {
  return row >= column ? (row * (row + 1) >> 1) + column : (column * (column + 1) >> 1) + row;
}

let column = new Float64Array(64);

/**
 * Inverts a positive definite matrix in place by symmetric sweeps. A row whose diagonal entry is
 * zero must be zero throughout and stays so: that is how a constrained unknown is left out.
 */
export function invertPacked(entries: Float64Array, offset: number, size: number): void {
  if (column.length < size) column = new Float64Array(2 * size);
  const pivotColumn = column;
  for (let k = 0; k < size; k++) {
    const diagonal = offset + packedIndex(k, k);
    if (entries[diagonal] === 0) continue;
    const reciprocal = 1 / entries[diagonal];
    for (let i = 0; i < size; i++) pivotColumn[i] = entries[offset + packedIndex(i, k)];
    for (let i = 0, at = offset; i < size; i++) {
      const factor = pivotColumn[i] * reciprocal;
      for (let j = 0; j <= i; j++) entries[at++] -= factor * pivotColumn[j];
    }
    for (let i = 0; i < size; i++) {
      entries[offset + packedIndex(i, k)] = pivotColumn[i] * reciprocal;
    }
    entries[diagonal] = -reciprocal;
  }
  for (let at = offset + packedLength(size) - 1; at >= offset; at--) entries[at] = -entries[at];
}
