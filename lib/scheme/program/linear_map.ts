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

/** A linear combination: the coefficient of each value. */
type Row = Map<Value, number>;

/** x + ratio · y, and the rows that hold a multiple of it. */
interface Pair {
  x: Value;
  y: Value;
  ratio: number;
  rows: Row[];
}

/** Among pairs in equally many rows a plain sum or difference is best: it needs no constant. */
function merit({ ratio, rows }: Pair): number {
  return rows.length + (Math.abs(snap(ratio)) === 1 ? 0.5 : 0);
}

/** More than the values of any program, so that two of them make one number. */
const VALUE_RANGE = 2 ** 15;

/** Lists a row with the pair of its ratio among those of the same two values, if there is one. */
function joinPair(alike: Pair[], ratio: number, row: Row): boolean {
  for (let k = 0; k < alike.length; k++) {
    if (Math.fround(alike[k].ratio) !== Math.fround(ratio)) continue;
    if (Math.abs(ratio / alike[k].ratio - 1) <= ROUNDING) alike[k].rows.push(row);
    return true;
  }
  return false;
}

/** Adds a row's pairs to the list of all, and to those of their two values. */
function listPairs(row: Row, pairs: Pair[], byValues: Map<number, Pair[]>): void {
  const values = Array.from(row.keys());
  const weights = new Float64Array(row.values());
  for (let i = 0; i < values.length; i++) {
    for (let j = 0; j < values.length; j++) {
      const x = values[i];
      const y = values[j];
      if (x >= y) continue;
      const ratio = weights[j] / weights[i];
      const alike = byValues.get(VALUE_RANGE * x + y);
      if (alike && joinPair(alike, ratio, row)) continue;
      const pair = { x, y, ratio, rows: [row] };
      if (alike) alike.push(pair);
      else byValues.set(VALUE_RANGE * x + y, [pair]);
      pairs.push(pair);
    }
  }
}

/** The pair that most rows share, or nothing if no two rows share one. */
function commonestPair(rows: Row[]): Pair | undefined {
  const pairs: Pair[] = [];
  const byValues = new Map<number, Pair[]>();
  for (const row of rows) listPairs(row, pairs, byValues);
  const shared = pairs.filter((pair) => pair.rows.length > 1);
  if (shared.length === 0) return undefined;
  return shared.reduce((best, pair) => merit(pair) > merit(best) ? pair : best);
}

/** Emits matrix · inputs, computing once each weighted pair that several rows have in common. */
export function applyMatrix(builder: ProgramBuilder, matrix: Matrix, inputs: Value[]): Value[] {
  const add = (row: Row, value: Value, weight: number) =>
    row.set(value, (row.get(value) ?? 0) + weight);
  const rows = matrix.map((entries) => {
    const row: Row = new Map();
    entries.forEach((entry, j) => {
      if (entry !== 0) add(row, inputs[j], entry);
    });
    return row;
  });
  for (let pair = commonestPair(rows); pair; pair = commonestPair(rows)) {
    const { x, y, ratio } = pair;
    const leadsWithX = Math.abs(snap(ratio)) >= 1;
    const lead = leadsWithX ? x : y;
    const other = leadsWithX ? y : x;
    const weight = leadsWithX ? ratio : 1 / ratio;
    const shared = builder.combine([[1, lead], [snap(weight), other]]);
    for (const row of pair.rows) {
      const coefficient = row.get(lead) ?? 0;
      row.delete(x);
      row.delete(y);
      add(row, shared, coefficient);
    }
  }
  return rows.map((row) =>
    builder.combine([...row].map(([value, coefficient]): Scaled => [snap(coefficient), value]))
  );
}
