import { assertAlmostEquals, assertEquals, assertMatch, assertRejects } from "@std/assert";
import { checkCase, InputError, runCase } from "../../../mod.ts";
import { contentsOf, scratchFolder, tetwave } from "../../../testing/command.ts";
import { hasGmsh, meshingFolder } from "../../../testing/gmsh.ts";
import { displayTables, presentRecord, reportTables, resolveRecord } from "../kinds.ts";

const CFL = { kind: "cfl", meshes: { cube: "regular", levels: [0, 1] }, elements: ["EJ1"] };
const BOX = {
  kind: "simulation",
  mesh: { box: [1, 0.8, 0.6], cells: 2 },
  sources: [{
    dipole: [0.29, 0.31, 0.17],
    direction: [0, 0, 1],
    pulse: { frequency: 0.7, bandwidth: 0.5 },
  }],
  probes: { a: [0.73, 0.52, 0.41] },
  resonances: { between: [0.6, 0.85] },
  time: { end: 30 },
};
const SWEPT_BOX = { ...BOX, sweep: { key: "materials.*.epsilon", values: [1, 1.44] } };
const QUIET = ["--threads", "1", "--no-report"];

const tablesIn = (folder) =>
  Object.entries(contentsOf(folder)).filter(([name]) => name.endsWith(".csv"));

Deno.test("each value gives what the case gives alone, and f falls as 1/√ε", async () => {
  const { sweep, tables } = await runCase(SWEPT_BOX, { threads: 1 });
  const alone = await runCase({ ...BOX, materials: { "*": { epsilon: 1.44 } } }, { threads: 1 });
  assertEquals(sweep[1].simulation, alone.simulation);
  const [vacuum, dense] = tables.sweep_resonances;
  assertEquals([vacuum.value, dense.value], [1, 1.44]);
  assertAlmostEquals(vacuum.frequency / dense.frequency, 1.2, 1e-4);
});

Deno.test("shards give the files of a whole sweep, and its figures have a curve a value", async () => {
  await using scratch = await scratchFolder();
  const path = await scratch.write("a.json", SWEPT_BOX);
  await tetwave("run", path, "--out", scratch.path("whole"), ...QUIET);
  for (const shard of ["1/2", "2/2"]) {
    await tetwave("run", path, "--out", scratch.path("parts"), "--shard", shard, ...QUIET);
  }
  await tetwave("merge", scratch.path("parts"), "--out", scratch.path("merged"), "--no-report");
  assertEquals(tablesIn(scratch.path("merged")), tablesIn(scratch.path("whole")));

  const record = JSON.parse(await scratch.read("merged/a/run.json"));
  const { kind, spec } = resolveRecord(record);
  const figures = await kind.drawSeries(spec, record, scratch.path("merged/a"));
  const spectrum = figures.find(({ name }) => name === "a-spectrum");
  assertEquals(spectrum.series.map(({ label }) => label), ["epsilon = 1", "epsilon = 1.44"]);
  const [{ series: [{ points }] }] = presentRecord(record).figures;
  assertEquals([...new Set(points.map(([epsilon]) => epsilon))], [1, 1.44]);
});

Deno.test("a terminal gets a sweep's trend and answers, and the report its long tables", async () => {
  await using scratch = await scratchFolder();
  const spec = { ...SWEPT_BOX, resonances: { between: [0.6, 1.25] } };
  const { tables } = await runCase(spec, { out: scratch.path("."), threads: 1 });
  const record = JSON.parse(await scratch.read("case/run.json"));
  const hasModes = (shown) => shown.some(({ title }) => title.endsWith(": resonances"));
  assertEquals([displayTables(record), reportTables(record)].map(hasModes), [false, true]);
  const { header, rows } = displayTables(record).at(-1);
  const ranked = tables.sweep_resonances.toSorted((a, b) => b.amplitude - a.amplitude);
  assertEquals(rows.map(([value]) => value), ["1", "1.44"]);
  for (const row of rows) {
    const { frequency } = ranked.find(({ value }) => value === Number(row[0]));
    assertAlmostEquals(Number(row[header.indexOf("the strongest")]), frequency, 0.01);
  }
  assertMatch(presentRecord(record).answer[1], /^With epsilon = 1.44, there are \d resonances/);
});

