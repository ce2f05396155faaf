import type { Matrix } from "../../linalg/dense.ts";
import type { ProgramBuilder, Scaled, Value } from "./program.ts";

/** Rounds to the fraction that a computed coefficient stands for, if it is a simple one. */
export function snap(value: number): number {
  let [numerator, denominator, lastNumerator, lastDenominator] = [1, 0, 0, 1];
  for (let rest = Math.abs(value); denominator < 1e4; rest = 1 / (rest % 1)) {
    const whole = Math.floor(rest);
    [numerator, lastNumerator] = [whole * numerator + lastNumerator, numerator];
    [denominator, lastDenominator] = [whole * denominator + lastDenominator, denominator];
    const fraction = Math.sign(value) * numerator / denominator;
    if (Math.abs(fraction - value) <= 1e-13 * Math.abs(value)) return fraction;
  }
  return value;
}

type Row = Map<Value, number>;

/** The pair x + ratio · y that most rows share, or nothing if no two rows share one. */
function commonestPair(
  rows: Row[],
): { x: Value; y: Value; ratio: number; rows: Row[] } | undefined {
  const pairs = new Map<string, { x: Value; y: Value; ratio: number; rows: Row[] }>();
  for (const row of rows) {
    for (const [x, a] of row) {
      for (const [y, b] of row) {
        if (x >= y) continue;
        const key = `${x} ${y} ${Math.fround(b / a)}`;
        const pair = pairs.get(key) ?? { x, y, ratio: b / a, rows: [] };
        if (Math.abs(b / a / pair.ratio - 1) > 1e-13) continue;
        pair.rows.push(row);
        pairs.set(key, pair);
      }
    }
  }
  // Among equals a plain sum or difference is best: it needs no constant in a register.
  const merit = (pair: { ratio: number; rows: Row[] }) =>
    pair.rows.length + (Math.abs(snap(pair.ratio)) === 1 ? 0.5 : 0);
  return [...pairs.values()].filter((pair) => pair.rows.length > 1)
    .reduce<ReturnType<typeof commonestPair>>(
      (best, pair) => best && merit(best) >= merit(pair) ? best : pair,
      undefined,
    );
}

/** Emits matrix · inputs, computing once each weighted pair that several rows have in common. */
export function applyMatrix(builder: ProgramBuilder, matrix: Matrix, inputs: Value[]): Value[] {
  const add = (row: Row, value: Value, weight: number) =>
    row.set(value, (row.get(value) ?? 0) + weight);
  const rows = matrix.map((entries) => {
    const row: Row = new Map();
    entries.forEach((entry, j) => entry === 0 || add(row, inputs[j], entry));
    return row;
  });
  for (let pair = commonestPair(rows); pair; pair = commonestPair(rows)) {
    const { x, y, ratio } = pair;
    const [lead, other, weight] = Math.abs(snap(ratio)) >= 1 ? [x, y, ratio] : [y, x, 1 / ratio];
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
