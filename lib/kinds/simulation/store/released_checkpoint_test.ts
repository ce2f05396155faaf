import { assertAlmostEquals, assertEquals, assertMatch } from "@std/assert";
import { cpSync } from "node:fs";
import { scratchFolder } from "../../../../testing/command.ts";
import { largest, simulate } from "../../../../testing/simulation.ts";
import { packagePath } from "../../../base/package_files.ts";
import { readTable } from "../../../formats/csv.ts";

Deno.test("a run with fitted media that the second release left interrupted ends as it did there", async () => {
  await using scratch = await scratchFolder();
  cpSync(packagePath("testdata/checkpoint_2"), scratch.path(), { recursive: true });
  const spec = JSON.parse(await scratch.read("case.json"));
  const { columns, stderr } = await simulate(scratch, spec, "--resume");
  assertMatch(stderr, /are left/);
  const { rows } = await readTable(scratch.path("whole_probes.csv"));
  const { a_ez } = await columns("probes");
  assertEquals(a_ez.length, rows.length);
  const tolerance = 1e-9 * largest(a_ez);
  rows.forEach((row, n) => assertAlmostEquals(a_ez[n], Number(row.a_ez), tolerance));
});
