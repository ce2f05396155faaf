/** Solves with complex symmetric combinations of a few real sparse matrices, by L D Lᵀ. */
import { analyse } from "./cholesky.ts";
import { sparseSum } from "./combinations.ts";
import type { Complex } from "./complex.ts";
import { splitOf, type SplitVector } from "./complex_arrays.ts";
import type { SparseMatrix } from "./sparse.ts";

const zeros = (length: number) => splitOf(new Float64Array(length));

/** It does not pivot, so the numbering must keep the leading blocks regular. */
export class SymmetricFamily {
  readonly #terms: readonly SparseMatrix[];
  /** [size + 1] and [entries] The columns of L, without its unit diagonal. */
  readonly #columnStart: Int32Array;
  readonly #rows: Int32Array;
  /** [size][its entries] The columns that each row of L has, ascending. */
  readonly #columnsOf: Int32Array[] = [];

  constructor(terms: readonly SparseMatrix[]) {
    const pattern = terms.reduce((sum, term) => sparseSum(sum, 1, term));
    const { parent, columnStart } = analyse(pattern);
    this.#terms = terms;
    this.#columnStart = columnStart;
    this.#rows = new Int32Array(columnStart[pattern.rows]);
    const next = columnStart.slice();
    const lastRow = new Int32Array(pattern.rows).fill(-1);
    for (let row = 0; row < pattern.rows; row++) {
      const found: number[] = [];
      for (
        const first of pattern.columns.subarray(pattern.rowStart[row], pattern.rowStart[row + 1])
      ) {
        for (let node = first; node < row && lastRow[node] !== row; node = parent[node]) {
          lastRow[node] = row;
          found.push(node);
          this.#rows[next[node]] = row;
          next[node]++;
        }
      }
      this.#columnsOf.push(Int32Array.from(found).sort());
    }
  }

  /** Adds a row of the lower triangle to `out`. */
  #addRow(weights: readonly Complex[], row: number, out: SplitVector): void {
    this.#terms.forEach(({ rowStart, columns, values }, k) => {
      const { re, im } = weights[k];
      for (let at = rowStart[row]; at < rowStart[row + 1] && columns[at] <= row; at++) {
        out.re[columns[at]] += re * values[at];
        out.im[columns[at]] += im * values[at];
      }
    });
  }

  /** x −= (re + i im) times the entries of L from `first` to before `end`. */
  #eliminate(
    x: SplitVector,
    lower: SplitVector,
    first: number,
    end: number,
    re: number,
    im: number,
  ) {
    const rows = this.#rows;
    const { re: xRe, im: xIm } = x;
    const { re: lowerRe, im: lowerIm } = lower;
    for (let at = first; at < end; at++) {
      const row = rows[at];
      xRe[row] -= lowerRe[at] * re - lowerIm[at] * im;
      xIm[row] -= lowerRe[at] * im + lowerIm[at] * re;
    }
  }

  /** The entries of L, and those of D⁻¹. */
  #factorise(weights: readonly Complex[]) {
    const size = this.#columnsOf.length;
    const start = this.#columnStart;
    const next = start.slice();
    const [lower, inverse, work] = [this.#rows.length, size, size].map(zeros);
    for (let row = 0; row < size; row++) {
      this.#addRow(weights, row, work);
      for (const column of this.#columnsOf[row]) {
        const re = work.re[column];
        const im = work.im[column];
        const at = next[column];
        next[column]++;
        lower.re[at] = re * inverse.re[column] - im * inverse.im[column];
        lower.im[at] = re * inverse.im[column] + im * inverse.re[column];
        // The new entry is the column's last, and updates the pivot.
        this.#eliminate(work, lower, start[column], at + 1, re, im);
        work.re[column] = 0;
        work.im[column] = 0;
      }
      const square = work.re[row] ** 2 + work.im[row] ** 2;
      inverse.re[row] = work.re[row] / square;
      inverse.im[row] = -work.im[row] / square;
      work.re[row] = 0;
      work.im[row] = 0;
    }
    return { lower, inverse };
  }

  /** The map that overwrites x with (Σ weights[k] · terms[k])⁻¹ x. */
  inverseOf(weights: readonly Complex[]): (x: SplitVector) => void {
    const { lower, inverse } = this.#factorise(weights);
    const start = this.#columnStart;
    const rows = this.#rows;
    return (x) => {
      for (let column = 0; column < x.re.length; column++) {
        this.#eliminate(x, lower, start[column], start[column + 1], x.re[column], x.im[column]);
      }
      for (let column = x.re.length - 1; column >= 0; column--) {
        let re = x.re[column] * inverse.re[column] - x.im[column] * inverse.im[column];
        let im = x.re[column] * inverse.im[column] + x.im[column] * inverse.re[column];
        for (let at = start[column]; at < start[column + 1]; at++) {
          re -= lower.re[at] * x.re[rows[at]] - lower.im[at] * x.im[rows[at]];
          im -= lower.re[at] * x.im[rows[at]] + lower.im[at] * x.re[rows[at]];
        }
        x.re[column] = re;
        x.im[column] = im;
      }
    };
  }
}