Deno.test("a sweep that is stopped in its second run goes on from there", async () => {
  await using scratch = await scratchFolder();
  const path = await scratch.write("a.json", SWEPT_BOX);
  await runCase(path, { out: scratch.path("whole"), threads: 1 });
  const stop = new AbortController();
  const onProgress = (fraction) => fraction > 0.7 && stop.abort();
  const out = scratch.path("stopped");
  await assertRejects(
    () => runCase(path, { out, threads: 1, signal: stop.signal, onProgress }),
    DOMException,
  );
  const { stderr } = await tetwave("run", path, "--out", out, "--resume", ...QUIET);
  assertMatch(stderr, /1 finished runs are not repeated/);
  assertEquals(tablesIn(out), tablesIn(scratch.path("whole")));
});

Deno.test("one value that fails fails the sweep, and compare tells the values apart", async () => {
  await using scratch = await scratchFolder();
  const sweep = {
    key: "materials.*.mu",
    values: [1, 4],
    with: { "expect[0].between": [[0, 1], [5, 6]] },
  };
  const path = await scratch.write("a.json", { ...CFL, expect: [{ of: "c" }], sweep });
  const out = scratch.path("out");
  assertEquals((await tetwave("run", path, "--out", out, ...QUIET)).status, 1);
  assertMatch(await scratch.read("out/a/sweep.csv"), /\n1,.*value_1,pass\n4,.*value_2,fail\n/);
  assertEquals((await tetwave("compare", out, out)).status, 0);
});

Deno.test("a sweep's faults are refused before any run, at their place", async () => {
  const key = "materials.*.mu";
  for (
    const [sweep, message] of [
      [{ key, values: [1, -1] }, /at sweep.values\[1\]: .*not positive definite/],
      [{ key, values: [1, 1] }, /listed twice/],
      [{ key: "material.*.mu", values: [1] }, /Did you mean "materials"/],
      [{ key: "kind", values: ["cfl"] }, /at sweep.key: "kind" cannot be swept/],
      [{ key: "elements[0]", values: [null] }, /whole list/],
      [{ key, values: [1, 2], with: { "elements[0]": ["N1"] } }, /expected 2 values/],
      [{ key, values: [1], with: { materials: [{}] } }, /twice/],
    ]
  ) {
    const error = await assertRejects(() => checkCase({ ...CFL, sweep }), InputError);
    assertMatch(error.message, message);
  }
});

Deno.test("a warning names its value once, and none if it holds for all", async () => {
  const sweep = { key: "time.end", values: [1, 2] };
  const { warnings } = await checkCase({ ...BOX, element: "EJ1*", sweep });
  const mentions = (part) =>
    warnings.filter((warning) => warning.includes(part))
      .map((warning) => warning.match(/with end = \d/g));
  assertEquals(mentions("spurious"), [null]);

  const short = { ...BOX, sweep: { key: "time.end", values: [1, 30] } };
  await using scratch = await scratchFolder();
  const result = await runCase(short, { out: scratch.path("."), threads: 1 });
  const stored = presentRecord(JSON.parse(await scratch.read("case/run.json"))).warnings;
  for (const said of [result.warnings, stored]) {
    const [warning] = said.filter((warning) => warning.includes("the pulse lasts"));
    assertMatch(warning, /^with end = 1: case, at sources\[0\].pulse: the pulse lasts/);
  }
});

Deno.test("a number of a geometry is swept, with a warning if it is idle", {
  ignore: !hasGmsh,
}, async () => {
  await using scratch = await meshingFolder();
  const file = await scratch.write(
    "a.geo",
    'SetFactory("OpenCASCADE"); w = 1; Box(1) = {0, 0, 0, (w > 2) ? 2 : w, 1, 1};',
  );
  const sweep = { key: "meshes[0].numbers.w", values: [1, 2, 3] };
  const { warnings } = await checkCase({ ...CFL, meshes: [{ file, size: 5 }], sweep });
  assertEquals(warnings.length, 1);
  assertMatch(warnings[0], /^w = 2 and w = 3 give the same mesh/);
});
