/** Pairs the values of two tables, for a comparison. */
import type { Cell, Row, Table } from "../formats/csv.ts";

/** An error this small is rounding noise, and so is the order that is taken from it. */
const NOISE = 1e-9;

/**
 * Where a pattern has equal peaks, rounding decides which direction is named, and so what is
 * co-polar. It also decides the minor axis of a linear field, which the circular parts hold anyway.
 */
const OF_POLARISATION = ["directivity_co", "directivity_cross", "axial_ratio"];
const UNSTABLE = new Map([
  ["radiation", ["theta", "phi", "tilt", ...OF_POLARISATION]],
  ["far_field", OF_POLARISATION],
]);

const isUnstable = ({ name }: Table, column: string) =>
  column === "seconds" || UNSTABLE.get(name.replace(/^sweep_/, ""))?.includes(column);

export interface Pair {
  where: string;
  column: string;
  found: Cell;
  expected: Cell;
  /** What their difference is relative to. */
  scale: number;
}

export const isByLevel = ({ columns }: Table) =>
  columns.includes("element") && columns.includes("level");
/** The rows of a sweep also have a value. */
const curveKey = (row: Row) => "value" in row ? `${row.value}: ${row.element}` : `${row.element}`;
export const levelKey = (row: Row) => `${curveKey(row)}, level ${row.level}`;

/** The relative difference of two cells; infinite if they are not even alike. */
export function difference({ found, expected, scale }: Pair): number {
  if (found === expected || Object.is(found, expected)) return 0;
  if (typeof found !== "number" || typeof expected !== "number") return Infinity;
  const relative = Math.abs(found - expected) / scale;
  return Number.isNaN(relative) ? Infinity : relative;
}

/** The rows that two studies share, matched by element and level, each value against its own size. */
export function* levelPairs(table: Table, reference: Table, columns: string[]): Iterable<Pair> {
  const coarser = ({ rows }: Table, row: Row) =>
    rows.findLast((r) => curveKey(r) === curveKey(row) && Number(r.level) < Number(row.level))
      ?.level;
  const isNoise = (cell: Cell) => typeof cell === "number" && Math.abs(cell) < NOISE;
  for (const expected of reference.rows) {
    const where = levelKey(expected);
    const found = table.rows.find((row) => levelKey(row) === where);
    if (!found) continue;
    for (const column of columns) {
      const error = column.replace(/_eoc$/, "");
      if (isNoise(expected[error]) && isNoise(found[error])) continue;
      // An order that is taken from another coarser level is another quantity.
      if (column !== error && coarser(table, found) !== coarser(reference, expected)) continue;
      const scale = Math.abs(Number(expected[column]));
      yield { where, column, found: found[column], expected: expected[column], scale };
    }
  }
}

/** Rows in order, each value against the largest of its column: a signal passes through zero. */
export function* signalPairs(table: Table, reference: Table, columns: string[]): Iterable<Pair> {
  const counts = { found: table.rows.length, expected: reference.rows.length };
  if (counts.found !== counts.expected) {
    yield { where: "the whole table", column: "the number of rows", ...counts, scale: 0 };
    return;
  }
  for (const column of columns) {
    if (isUnstable(reference, column)) continue;
    const sizes = reference.rows.map((row) => Math.abs(Number(row[column])));
    const scale = sizes.filter(Number.isFinite).reduce((a, b) => Math.max(a, b), 0);
    for (const [i, row] of reference.rows.entries()) {
      const found = table.rows[i][column];
      yield { where: `row ${i + 1}`, column, found, expected: row[column], scale };
    }
  }
}
