/** Takes what `compare` and the manual need from a folder of results into `results/`. */
import { cpSync, globSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { packagePath, PAPER_CASES } from "../lib/base/package_files.ts";
import { writeReport } from "../lib/report/write.ts";

const KEPT = packagePath("results");
/** The energy watches the same field in far fewer rows. */
const LEFT_OUT = /probes\.csv$/;
/** The other cases' figures would take tens of megabytes. */
const REPORTED = [...PAPER_CASES, "bench", "race"];

function keepTables(directory: string): void {
  const files = globSync("*/{run.json,race.json,*.csv}", { cwd: directory });
  for (const folder of new Set(files.map(dirname))) {
    rmSync(join(KEPT, folder), { recursive: true, force: true });
  }
  for (const file of files.filter((file) => !LEFT_OUT.test(file))) {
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
