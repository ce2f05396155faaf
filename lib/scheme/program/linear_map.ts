import { remembered } from "../../base/remembered.ts";
import type { Matrix } from "../../linalg/dense.ts";
import type { ProgramBuilder, Scaled, Value } from "./program.ts";

const LARGEST_DENOMINATOR = 1e4;
const ROUNDING = 1e-13;

/** Rounds to the fraction that a computed coefficient stands for, if it is a simple one. */
export function snap(value: number): number {
  // The last two convergents of the continued fraction.
  let earlier = { numerator: 0, denominator: 1 };
  let latest = { numerator: 1, denominator: 0 };
  for (
    let rest = Math.abs(value);
    latest.denominator < LARGEST_DENOMINATOR;
    rest = 1 / (rest % 1)
  ) {
    const whole = Math.floor(rest);
    const numerator = whole * latest.numerator + earlier.numerator;
    const denominator = whole * latest.denominator + earlier.denominator;
    const fraction = Math.sign(value) * numerator / denominator;
    if (Math.abs(fraction - value) <= ROUNDING * Math.abs(value)) return fraction;
    earlier = latest;
    latest = { numerator, denominator };
  }
  return value;
}

/** A linear combination: the coefficient of each term. Terms are the columns, and then the pairs. */
type Row = Map<number, number>;

/** x + ratio · y, and the rows that hold a multiple of it. */
interface Pair {
  x: number;
  y: number;
  ratio: number;
  rows: Row[];
}

/** Among pairs in equally many rows a plain sum or difference is best: it needs no constant. */
const PLAIN_BONUS = 0.5;

/** The pair that most rows share, or nothing if no two rows share one. */
function commonestPair(rows: Row[]): Pair | undefined {
  const rowsWith: Row[][] = [];
  for (const row of rows) {
    for (const term of row.keys()) {
      rowsWith[term] ??= [];
      rowsWith[term].push(row);
    }
  }
  let best: Pair | undefined;
  let bestMerit = 1 + PLAIN_BONUS;
  const mayWin = ({ length }: Row[]) => length + PLAIN_BONUS > bestMerit;
  for (const row of rows) {
    const terms = Array.from(row.keys()).filter((term) => mayWin(rowsWith[term]));
    for (const x of terms) {
      for (const y of terms) {
        if (x >= y) continue;
        const ratio = row.get(y)! / row.get(x)!;
        const sharing = rowsWith[x].filter((other) =>
          other.has(y) && Math.abs(other.get(y)! / other.get(x)! / ratio - 1) <= ROUNDING
        );
        if (!mayWin(sharing)) continue;
        const merit = sharing.length + (Math.abs(snap(ratio)) === 1 ? PLAIN_BONUS : 0);
        if (merit <= bestMerit) continue;
        best = { x, y, ratio, rows: sharing };
        bestMerit = merit;
      }
    }
  }
  return best;
}

/** A matrix as combinations of terms: first the pairs that rows share, and then its rows. */
function factorise(matrix: Matrix, columns: number): { pairs: Scaled[][]; rows: Scaled[][] } {
  const rows = matrix.map((entries): Row =>
    new Map([...entries.entries()].filter(([, entry]) => entry !== 0))
  );
  const pairs: Scaled[][] = [];
  for (let pair = commonestPair(rows); pair; pair = commonestPair(rows)) {
    const { x, y, ratio } = pair;
    const leadsWithX = Math.abs(snap(ratio)) >= 1;
    const lead = leadsWithX ? x : y;
    for (const row of pair.rows) {
      row.set(columns + pairs.length, row.get(lead)!);
      row.delete(x);
      row.delete(y);
    }
    pairs.push([[1, lead], leadsWithX ? [snap(ratio), y] : [snap(1 / ratio), x]]);
  }
  const listed = (row: Row) => [...row].map(([term, weight]): Scaled => [snap(weight), term]);
  return { pairs, rows: rows.map(listed) };
}

/** By the matrix's entries. An element's programs apply the same few matrices again and again. */
const factorisations = new Map<string, ReturnType<typeof factorise>>();

/** Emits matrix · inputs, computing once each weighted pair that several rows have in common. */
export function applyMatrix(builder: ProgramBuilder, matrix: Matrix, inputs: Value[]): Value[] {
  const key = JSON.stringify([inputs.length, matrix]);
  const { pairs, rows } = remembered(factorisations, key, () => factorise(matrix, inputs.length));
  const values = [...inputs];
  const emit = (terms: Scaled[]) =>
    builder.combine(terms.map(([weight, term]) => [weight, values[term]]));
  for (const pair of pairs) values.push(emit(pair));
  return rows.map(emit);
}
