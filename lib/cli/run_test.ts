import {
  assert,
  assertAlmostEquals,
  assertEquals,
  assertMatch,
  assertStringIncludes,
} from "@std/assert";
import { SMALL_CFL, SMALL_CONVERGENCE } from "../../testing/cases.ts";
import { scratchFolder, tetwave } from "../../testing/command.ts";
import { readTable } from "../formats/csv.ts";
import { listFolder } from "../base/files.ts";
import { packagePath } from "../base/package_files.ts";

async function run(scratch, changes, ...flags) {
  const path = await scratch.write("a.json", { ...SMALL_CONVERGENCE, ...changes });
  return tetwave("run", path, "--out", scratch.path("out"), ...flags);
}

const rowsIn = async (scratch) => (await readTable(scratch.path("out/a/convergence.csv"))).rows;

Deno.test("a case on a Gmsh file gives the independent values, in the fixed columns", async () => {
  await using scratch = await scratchFolder();
  await Deno.copyFile(packagePath("testdata/cube_h2.msh"), scratch.path("cube.msh"));
  const { status } = await run(scratch, {
    meshes: [{ file: "cube.msh", h: 0.5 }],
    elements: [{ name: "EJ1*", gamma: 3 }],
    time: { end: 2, step: "0.02 * h" },
  });
  assertEquals(status, 0);
  const header = /^element,h,dofs,l2,l2_eoc,curl,curl_eoc[,\n]/;
  assertMatch(await scratch.read("out/a/convergence.csv"), header);
  const values = JSON.parse(await Deno.readTextFile(packagePath("testdata/values.json")));
  const expected = values["cube_h2.msh"]["EJ1*, gamma 3"];
  const [row] = await rowsIn(scratch);
  assertEquals([row.element, row.h, row.dofs], ["EJ1*(gamma=3)", 0.5, expected.dofs]);
  for (const [norm, error] of Object.entries(expected["non-divergence-free"])) {
    assertAlmostEquals(row[norm], error, 1e-4 * error);
  }
});

Deno.test("a command gives the same digits twice, and thread counts agree to 1e-10", async () => {
  await using scratch = await scratchFolder();
  const changes = { meshes: { cube: "jittered", levels: [3] }, time: { end: 0.1, step: 0.0025 } };
  const results = [];
  for (const threads of ["3", "3", "1"]) {
    const { stdout } = await run(scratch, changes, "--threads", threads);
    results.push({ stdout, rows: await rowsIn(scratch) });
  }
  assertEquals(results[1], results[0]);
  for (const norm of ["l2", "curl"]) {
    const [many, one] = [results[0].rows[0][norm], results[2].rows[0][norm]];
    assertAlmostEquals(many, one, 1e-10 * one);
  }
});

Deno.test("bad input in the last case exits with 2 before the first is computed", async () => {
  await using scratch = await scratchFolder();
  const good = await scratch.write("good.json", SMALL_CFL);
  const step = (step) => ({ time: { end: 1, step } });
  for (
    const [changes, pattern] of [
      [{ soluton: [] }, /line \d+, at soluton: .* Did you mean "solution"\?/],
      [{ solution: ["0", "sin(pi*x", "0"] }, /line \d+, at solution\[1\]: cannot parse/],
      [{ materials: { "*": { mu: [1, -1, 1] } } }, /mu: the tensor is not positive definite/],
      [step("0.2 * h"), /at time.step: .* above the stability limit 0\.\d+/],
      [step("0.02 * x"), /at time.step: unknown name "x"/],
      [step("h - 1"), /at time.step: the step is 0/],
      [step([0.01, 0.005]), /needs a single mesh/],
      [{ time: { end: 0.001, step: 0.01 } }, /reaches the end time at once/],
      [{ meshes: { cube: "regular", levels: [1, 9] } }, /meshes.levels: level 9 .* memory/],
      [{ meshes: [{ file: "none.msh" }] }, /at meshes\[0\].file: cannot read the mesh/],
      [{ boundaries: { xmni: "pec" } }, /"xmin" \(1\), "xmax" \(2\)/],
      [{ boundaries: { xmin: "pec" } }, /at solution: .* tangential part/],
      [{ elements: ["EJ1", "ej1"] }, /listed twice/],
      [{ expect: [{ element: "N1", of: "l2", between: [0, 1] }] }, /N1 is not among the elements/],
      [{ expect: [{ of: "l2", relative_to: "paper", between: [0, 1] }] }, /no value of l2/],
    ]
  ) {
    const bad = await scratch.write("bad.json", { ...SMALL_CONVERGENCE, ...changes });
    const { status, stdout, stderr } = await tetwave(
      "run",
      good,
      bad,
      "--out",
      scratch.path("out"),
    );
    assertMatch(stderr, pattern);
    assertEquals([status, stdout, await listFolder(scratch.path("out"))], [2, "", []]);
    assert(!stderr.includes("    at "), stderr);
  }
});

Deno.test("the stated stability limit is twice the cfl case's c times h, and is sharp", async () => {
  await using scratch = await scratchFolder();
  await tetwave("run", await scratch.write("c.json", SMALL_CFL), "--out", scratch.path("out"));
  const { c, h } = (await readTable(scratch.path("out/c/cfl.csv"))).rows[1];
  const at = (share) =>
    run(scratch, { time: { end: 1, step: share * 2 * c * h } }, "--levels", "1");
  assertStringIncludes((await at(1.0001)).stderr, `limit ${(2 * c * h).toPrecision(6)}`);
  assertEquals((await at(0.9999)).status, 0);
});

Deno.test("a run whose values stop being finite exits with 3 and leaves no table", async () => {
  await using scratch = await scratchFolder();
  const { status, stderr } = await run(scratch, { solution: ["sqrt(0.1 - t) * y", "0", "0"] });
  assertMatch(stderr, /error: a: EJ1, level 0: .*finite/);
  assertEquals([status, await listFolder(scratch.path("out/a"))], [3, []]);
});

Deno.test("conducting walls remove their unknowns from a field that vanishes there", async () => {
  await using scratch = await scratchFolder();
  const solution = ["0", "0", "cos(t) * sin(pi*x) * sin(pi*y)"];
  await run(scratch, { solution }, "--levels", "1");
  const [free] = await rowsIn(scratch);
  await run(scratch, { solution, boundaries: { "*": "pec" } }, "--levels", "1");
  // Two unknowns on each of the 72 edges and 48 faces of the boundary.
  assertEquals(free.dofs - (await rowsIn(scratch))[0].dofs, 240);
});
