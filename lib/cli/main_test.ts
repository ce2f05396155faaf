import { assertAlmostEquals, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { SMALL_CFL } from "../../testing/cases.ts";
import { contentsOf, denoTask, scratchFolder, tetwave } from "../../testing/command.ts";
import { hasGmsh, meshingFolder } from "../../testing/gmsh.ts";
import { parseLevels } from "./flags.ts";
import { parseInvocation } from "./verb.ts";
import { allVerbs } from "./verbs.ts";

Deno.test("every verb has help, with examples that its own parser accepts", async () => {
  const overview = await tetwave("--help");
  for (const verb of await allVerbs()) {
    assertStringIncludes(overview.stdout, verb.summary);
    const { status, stdout } = await tetwave(verb.name, "--help");
    assertEquals(status, 0);
    assertStringIncludes(stdout, `Examples:\n  tetwave ${verb.name}`);
    for (const [args] of verb.examples) parseInvocation(verb, args.split(" ").filter(Boolean));
  }
  assertMatch((await tetwave("--version")).stdout, /^tetwave \d+\.\d+\.\d+\n$/);
});

Deno.test("a mistake on the command line exits with 2 and says the mend", async () => {
  for (
    const [command, part] of [
      ["", "Usage:"],
      ["reproduse", 'Did you mean "reproduce"?'],
      ["a.json", 'Did you mean "run a.json"?'],
      ["run", "needs CASE"],
      ["run none.json", "cannot read the case file none.json"],
      ["run a --level 3", 'Did you mean "--levels"?'],
      ["run a --out", "--out needs a value"],
      ["run a --levels 3-1", "--levels: expected"],
      ["run a --threads 0", "--threads: expected"],
      ["run a --backend tpu", "cpu or gpu"],
      ["run a --shard 3/2", "--shard: expected"],
      ["reproduce 4", 'does not take "4"'],
      ["reproduce --full --levels 1", "Give one of them"],
      ["run a --precision f16", "f32"],
      ["verify --shard 1/2 --junit a.xml", "`merge`"],
    ]
  ) {
    const { status, stderr } = await tetwave(...command.split(" ").filter(Boolean));
    assertStringIncludes(stderr, part);
    assertEquals(status, 2, command);
  }
});

Deno.test("levels are ranges and lists", () => {
  assertEquals(parseLevels("4, 1-2,2"), [1, 2, 4]);
});

Deno.test("the task finds paths from where the user stands, and passes the status on", async () => {
  await using scratch = await scratchFolder();
  await scratch.write("a.json", { ...SMALL_CFL, expect: [{ of: "c", between: [1, 2] }] });
  const { status, stdout, stderr } = await denoTask(
    scratch.path(),
    "verify",
    "a.json",
    "--out",
    "o",
  );
  assertEquals(status, 1, stderr);
  assertMatch(await scratch.read("o/a/cfl.csv"), /^element,h,dofs,lambda_max,c[,\n]/);
  assertEquals((stdout + stderr).includes("\x1b"), false);
});

Deno.test("init writes a case that runs, and overwrites nothing", async () => {
  await using scratch = await scratchFolder();
  const path = scratch.path("new/wave.jsonc");
  assertEquals((await tetwave("init", path)).status, 0);
  assertEquals((await tetwave("run", path, "--levels", "1", "--out", scratch.path())).status, 0);
  assertStringIncludes(await scratch.read("new/case.schema.json"), '"solution"');
  await scratch.write("new/wave.jsonc", "mine");
  assertEquals((await tetwave("init", path)).status, 2);
  assertEquals(await scratch.read("new/wave.jsonc"), "mine");
});

/** The plan of a starter, which must pass every check. */
async function planOfStarter(starter) {
  await using scratch = await meshingFolder();
  const path = scratch.path("my $& device.jsonc");
  assertEquals((await tetwave("init", path, "--starter", starter)).status, 0);
  const { status, stdout, stderr } = await tetwave("run", path, "--dry-run", "--threads", "1");
  assertEquals([status, stderr.includes("warning")], [0, false], stderr);
  return stdout + stderr;
}

Deno.test("the antenna starter computes half of the antenna", { ignore: !hasGmsh }, async () => {
  assertStringIncludes(await planOfStarter("antenna"), "half of the device is meshed");
});

Deno.test("the filter starter's line has its impedance to 1 %", { ignore: !hasGmsh }, async () => {
  const [, ohms] = (await planOfStarter("filter")).match(/line impedance ([\d.]+)/);
  // Hammerstad and Jensen's formula, for a strip 0.6 wide on 0.254 of ε = 3.66.
  assertAlmostEquals(ohms / 47.667, 1, 0.01);
});

Deno.test("init writes no case under the name of a Gmsh script", async () => {
  await using scratch = await scratchFolder();
  assertEquals((await tetwave("init", scratch.path("a.geo"), "--starter", "filter")).status, 2);
  assertEquals(contentsOf(scratch.path()), {});
});

Deno.test("reproduce prints the five tables beside the paper's, and what it left unchecked", async () => {
  await using scratch = await scratchFolder();
  const { status, stdout } = await tetwave("reproduce", "--levels", "1", "--out", scratch.path());
  assertEquals(status, 0);
  assertEquals(stdout.match(/^Table \d/gm), [1, 2, 3, 4, 5].map((n) => `Table ${n}`));
  for (const part of ["1.8107e-2", "0.045386", "NOT CHECKED  EJ1 falls", "not the paper's"]) {
    assertStringIncludes(stdout, part);
  }
});

Deno.test("the starter simulation finds the box's three lowest modes, without a warning", async () => {
  await using scratch = await scratchFolder();
  const path = scratch.path("box.jsonc");
  await tetwave("init", path, "--starter", "cavity");
  const flags = ["--out", scratch.path(), "--threads", "1", "--no-report"];
  const { status, stderr } = await tetwave("run", path, ...flags);
  assertEquals([status, stderr.includes("warning")], [0, false], stderr);
  const { rows } = JSON.parse(await scratch.read("box/run.json")).tables[0];
  const exact = [[0.1, 0.08], [0.1, 0.06], [0.08, 0.06]]
    .map(([a, b]) => 299792458 / 2 * Math.hypot(1 / a, 1 / b));
  assertEquals(rows.length, 3);
  rows.forEach(({ frequency }, i) => assertAlmostEquals(frequency / exact[i], 1, 0.01));
});
