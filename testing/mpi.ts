/** Runs the command line under MPI in tests, and compares what two runs have written. */
import { assert, assertEquals, assertGreater } from "@std/assert";
import { globSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { packagePath } from "../lib/base/package_files.ts";
import { runProgram } from "../lib/base/programs.ts";
import { findLocalLauncher, type LocalLauncher } from "../lib/mpi/local_launch.ts";
import type { CommandResult } from "./command.ts";

/** By family; undefined for one that is not installed. */
export const LAUNCHERS = new Map(
  (["Open MPI", "MPICH"] as const).map((family) => [family, findLocalLauncher(family)]),
);

/** The command as a user of the checkout starts it, with the task's own permissions. */
export const TASK = [
  Deno.execPath(),
  "task",
  "-q",
  "--config",
  packagePath("deno.json"),
  "tetwave",
];

export function startJob(
  launcher: LocalLauncher,
  processes: number,
  program: readonly string[],
): Promise<CommandResult> {
  return runProgram(...launcher.job(processes, program));
}

/** [columns][rows] Text and empty cells count as zero. */
function columnsOf(path: string): { names: string[]; columns: number[][] } {
  const [names, ...rows] = readFileSync(path, "utf8").trim().split("\n").map((row) =>
    row.split(",")
  );
  return { names, columns: names.map((_, k) => rows.map((row) => Number(row[k]) || 0)) };
}

const largest = (values: number[]) => values.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
/** The components of a vector are measured against the largest of them. */
const quantityOf = (column: string) => column.replace(/_e[xyz]$|^(real|imag)$|^e_.*/, "");

/** Holds every CSV file below a folder against the same file below `expected`, relatively. */
export function assertSameTables(folder: string, expected: string, tolerance = 1e-10): void {
  const files = globSync("**/*.csv", { cwd: expected }).sort();
  assertGreater(files.length, 0);
  assertEquals(globSync("**/*.csv", { cwd: folder }).sort(), files);
  for (const file of files) {
    const { names, columns } = columnsOf(join(expected, file));
    const found = columnsOf(join(folder, file)).columns;
    names.forEach((name, k) => {
      assertEquals(found[k].length, columns[k].length, `the rows of ${file}`);
      if (name === "projection_iterations") return;
      const size = largest(
        columns.filter((_, j) => quantityOf(names[j]) === quantityOf(name)).flat(),
      );
      const difference = largest(found[k].map((value, row) => value - columns[k][row]));
      assert(difference <= tolerance * size, `${file}, ${name}: ${difference / size}`);
    });
  }
}

/** Asserts that a job has failed with one message, and returns that. */
export function onlyError({ status, stderr }: CommandResult): string {
  const errors = stderr.split("\n").filter((line) => line.startsWith("error"));
  assert(status !== 0 && errors.length === 1, stderr);
  return errors[0];
}
