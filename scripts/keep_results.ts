/** Takes what `compare` and the manual need from a folder of results into `results/`. */
import { cpSync, globSync, rmSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { packagePath, PAPER_CASES } from "../lib/base/package_files.ts";
import { writeReport } from "../lib/report/write.ts";
import { BULKY_TABLE } from "../lib/results/drift.ts";

const KEPT = packagePath("results");
/** The other cases' figures would take tens of megabytes. */
const REPORTED = [...PAPER_CASES, "bench", "race", "accuracy"];

function keepTables(directory: string): void {
  const files = globSync("*/{run.json,race.json,accuracy.json,*.csv}", { cwd: directory });
  for (const folder of new Set(files.map(dirname))) {
    rmSync(join(KEPT, folder), { recursive: true, force: true });
  }
  // A sweep joins its tables, but not the energies.
  files.push(...globSync("*/value_*/energy.csv", { cwd: directory }));
  for (const file of files.filter((file) => basename(file) !== BULKY_TABLE)) {
    cpSync(join(directory, file), join(KEPT, file));
  }
}

async function keepReport(): Promise<void> {
  const scratch = await Deno.makeTempDir();
  for (const name of REPORTED) cpSync(join(KEPT, name), join(scratch, name), { recursive: true });
  await writeReport(scratch, console.warn);
  for (const name of ["report", "report.html"]) {
    rmSync(join(KEPT, name), { recursive: true, force: true });
    cpSync(join(scratch, name), join(KEPT, name), { recursive: true });
  }
  rmSync(scratch, { recursive: true });
}

keepTables(Deno.args[0] ?? packagePath("results/local"));
await keepReport();
