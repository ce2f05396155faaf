import type { SparseMatrix } from "../linalg/sparse.ts";

const PIECE_LENGTH = 2 ** 20;

/**
 * A symmetric matrix in Matrix Market's coordinate form, which holds the lower triangle and counts
 * from 1. The text comes in pieces, because the whole may be longer than a string can be.
 */
export function* matrixMarket(
  { rows, rowStart, columns, values }: SparseMatrix,
  comments: readonly string[],
): Generator<string> {
  let entries = 0;
  for (let row = 0; row < rows; row++) {
    for (let at = rowStart[row]; at < rowStart[row + 1] && columns[at] <= row; at++) entries++;
  }
  let text = "%%MatrixMarket matrix coordinate real symmetric\n" +
    comments.map((comment) => `% ${comment.replace(/[^ -~]/g, "?")}\n`).join("") +
    `${rows} ${rows} ${entries}\n`;
  for (let row = 0; row < rows; row++) {
    for (let at = rowStart[row]; at < rowStart[row + 1] && columns[at] <= row; at++) {
      text += `${row + 1} ${columns[at] + 1} ${values[at]}\n`;
    }
    if (text.length < PIECE_LENGTH) continue;
    yield text;
    text = "";
  }
  yield text;
}
