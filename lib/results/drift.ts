/**
 * Finds where two results of one case differ. Whatever only one of them has is a drift, unless the
 * other has a reason to lack it. Then it is a gap, which is named.
 */
import { basename, join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { readTable, type Table } from "../formats/csv.ts";
import { exists, listFolder } from "../base/files.ts";
import { driftsOfBars, driftsOfPasses, hasOtherPasses, isPassTable } from "./pass_drift.ts";
import type { RunRecord } from "./record.ts";
import { difference, isByLevel, levelKey, levelPairs, signalPairs } from "./table_drift.ts";
import { describeVerdict } from "./verdict.ts";

/** The committed results leave this table out: the energy watches the same field in fewer rows. */
export const BULKY_TABLE = "probes.csv";
/** The tables that are too long for `run.json`, which lists the others. */
const SERIES = [BULKY_TABLE, "energy.csv"];
/** The keys of a case that change no number. */
const DESCRIPTIVE_KEYS = ["$schema", "title", "expect", "paper"];

export interface StoredResult {
  folder: string;
  record: RunRecord;
  /** Whether it is a copy for keeping, which need not have the bulky table. */
  isTrimmed?: boolean;
}

/** What only one side has, for a reason. */
export interface Gap {
  text: string;
  /** The level that the other side was not asked to compute. */
  level?: number;
}

export interface Comparison {
  /** How many values were compared. */
  compared: number;
  /** The largest relative difference among them. */
  largest: number;
  drifts: string[];
  gaps: Gap[];
  /** Whether the two have refined other meshes, so that they were held to their error bars. */
  isByBars: boolean;
  /** Whether the same shapes have got other meshes, and no bars, so that the claims were held. */
  isByClaims: boolean;
}

/** `isOlder` says that an earlier release wrote it than wrote the other side. */
type Side = StoredResult & { name: string; isOlder: boolean };

export const isOlderRelease = (a: RunRecord, b: RunRecord) =>
  a.version.localeCompare(b.version, "en", { numeric: true }) < 0;

/** The keys and the files in which the cases of two results differ, whichever levels each has run. */
export function differingInputs(a: RunRecord, b: RunRecord): string[] {
  const computed = ({ case: keys }: RunRecord): Record<string, unknown> => ({
    ...keys,
    meshes: { ...keys.meshes as object, levels: [] },
  });
  const [own, other] = [a, b].map(computed);
  const keys = Object.keys({ ...own, ...other })
    .filter((key) => !DESCRIPTIVE_KEYS.includes(key) && !isDeepStrictEqual(own[key], other[key]));
  const files = Object.keys(a.inputs)
    .filter((name) => name !== "(case)" && name in b.inputs && a.inputs[name] !== b.inputs[name]);
  return [...keys.map((key) => `"${key}"`), ...files];
}

const recordedTable = ({ record }: StoredResult, file: string) =>
  record.tables.find(({ name }) => `${name}.csv` === file);

/** Those that a result says it has, and its series. A sweep has these in a folder for each value. */
async function tableFiles({ folder, record }: StoredResult): Promise<string[]> {
  const files = record.tables.map(({ name }) => `${name}.csv`);
  const values = record.tables.find(({ name }) => name === "sweep")?.rows ?? [];
  for (const place of ["", ...values.map((row) => `${basename(String(row.folder))}/`)]) {
    for (const name of SERIES) {
      if (await exists(join(folder, place, name))) files.push(place + name);
    }
  }
  return files;
}

/** Also those that it has lost: its table and its record must both be without a level. */
function levelsRun(side: Side, file: string, table: Table): Set<unknown> {
  const { rows = [] } = recordedTable(side, file) ?? {};
  const runs = side.record.runs.map(({ values }) => values);
  return new Set([...table.rows, ...rows, ...runs].map(({ level }) => level));
}

/** Notes the columns and rows that `side` lacks, of the other side's table and of its own record. */
function noteLacks(found: Comparison, file: string, side: Side, table: Table, other: Table): void {
  const recorded = recordedTable(side, file);
  const filled = other.columns.filter((column) => other.rows.some((row) => row[column] !== null));
  for (const column of new Set([...filled, ...recorded?.columns ?? []])) {
    if (table.columns.includes(column)) continue;
    const mayBeNew = recorded !== undefined && !recorded.columns.includes(column);
    noteLack(found, `the column ${column} of ${file}`, side, mayBeNew);
  }
  if (recorded && recorded.rows.length !== table.rows.length) {
    const counts = `${table.rows.length} rows, and ${recorded.rows.length} in its run.json`;
    found.drifts.push(`${file} of ${side.name} has ${counts}`);
  }
  if (!isByLevel(table) || !isByLevel(other)) return;
  const levels = levelsRun(side, file, table);
  const keys = new Set(table.rows.map(levelKey));
  const lacking = other.rows.filter((row) => !keys.has(levelKey(row)));
  for (const [level, rows] of Map.groupBy(lacking, (row) => Number(row.level))) {
    if (levels.has(level)) {
      rows.forEach((row) => noteLack(found, `${file}, ${levelKey(row)}`, side));
    } else found.gaps.push({ text: `level ${level}, which ${side.name} did not run`, level });
  }
}

/** `mayBeNew` says that nothing shows that the side ever had it. */
function noteLack(found: Comparison, what: string, side: Side, mayBeNew = false): void {
  if (mayBeNew && side.isOlder) {
    const text = `${what}, which ${side.name}, of release ${side.record.version}, does not have`;
    found.gaps.push({ text });
  } else {
    found.drifts.push(`${what} is missing from ${side.name}`);
  }
}

/** A side's table, unless it lacks it. */
async function readSide(found: Comparison, file: string, side: Side): Promise<Table | undefined> {
  const path = join(side.folder, file);
  if (await exists(path)) return readTable(path);
  if (side.isTrimmed && basename(file) === BULKY_TABLE) return;
  noteLack(found, file, side, !recordedTable(side, file) && !SERIES.includes(file));
}

function holdToBars(found: Comparison, file: string, own: Table, other: Table, record: RunRecord) {
  const note = (drift: string) => found.drifts.push(`${file}, ${drift}`);
  if (isPassTable(own.name, "passes")) driftsOfPasses(own.rows, other.rows, record).forEach(note);
  if (!isPassTable(own.name, "bars")) return;
  driftsOfBars(own.rows, other.rows).forEach(note);
  found.compared += own.rows.length;
}

/** Another Gmsh meshes the same shapes in another way. A sweep has a mesh for each value. */
function hasOtherMeshOfShapes(record: RunRecord, reference: RunRecord): boolean {
  const differing = differingInputs(record, reference);
  return differing.length > 0 && differing.every((name) => name.startsWith("mesh.shapes"));
}

/** Each claim that the reference has passed must be there with the same range, and pass. */
function holdToClaims(found: Comparison, record: RunRecord, reference: RunRecord): void {
  for (const [i, expected] of reference.verdicts.entries()) {
    if (expected.status !== "pass") continue;
    const own = record.verdicts.at(i);
    const isSame = own?.subject === expected.subject &&
      isDeepStrictEqual(own.between, expected.between);
    found.compared += expected.checks.length;
    if (!isSame) found.drifts.push(`the claim on ${expected.subject} is missing from the result`);
    else if (own.status !== "pass") found.drifts.push(describeVerdict(own));
  }
  if (found.compared === 0) {
    found.drifts.push("the meshes differ, and no claim can take the place of the values");
  }
}

/** Compares every table of either side, to a relative tolerance. */
export async function compareResults(
  result: StoredResult,
  reference: StoredResult,
  tolerance: number,
): Promise<Comparison> {
  const sideOf = (name: string, own: StoredResult, other: StoredResult): Side => {
    return { ...own, name, isOlder: isOlderRelease(own.record, other.record) };
  };
  const resultSide = sideOf("the result", result, reference);
  const referenceSide = sideOf("the reference", reference, result);
  const isByBars = hasOtherPasses(result.record, reference.record);
  const isByClaims = !isByBars && hasOtherMeshOfShapes(result.record, reference.record);
  const comparison: Comparison = {
    compared: 0,
    largest: 0,
    drifts: [],
    gaps: [],
    isByBars,
    isByClaims,
  };
  const files = new Set([
    ...(await listFolder(reference.folder)).map(({ name }) => name),
    ...await tableFiles(reference),
    ...await tableFiles(result),
  ].filter((name) => name.endsWith(".csv")));
  for (const file of files) {
    const table = await readSide(comparison, file, resultSide);
    const expectedTable = await readSide(comparison, file, referenceSide);
    if (!table || !expectedTable) continue;
    noteLacks(comparison, file, resultSide, table, expectedTable);
    noteLacks(comparison, file, referenceSide, expectedTable, table);
    if (isByBars) holdToBars(comparison, file, table, expectedTable, reference.record);
    if (isByBars || isByClaims) continue;
    const columns = expectedTable.columns.filter((column) => table.columns.includes(column));
    const pairs = isByLevel(expectedTable) ? levelPairs : signalPairs;
    for (const pair of pairs(table, expectedTable, columns)) {
      const relative = difference(pair);
      comparison.compared++;
      comparison.largest = Math.max(comparison.largest, relative);
      if (relative <= tolerance) continue;
      const { where, column, found, expected } = pair;
      const values = `${found ?? "missing"}, and ${expected ?? "missing"} in the reference`;
      comparison.drifts.push(`${file}, ${where}: ${column} is ${values}`);
    }
  }
  if (isByClaims) holdToClaims(comparison, result.record, reference.record);
  else if (comparison.compared === 0) comparison.drifts.push("no value is in both results");
  return comparison;
}
