import { assert, assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import { existsSync, globSync } from "node:fs";
import { dirname } from "node:path";
import { SMALL_CFL, SMALL_CONVERGENCE } from "../../testing/cases.ts";
import { contentsOf, scratchFolder, tetwave } from "../../testing/command.ts";
import { SMALL_SIMULATION } from "../../testing/simulation.ts";
import { lockFolder } from "../base/lock.ts";
import { SILENT } from "../base/progress.ts";
import { caseFromObject } from "../case/source.ts";
import { CaseFolder, LIST_FILE } from "./case_folder.ts";
import { runStudy } from "./study.ts";

const FILMED = { ...SMALL_SIMULATION, fields: { every: 2 } };
const QUIET = ["--threads", "1", "--no-report"];

async function run(scratch, spec, ...flags) {
  const path = await scratch.write("a.json", spec);
  return tetwave("run", path, "--out", scratch.path("out"), ...QUIET, ...flags);
}

async function plant(scratch, name, text = "the user's own\n") {
  await Deno.mkdir(dirname(scratch.path(name)), { recursive: true });
  await scratch.write(name, text);
}

Deno.test("a file of the user's that a run would replace is refused, and nothing changes", async () => {
  const names = ["run.json", "probes.csv", "energy.csv", "checkpoint.bin", "fields.pvd"];
  const trials = [
    ...[...names, "fields/0002.vtu", "fields"].map((name) => [FILMED, name]),
    [SMALL_CONVERGENCE, "convergence.csv"],
    [SMALL_CFL, "cfl.csv"],
  ];
  for (const [spec, name] of trials) {
    await using scratch = await scratchFolder();
    await plant(scratch, `out/a/${name}`);
    const { status, stderr } = await run(scratch, spec);
    assertStringIncludes(stderr, `${scratch.path("out/a", name)} is in the way`);
    assertEquals(status, 2);
    assertEquals(contentsOf(scratch.path("out")), { [`a/${name}`]: "the user's own\n" });
  }
});

Deno.test("a case file that stands where its own run.json would is refused", async () => {
  await using scratch = await scratchFolder();
  await plant(scratch, "run/run.json", JSON.stringify(SMALL_CFL));
  const { status } = await tetwave("run", scratch.path("run/run.json"), "--out", scratch.path());
  assertEquals([status, JSON.parse(await scratch.read("run/run.json"))], [2, SMALL_CFL]);
});

Deno.test("a second run clears the first's files, and only those", async () => {
  await using scratch = await scratchFolder();
  await run(scratch, FILMED);
  const listed = Object.keys(JSON.parse(await scratch.read("out/a", LIST_FILE)).files);
  const written = () =>
    Object.keys(contentsOf(scratch.path("out/a"))).filter((n) => n !== LIST_FILE);
  assertEquals(listed.sort(), written());

  const own = ["fields/0099.vtu", "notes.txt", "resonances.csv"];
  for (const name of own) await plant(scratch, `out/a/${name}`);
  await plant(scratch, "out/a/fields/0001.vtu.0123abcd.tmp");
  const shorter = await run(scratch, { ...FILMED, fields: { every: 100 } });
  assertEquals([shorter.status, shorter.stderr.includes("warning")], [0, false]);
  assertEquals(written().filter((n) => n.startsWith("fields/")), ["fields/0000.vtu", own[0]]);
  await run(scratch, SMALL_CFL);
  assertEquals(written(), ["cfl.csv", ...own, "run.json"]);
});

Deno.test("a result that the user has edited is put aside, with a warning", async () => {
  for (const [spec, name] of [[SMALL_SIMULATION, "probes.csv"], [SMALL_CFL, "cfl.csv"]]) {
    await using scratch = await scratchFolder();
    await run(scratch, spec);
    const computed = await scratch.read("out/a", name);
    await scratch.write(`out/a/${name}`, "my measurements");
    assertStringIncludes((await run(scratch, spec)).stderr, `${name} has changed since`);
    assertEquals(await scratch.read("out/a/changed-1", name), "my measurements");
    assertEquals(await scratch.read("out/a", name), computed);
    assert(!(await run(scratch, spec)).stderr.includes("warning"));
  }
});

Deno.test("a run with a folder of its own clears that alone, whatever its files are called", async () => {
  await using scratch = await scratchFolder();
  const names = ["part-1/x.bin", "part-10/x.bin", "part-2/x.bin"];
  {
    await using folder = await CaseFolder.lock(scratch.path(), SILENT);
    await folder.claim(names);
    for (const name of [...names, "part-1/mine.bin"]) await plant(scratch, name);
  }
  {
    await using folder = await CaseFolder.lock(scratch.path(), SILENT);
    await folder.claim(names);
    await folder.clear(scratch.path("part-1"), false);
    await folder.clear(scratch.path("part-2"), true);
  }
  assertEquals(
    Object.keys(contentsOf(scratch.path())),
    [LIST_FILE, "interrupted-1/part-2/x.bin", "part-1/mine.bin", "part-10/x.bin"],
  );
});

Deno.test("a list of files cannot lead out of its folder", async () => {
  await using scratch = await scratchFolder();
  await run(scratch, SMALL_CFL);
  await plant(scratch, "out/precious");
  await scratch.write(`out/a/${LIST_FILE}`, { format: 1, files: { "../precious": null } });
  assertEquals((await run(scratch, SMALL_CFL)).status, 0);
  assert(existsSync(scratch.path("out/precious")));
});

Deno.test("a run or a merge into a folder in use is refused, and another case is not", async () => {
  await using scratch = await scratchFolder();
  await run(scratch, SMALL_CFL);
  await run(scratch, SMALL_CFL, "--shard", "1/1");
  await using _lock = await lockFolder(scratch.path("out/a"));
  const before = contentsOf(scratch.path("out"));
  const merge = tetwave.bind(null, "merge", scratch.path("out"), "--out", scratch.path("out"));
  for (const { status, stderr } of [await run(scratch, SMALL_SIMULATION), await merge()]) {
    assertStringIncludes(stderr, "is in use");
    assertEquals([status, contentsOf(scratch.path("out"))], [2, before]);
  }
  const other = await scratch.write("b.json", SMALL_CFL);
  assertEquals((await tetwave("run", other, "--out", scratch.path("out"), ...QUIET)).status, 0);
});

Deno.test("merge leaves a file of the user's alone, and refuses a shard whose files have changed", async () => {
  await using scratch = await scratchFolder();
  await run(scratch, FILMED, "--shard", "1/1");
  const merge = (out) =>
    tetwave("merge", scratch.path("out"), "--out", scratch.path(out), "--no-report");
  await plant(scratch, "used/a/probes.csv");
  assertEquals((await merge("used")).status, 2);
  assertEquals(contentsOf(scratch.path("used")), { "a/probes.csv": "the user's own\n" });
  assertStringIncludes((await merge("out/shard-1-of-1")).stderr, "is one of the shards");

  for (const _ of ["first", "again"]) assertEquals((await merge("whole")).status, 0);
  const { "run.json": record, ...copied } = contentsOf(scratch.path("whole/a"));
  const original = contentsOf(scratch.path("out/shard-1-of-1/a"));
  assert(record);
  assertEquals({ ...copied, [LIST_FILE]: "" }, { ...original, [LIST_FILE]: "" });
  await scratch.write("out/shard-1-of-1/a/energy.csv", "t,energy\n");
  assertStringIncludes((await merge("whole")).stderr, "energy.csv is missing, or has changed");
});

Deno.test("an interrupted study takes over no run whose signals another case has replaced", async () => {
  await using scratch = await scratchFolder();
  const study = (specs, progress = SILENT) =>
    runStudy(Object.entries(specs).map(([name, spec]) => caseFromObject(spec, name)), {
      directory: scratch.path(),
      engine: { backend: "cpu", threads: 1 },
      progress,
    });
  const started = [];
  const stopAtB = (label, _cost, work) => {
    started.push(label);
    return label.startsWith("b:") ? Promise.reject(new RangeError()) : work(() => {});
  };
  const both = { a: SMALL_SIMULATION, b: SMALL_CFL };
  for (const _ of ["first", "again"]) {
    await assertRejects(() => study(both, { ...SILENT, task: stopAtB }), RangeError);
  }
  assertEquals(started.filter((label) => label.startsWith("a:")).length, 1);
  const original = await scratch.read("a/probes.csv");
  await study({ a: { ...SMALL_SIMULATION, probes: { a: [0.5, 0.3, 0.2] } } });
  assert(await scratch.read("a/probes.csv") !== original);
  await study(both);
  assertEquals(await scratch.read("a/probes.csv"), original);
  assertEquals(globSync("a/*-1", { cwd: scratch.path() }), []);
});
