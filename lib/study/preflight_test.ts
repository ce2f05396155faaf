import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { existsSync } from "node:fs";
import { SMALL_CFL } from "../../testing/cases.ts";
import { scratchFolder, tetwave } from "../../testing/command.ts";
import { SMALL_SIMULATION } from "../../testing/simulation.ts";

Deno.test("a dry run prints the plan and writes nothing, not even a folder", async () => {
  await using scratch = await scratchFolder();
  const path = await scratch.write("a.json", SMALL_SIMULATION);
  const flags = ["--dry-run", "--threads", "1", "--out", scratch.path("new/out")];
  for (
    const [command, plan] of [
      [["run", path], /plan of a: EJ1:[^]*steps/],
      [["run", path, "--shard", "1/1"], /plan of a: EJ1:/],
      [["verify", path, "--junit", scratch.path("new/junit.xml")], /plan of a: EJ1:/],
      [["reproduce", "--levels", "1"], /plan of cfl: EJ1, level 1/],
    ]
  ) {
    const { status, stderr } = await tetwave(...command, ...flags);
    assertMatch(stderr, plan);
    assertEquals([status, existsSync(scratch.path("new"))], [0, false]);
  }
});

Deno.test("a run that cannot fit the disk is refused after its plan, with the mends", async () => {
  await using scratch = await scratchFolder();
  // 9e8 rows of 15,000 numbers are some hundred terabytes.
  const probes = Object.fromEntries(Array.from({ length: 5000 }, (_, i) => [i, [0.7, 0.5, 0.4]]));
  const spec = { ...SMALL_SIMULATION, probes, time: { end: 3.6e7, step: 0.04 } };
  const path = await scratch.write("a.json", spec);
  const { status, stderr } = await tetwave("run", path, "--threads", "1", "--out", scratch.path());
  assertMatch(stderr, /plan of a[^]*error: a would write about [\d.]+ TB/);
  for (const mend of ["time.end", "rows.every", "fields.every"]) assertStringIncludes(stderr, mend);
  assertEquals([status, existsSync(scratch.path("a"))], [2, false]);
});

Deno.test("--no-report leaves the report out of run, verify and merge", async () => {
  await using scratch = await scratchFolder();
  const path = await scratch.write("a.json", SMALL_CFL);
  await tetwave("run", path, "--threads", "1", "--shard", "1/1", "--out", scratch.path("parts"));
  for (const command of [["run", path], ["verify", path], ["merge", scratch.path("parts")]]) {
    const out = scratch.path(command[0]);
    assertEquals((await tetwave(...command, "--no-report", "--out", out)).status, 0);
    assert(existsSync(`${out}/a/run.json`) && !existsSync(`${out}/report.html`));
  }
});
