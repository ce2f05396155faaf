/** Holds two results of a case with "accuracy" against each other where their meshes differ. */
import type { Row } from "../formats/csv.ts";
import type { RunRecord } from "./record.ts";

export const PASS_TABLES = { passes: "passes", bars: "error_bars" };

/** Another Gmsh makes other meshes, and so does another backend's rounding. */
export function hasOtherPasses(record: RunRecord, reference: RunRecord): boolean {
  const origin = ({ inputs: { "(case)": _, ...meshes }, backend, precision }: RunRecord) =>
    JSON.stringify([meshes, backend.name, precision]);
  const arePasses = record.case.accuracy && reference.case.accuracy;
  return Boolean(arePasses) && origin(record) !== origin(reference);
}

export const isPassTable = (name: string, key: keyof typeof PASS_TABLES) =>
  name.replace(/^sweep_/, "") === PASS_TABLES[key];

/** No answer may be further from the reference's than their two bars allow. */
export function* driftsOfBars(rows: Row[], expected: Row[]): Generator<string> {
  if (rows.length !== expected.length) {
    yield `${rows.length} results have a bar, and ${expected.length} in the reference`;
    return;
  }
  for (const [i, row] of rows.entries()) {
    const other = expected[i];
    const gap = (column: string) => Number(row[column]) - Number(other[column]);
    const apart = Math.hypot(gap("real"), gap("imag"));
    const allowed = Number(row.error) + Number(other.error);
    if (row.of === other.of && apart <= allowed) continue;
    yield `row ${i + 1}: ${row.of} is ${apart.toExponential(1)} from the reference's, and their ` +
      `bars allow ${allowed.toExponential(1)}`;
  }
}

/** A large bar would excuse any answer, so the last one must be as good as the reference's goal. */
export function* driftsOfPasses(rows: Row[], expected: Row[], reference: RunRecord) {
  const { accuracy } = reference.case;
  const within = Number(Object(accuracy).within ?? accuracy);
  const lastOf = (all: Row[], value: unknown) => all.findLast((row) => row.value === value)?.error;
  for (const value of new Set(expected.map((row) => row.value))) {
    const found = lastOf(rows, value) ?? NaN;
    const allowed = Math.max(within, Number(lastOf(expected, value)));
    if (!(Number(found) <= allowed)) yield `the last error bar is ${found}, above ${allowed}`;
  }
}
