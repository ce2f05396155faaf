/** Small simulations, and the means to run one and read what it wrote. */
import { assertEquals } from "@std/assert";
import { packagePath } from "../lib/base/package_files.ts";
import { readTable } from "../lib/formats/csv.ts";
import { type Scratch, tetwave } from "./command.ts";

/** Its pulse is over at t = 4.5. */
export const SMALL_SIMULATION = {
  kind: "simulation",
  mesh: { box: [1, 0.8, 0.6], cells: 2 },
  sources: [{
    dipole: [0.29, 0.31, 0.17],
    direction: [1, 1, 1],
    pulse: { frequency: 0.2, bandwidth: 1 },
  }],
  probes: { a: [0.73, 0.52, 0.41] },
  time: { end: 6 },
};

/** Runs a case as `case.json`, whose results are then in the scratch folder's `case/`. */
export async function runAndReport(scratch: Scratch, spec: object, ...flags: string[]) {
  const path = await scratch.write("case.json", spec);
  return tetwave("run", path, "--out", scratch.path(), "--threads", "1", ...flags);
}

/** The same without the report, which takes longer than a small run. */
export function runCase(scratch: Scratch, spec: object, ...flags: string[]) {
  return runAndReport(scratch, spec, "--no-report", ...flags);
}

/** Runs a case that must succeed, and gives its output and a reader of its tables' columns. */
export async function simulate(scratch: Scratch, spec: object, ...flags: string[]) {
  const result = await runCase(scratch, spec, ...flags);
  assertEquals(result.status, 0, result.stderr);
  const columns = async (name: string): Promise<Record<string, number[]>> => {
    const { columns, rows } = await readTable(scratch.path("case", `${name}.csv`));
    return Object.fromEntries(columns.map((key) => [key, rows.map((row) => Number(row[key]))]));
  };
  return { ...result, columns };
}

export function largest(values: readonly number[]): number {
  return values.reduce((peak, value) => Math.max(peak, Math.abs(value)), 0);
}

/** A case of `testdata/faults/`, with the path of its mesh made absolute. */
export function faultyCase(name: string) {
  const spec = JSON.parse(Deno.readTextFileSync(packagePath(`testdata/faults/${name}.json`)));
  if (spec.mesh.file) spec.mesh.file = packagePath(`testdata/faults/${spec.mesh.file}`);
  return spec;
}

/** A parallel-plate guide along z with open ends, in which a plane wave has E along x. */
export const GUIDE_BOUNDARIES = {
  ymin: "pmc",
  ymax: "pmc",
  zmin: "absorbing",
  zmax: "absorbing",
};
