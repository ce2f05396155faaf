/** Finds where two results of one case differ. */
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { type Cell, readTable, type Row, type Table } from "../formats/csv.ts";
import { listFolder } from "../base/files.ts";
import type { RunRecord } from "./record.ts";

/** An error this small is rounding noise, and so is the order that is taken from it. */
const NOISE = 1e-9;

/** By table. Where a pattern has equal peaks or a flat one, rounding decides which direction is named. */
const UNSTABLE_COLUMNS: Record<string, string[]> = { radiation: ["theta", "phi"] };

export interface StoredResult {
  folder: string;
  record: RunRecord;
}

export interface Comparison {
  /** How many values were compared. */
  compared: number;
  /** The largest relative difference among them. */
  largest: number;
  drifts: string[];
  /** The reference's rows of levels that the result was not asked to compute. */
  skipped: number;
}

const isByLevel = ({ columns }: Table) => columns.includes("element") && columns.includes("level");
/** The rows of a sweep also have a value. */
const curveKey = (row: Row) => "value" in row ? `${row.value}: ${row.element}` : `${row.element}`;
const levelKey = (row: Row) => `${curveKey(row)}, level ${row.level}`;

/** The relative difference of two cells; infinite if they are not even alike. */
function difference(found: Cell | undefined, expected: Cell, scale: number): number {
  if (found === expected) return 0;
  if (typeof found !== "number" || typeof expected !== "number") return Infinity;
  const relative = Math.abs(found - expected) / scale;
  return Number.isNaN(relative) ? Infinity : relative;
}

/**
 * Rows of a study, matched by element and level, each value against its own size. A row that the
 * result was not asked to compute gives `undefined`.
 */
function* levelDifferences(table: Table, reference: Table, record: RunRecord) {
  const coarser = ({ rows }: Table, row: Row) =>
    rows.findLast((r) => curveKey(r) === curveKey(row) && Number(r.level) < Number(row.level))
      ?.level;
  const isNoise = (cell: Cell) => typeof cell === "number" && Math.abs(cell) < NOISE;
  for (const expected of reference.rows) {
    const where = levelKey(expected);
    const found = table.rows.find((row) => levelKey(row) === where);
    if (!found && !record.runs.some((run) => run.id === where || run.id.endsWith(` = ${where}`))) {
      yield undefined;
      continue;
    }
    for (const column of reference.columns) {
      const error = column.replace(/_eoc$/, "");
      if (found && isNoise(expected[error]) && isNoise(found[error])) continue;
      // An order that is taken from another coarser level is another quantity.
      if (found && column !== error && coarser(table, found) !== coarser(reference, expected)) {
        continue;
      }
      const pair = { where, column, found: found?.[column], expected: expected[column] };
      yield { ...pair, scale: Math.abs(Number(pair.expected)) };
    }
  }
}

/** Rows in order, each value against the largest of its column: a signal passes through zero. */
function* signalDifferences(table: Table, reference: Table) {
  const counts = { found: table.rows.length, expected: reference.rows.length };
  if (counts.found !== counts.expected) {
    yield { where: "the whole table", column: "the number of rows", ...counts, scale: 0 };
    return;
  }
  for (const column of reference.columns) {
    if (UNSTABLE_COLUMNS[reference.name]?.includes(column)) continue;
    const sizes = reference.rows.map((row) => Math.abs(Number(row[column])));
    const scale = sizes.filter(Number.isFinite).reduce((a, b) => Math.max(a, b), 0);
    for (const [i, row] of reference.rows.entries()) {
      const found = table.rows[i][column];
      yield { where: `row ${i + 1}`, column, found, expected: row[column], scale };
    }
  }
}

/** Whether two results are of the same case, whatever was expected of each. */
export function isSameCase(a: Pick<RunRecord, "case">, b: Pick<RunRecord, "case">): boolean {
  const computed = ({ $schema: _, expect: _expect, ...keys }: RunRecord["case"]) => keys;
  return isDeepStrictEqual(computed(a.case), computed(b.case));
}

/** Compares every CSV file of the reference with the result's, to a relative tolerance. */
export async function compareResults(
  result: StoredResult,
  reference: StoredResult,
  tolerance: number,
): Promise<Comparison> {
  const comparison: Comparison = { compared: 0, largest: 0, drifts: [], skipped: 0 };
  const tablesIn = async (folder: string) =>
    (await listFolder(folder)).map(({ name }) => name).filter((name) => name.endsWith(".csv"));
  const present = await tablesIn(result.folder);
  for (const file of await tablesIn(reference.folder)) {
    if (!present.includes(file)) {
      comparison.drifts.push(`${file} is missing`);
      continue;
    }
    const table = await readTable(join(result.folder, file));
    const expectedTable = await readTable(join(reference.folder, file));
    const pairs = isByLevel(expectedTable)
      ? levelDifferences(table, expectedTable, result.record)
      : signalDifferences(table, expectedTable);
    for (const pair of pairs) {
      if (!pair) {
        comparison.skipped++;
        continue;
      }
      const { where, column, found, expected, scale } = pair;
      const relative = difference(found, expected, scale);
      comparison.compared++;
      comparison.largest = Math.max(comparison.largest, relative);
      if (relative <= tolerance) continue;
      const values = `${found ?? "missing"}, and ${expected ?? "missing"} in the reference`;
      comparison.drifts.push(`${file}, ${where}: ${column} is ${values}`);
    }
  }
  if (comparison.compared === 0) comparison.drifts.push("no value is in both results");
  return comparison;
}
