import { RunError } from "../base/errors.ts";
import type { Complex } from "./complex.ts";
import type { ComplexVector } from "./complex_qr.ts";

const MAX_SWEEPS = 300;

type Range = [first: number, last: number];

/** Pair i is the entry number `first + i * stride` and the one that is `apart` beyond it. */
interface Pairs {
  first: number;
  count: number;
  stride: number;
  apart: number;
}

/** A square complex matrix by rows, under unitary similarity transformations. */
class Matrix {
  readonly size: number;
  /** [size × size × 2] */
  readonly #entries: Float64Array;

  constructor(rows: ComplexVector[]) {
    this.size = rows.length;
    this.#entries = new Float64Array(2 * this.size ** 2);
    rows.forEach((row, i) => this.#entries.set(row, 2 * i * this.size));
  }

  get(row: number, column: number): Complex {
    const at = 2 * (row * this.size + column);
    return { re: this.#entries[at], im: this.#entries[at + 1] };
  }

  magnitude(row: number, column: number): number {
    const at = 2 * (row * this.size + column);
    return Math.abs(this.#entries[at]) + Math.abs(this.#entries[at + 1]);
  }

  /**
   * Applies the rotation that takes (x, y) to (r, 0) to rows k and k + 1 within `columns`, and
   * its adjoint to columns k and k + 1 within `rows`.
   */
  rotate(k: number, x: Complex, y: Complex, columns: Range, rows: Range): void {
    const lengthX = Math.sqrt(x.re * x.re + x.im * x.im);
    const length = Math.sqrt(lengthX * lengthX + y.re * y.re + y.im * y.im);
    if (length === 0) return;
    const phaseRe = lengthX > 0 ? x.re / lengthX : 1;
    const phaseIm = lengthX > 0 ? x.im / lengthX : 0;
    const cosine = lengthX / length;
    const re = (phaseRe * y.re + phaseIm * y.im) / length;
    const im = (phaseIm * y.re - phaseRe * y.im) / length;
    const [left, right] = columns;
    const [top, bottom] = rows;
    const { size } = this;
    const alongRows = { first: k * size + left, count: right - left + 1, stride: 1, apart: size };
    const alongColumns = { first: top * size + k, count: bottom - top + 1, stride: size, apart: 1 };
    this.#mix(alongRows, cosine, re, im);
    this.#mix(alongColumns, cosine, re, -im);
  }

  /** Multiplies each pair by the unitary matrix [[c, s], [−conj(s), c]]. */
  #mix({ first, count, stride, apart }: Pairs, c: number, sRe: number, sIm: number): void {
    const entries = this.#entries;
    for (let i = 0; i < count; i++) {
      const p = 2 * (first + i * stride);
      const q = p + 2 * apart;
      const uRe = entries[p];
      const uIm = entries[p + 1];
      const vRe = entries[q];
      const vIm = entries[q + 1];
      entries[p] = c * uRe + sRe * vRe - sIm * vIm;
      entries[p + 1] = c * uIm + sRe * vIm + sIm * vRe;
      entries[q] = c * vRe - sRe * uRe - sIm * uIm;
      entries[q + 1] = c * vIm - sRe * uIm + sIm * uRe;
    }
  }
}

/** The eigenvalue of the trailing 2×2 block that is nearer to its last entry. */
function wilkinsonShift(h: Matrix, last: number): Complex {
  const a = h.get(last - 1, last - 1);
  const b = h.get(last - 1, last);
  const c = h.get(last, last - 1);
  const d = h.get(last, last);
  const re = (a.re - d.re) / 2;
  const im = (a.im - d.im) / 2;
  const squareRe = re * re - im * im + b.re * c.re - b.im * c.im;
  const squareIm = 2 * re * im + b.re * c.im + b.im * c.re;
  const radius = Math.sqrt(Math.hypot(squareRe, squareIm));
  const angle = Math.atan2(squareIm, squareRe) / 2;
  const rootRe = radius * Math.cos(angle);
  const rootIm = radius * Math.sin(angle);
  const sign = re * rootRe + im * rootIm > 0 ? -1 : 1;
  return { re: d.re + re + sign * rootRe, im: d.im + im + sign * rootIm };
}

/** One implicit QR step on the Hessenberg block from `first` to `last`. */
function sweep(h: Matrix, first: number, last: number, shift: Complex): void {
  const corner = h.get(first, first);
  for (let k = first; k < last; k++) {
    const column = Math.max(first, k - 1);
    const x = k > first ? h.get(k, column) : { re: corner.re - shift.re, im: corner.im - shift.im };
    h.rotate(k, x, h.get(k + 1, column), [column, last], [first, Math.min(k + 2, last)]);
  }
}

/** The eigenvalues of a general complex matrix, by the shifted QR algorithm. */
export function complexEigenvalues(rows: ComplexVector[]): Complex[] {
  const h = new Matrix(rows);
  const end = h.size - 1;
  // Reduce to Hessenberg form.
  for (let column = 0; column < end - 1; column++) {
    for (let k = end - 1; k > column; k--) {
      h.rotate(k, h.get(k, column), h.get(k + 1, column), [column, end], [0, end]);
    }
  }
  const negligible = Number.EPSILON * Math.max(...rows.map((row) => Math.hypot(...row)));
  const values: Complex[] = [];
  let last = end;
  let sweeps = 0;
  while (last >= 0) {
    let first = last;
    while (first > 0 && h.magnitude(first, first - 1) > negligible) first--;
    if (first === last) {
      values.push(h.get(last, last));
      last--;
      sweeps = 0;
      continue;
    }
    sweeps++;
    if (sweeps > MAX_SWEEPS) throw new RunError("The QR algorithm for eigenvalues stalled.");
    const shift = wilkinsonShift(h, last);
    // A spectrum that is symmetric about the shift, such as a permutation's, needs a nudge.
    if (sweeps % 10 === 0) shift.re += 0.75 * h.magnitude(last, last - 1);
    sweep(h, first, last, shift);
  }
  return values;
}
