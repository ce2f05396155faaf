/** testdata/results_1 was written by version 0.1.0, and is never written again. */
import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { cpSync, existsSync } from "node:fs";
import { contentsOf, scratchFolder, tetwave } from "../../testing/command.ts";
import { packagePath } from "../base/package_files.ts";

const RELEASED = packagePath("testdata/results_1");
const NAMES = ["cfl", "convergence", "simulation"];

async function copyOfReleased() {
  const scratch = await scratchFolder();
  cpSync(RELEASED, scratch.path(), { recursive: true });
  return scratch;
}

async function succeed(...args) {
  const result = await tetwave(...args);
  assertEquals(result.status, 0, result.stdout + result.stderr);
  return result;
}

Deno.test("released results give a whole report", async () => {
  await using scratch = await copyOfReleased();
  assertEquals((await succeed("report", scratch.path("whole"))).stderr, "");
  const page = await scratch.read("whole/report.html");
  for (const part of ["0.054019", "9.654e-4", "simulation-probe1"]) {
    assert(page.includes(part), part);
  }
});

Deno.test("released shards merge into the released whole", async () => {
  await using scratch = await copyOfReleased();
  await succeed("merge", scratch.path("parts"), "--out", scratch.path("merged"), "--no-report");
  await succeed("compare", scratch.path("merged"), scratch.path("whole"), "--tolerance", "0");
  assertEquals(
    contentsOf(scratch.path("merged/simulation/fields")),
    contentsOf(scratch.path("whole/simulation/fields")),
  );
});

Deno.test("a run into released results replaces them with the same numbers, and spares the user's", async () => {
  await using scratch = await copyOfReleased();
  await Deno.copyFile(
    scratch.path("whole/simulation/fields/0001.vtu"),
    scratch.path("whole/simulation/fields/0002.vtu"),
  );
  const cases = NAMES.map((name) => scratch.path(`${name}.json`));
  await succeed("run", ...cases, "--out", scratch.path("whole"), "--threads", "1", "--no-report");
  await succeed("compare", scratch.path("whole"), `${RELEASED}/whole`);
  assert(existsSync(scratch.path("whole/simulation/fields/0002.vtu")));
  assert(!existsSync(scratch.path("whole/simulation/interrupted-1")));
});

Deno.test("a released run that was interrupted is known as tetwave's, and put aside whole", async () => {
  await using scratch = await scratchFolder();
  cpSync(packagePath("testdata/checkpoint_1"), scratch.path(), { recursive: true });
  const before = contentsOf(scratch.path("case"));
  const flags = ["--out", scratch.path(), "--threads", "1", "--no-report"];
  const { stderr } = await succeed("run", scratch.path("case.json"), ...flags);
  assertStringIncludes(stderr, "held an interrupted run");
  assertEquals(contentsOf(scratch.path("case/interrupted-1")), before);
});
