/** Touchstone files of S-parameters: version 1.1, or 2.0 where the ports' references differ. */
import type { Complex } from "../linalg/complex.ts";

export interface Touchstone {
  comments: readonly string[];
  /** Ascending, in Hz. */
  frequencies: readonly number[];
  /** [ports] In ohms. */
  references: readonly number[];
  /** [frequencies][to][from] */
  matrices: readonly Complex[][][];
}

const PAIRS_ON_A_LINE = 4;

/** The format is ASCII, and a comment ends with its line. Readers look for keywords in comments. */
function commentLine(text: string): string {
  const plain = text.replace(/\s+/g, " ").replace(/[^ -~]/gu, "?").replace(/[!#]/g, " ");
  return `! - ${plain}`;
}

/** Two ports go on one line, by columns. More go by rows, each of which starts a line. */
function dataLines(frequency: number, matrix: Complex[][]): string[] {
  const rows = matrix.length === 2
    ? [[matrix[0][0], matrix[1][0], matrix[0][1], matrix[1][1]]]
    : matrix;
  const lines = rows.flatMap((row) => {
    const pieces = Map.groupBy(row, (_, k) => Math.floor(k / PAIRS_ON_A_LINE));
    return [...pieces.values()].map((piece) => piece.map(({ re, im }) => `${re} ${im}`).join(" "));
  });
  return lines.map((line, k) => `${k === 0 ? frequency : " "} ${line}`);
}

export function touchstoneText(
  { comments, frequencies, references, matrices }: Touchstone,
): string {
  const options = `# Hz S RI R ${references[0]}`;
  const data = frequencies.flatMap((frequency, k) => dataLines(frequency, matrices[k]));
  const isUniform = references.every((reference) => reference === references[0]);
  const body = isUniform ? [options, ...data] : [
    "[Version] 2.0",
    options,
    `[Number of Ports] ${references.length}`,
    ...references.length === 2 ? ["[Two-Port Data Order] 21_12"] : [],
    `[Number of Frequencies] ${frequencies.length}`,
    "[Reference]",
    // On a line of their own, since older versions of scikit-rf drop the first one otherwise.
    references.join(" "),
    "[Network Data]",
    ...data,
    "[End]",
  ];
  return [...comments.map(commentLine), ...body, ""].join("\n");
}
