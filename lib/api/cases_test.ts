import { assert, assertAlmostEquals, assertEquals, assertRejects } from "@std/assert";
import { existsSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { checkCase, InputError, readMesh, runCase, runCases } from "../../mod.ts";
import values from "../../testdata/values.json" with { type: "json" };
import { SMALL_CFL } from "../../testing/cases.ts";
import { scratchFolder } from "../../testing/command.ts";
import { SMALL_SIMULATION } from "../../testing/simulation.ts";
import { packagePath } from "../base/package_files.ts";
import { readTable } from "../formats/csv.ts";

const ONE = { threads: 1 };

Deno.test("a program written for version 0.1.0 runs, with the permissions that it had", async () => {
  await using scratch = await scratchFolder();
  const { code, stdout, stderr } = await new Deno.Command(Deno.execPath(), {
    args: [
      ...["run", "--no-prompt", "--allow-read", "--allow-write"],
      ...["--config", packagePath("deno.json"), packagePath("testdata/program_1.ts")],
    ],
    cwd: scratch.path(),
  }).output();
  assertEquals([code, new TextDecoder().decode(stderr)], [0, ""]);
  const { l2, status, warnings, refusal } = JSON.parse(new TextDecoder().decode(stdout));
  const expected = values["regular cube, 4 cells a side"]["EJ1*"]["non-divergence-free"].l2;
  assertAlmostEquals(l2, expected, 1e-4 * expected);
  assertEquals([status, warnings, refusal], ["pass", [], "InputError"]);
  assert(existsSync(scratch.path("out/case/convergence.csv")));
});

Deno.test("without a folder a simulation needs no writing and hears no signal", {
  permissions: { read: true, write: false },
}, async () => {
  using restore = new DisposableStack();
  const { addSignalListener } = Deno;
  restore.defer(() => Deno.addSignalListener = addSignalListener);
  Deno.addSignalListener = () => assert(false, "a signal handler");
  const { simulation: { signals, step, steps, unknowns } } = await runCase(SMALL_SIMULATION, ONE);
  assertEquals(Object.keys(signals), ["t", "a_ex", "a_ey", "a_ez"]);
  // Two unknowns on each of the 26 inner edges and 72 inner faces, and four in each of 48 cells.
  assertEquals([signals.a_ez.length, unknowns], [steps + 1, 2 * 26 + 2 * 72 + 4 * 48]);
  assertAlmostEquals(step * steps, SMALL_SIMULATION.time.end, 1e-12);
});

Deno.test("the signals in memory are those of the files, under the name that is given", async () => {
  await using scratch = await scratchFolder();
  const { simulation } = await runCase(SMALL_SIMULATION, {
    ...ONE,
    out: scratch.path(),
    name: "x",
  });
  for (const [file, columns] of [["probes", simulation.signals], ["energy", simulation.energy]]) {
    const { rows } = await readTable(scratch.path("x", `${file}.csv`));
    for (const [key, column] of Object.entries(columns)) {
      assertEquals([...column], rows.map((row) => row[key]), key);
    }
  }
});

Deno.test("an aborted run rejects with the reason, and resumes to the signals of a whole one", async () => {
  await using scratch = await scratchFolder();
  const spec = { ...SMALL_SIMULATION, time: { end: 60 } };
  const options = { ...ONE, out: scratch.path() };
  const controller = new AbortController();
  const onProgress = (fraction) => fraction > 0 && controller.abort(new RangeError("enough"));
  const { signal } = controller;
  await assertRejects(
    () => runCase(spec, { ...options, signal, onProgress }),
    RangeError,
    "enough",
  );
  assert(!existsSync(scratch.path("case/run.json")));
  assertEquals(await runCase(spec, { ...options, resume: true }), await runCase(spec, ONE));
});

Deno.test("a list and concurrent calls give the same, each case with its own warnings", async () => {
  const cutShort = { ...SMALL_SIMULATION, time: { end: 1 } };
  const cases = [SMALL_CFL, cutShort];
  const fractions = [];
  const listed = await runCases(cases, { ...ONE, onProgress: (part) => fractions.push(part) });
  const apart = await Promise.all(
    cases.map((spec, i) => runCase(spec, { ...ONE, name: `case-${i + 1}` })),
  );
  assertEquals(listed, apart);
  assertEquals(listed.map(({ warnings }) => warnings.length > 0), [false, true]);
  assertEquals(fractions, fractions.toSorted((a, b) => a - b));
  assertAlmostEquals(fractions.at(-1), 1, 1e-12);
});

Deno.test("of two calls into one folder at once, one is refused", async () => {
  await using scratch = await scratchFolder();
  const run = () => runCase(SMALL_SIMULATION, { ...ONE, out: scratch.path() });
  const refusals = (await Promise.allSettled([run(), run()])).flatMap(({ reason }) => reason ?? []);
  assertEquals(refusals.map((error) => error instanceof InputError), [true]);
});

Deno.test("a case may be a path or a URL, and its mesh one in memory", async () => {
  await using scratch = await scratchFolder();
  const file = packagePath("testdata/cube_h2.msh");
  const on = (file) => ({ ...SMALL_CFL, meshes: [{ file, h: 0.5 }] });
  const expected = await runCase(pathToFileURL(await scratch.write("a.json", on(file))), ONE);
  const meshes = { cube: await readMesh(file) };
  assertEquals(await runCase(on("cube"), { ...ONE, meshes }), expected);
});

Deno.test("checkCase gives the plan and the warnings, and refuses an unstable step", async () => {
  const { plan, warnings } = await checkCase({ ...SMALL_SIMULATION, time: { end: 1 } }, ONE);
  assert(plan.some((line) => line.includes("388")), plan.join("\n"));
  assert(warnings.some((line) => line.includes("time.end")), warnings.join("\n"));
  const unstable = { ...SMALL_SIMULATION, time: { end: 6, step: 0.5 } };
  await assertRejects(() => checkCase(unstable, ONE), InputError, "stability limit");
});

Deno.test("an option that is unknown or of the wrong form is refused", async () => {
  for (
    const [options, message] of [
      [{ thread: 1 }, 'Did you mean "threads"?'],
      [{ threads: 0 }, "threads must be a positive whole number"],
      [{ levels: [2, 1] }, "levels must be rising"],
      [{ backend: "cuda" }, 'backend must be "cpu" or "gpu"'],
      [{ resume: true }, "resume needs out"],
      [{ signal: new AbortController() }, "an AbortSignal"],
      [{ meshes: { a: {} } }, "readMesh or createMesh"],
      [{ name: "../up" }, "cannot name a folder"],
      ["out", "as an object"],
    ]
  ) await assertRejects(() => runCase(SMALL_CFL, options), InputError, message);
});
