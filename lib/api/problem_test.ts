import { assert, assertAlmostEquals, assertEquals, assertRejects, assertThrows } from "@std/assert";
import { createProblem, InputError, readMesh } from "../../mod.ts";
import values from "../../testdata/values.json" with { type: "json" };
import { packagePath } from "../base/package_files.ts";
import { seededRandom } from "../base/random.ts";

const cube = await readMesh(packagePath("testdata/cube_h2.msh"));
const LOAD = { at: [0.3, 0.4, 0.6], direction: [1, 2, 3], amplitude: (t) => Math.sin(5 * t) };

function times({ rows, rowStart, columns, values }, x) {
  return Float64Array.from({ length: rows }, (_, row) => {
    let sum = 0;
    for (let at = rowStart[row]; at < rowStart[row + 1]; at++) sum += values[at] * x[columns[at]];
    return sum;
  });
}

Deno.test("the unknowns and λmax are those of the independent implementation", async () => {
  const problem = createProblem(cube, { boundaries: { "*": "pmc" }, threads: 1 });
  const expected = values["cube_h2.msh"].EJ1;
  assertEquals(problem.unknowns, expected.dofs);
  assertAlmostEquals(await problem.lambdaMax() / expected.lambdaMax, 1, 1e-5);
});

Deno.test("a step solves M (v₁ − v₀) / τ + K u₀ = 0 with the matrices that are handed out", async () => {
  for (const element of ["EJ1", "N1"]) {
    const problem = createProblem(cube, { element, materials: { "*": { mu: 2 } }, threads: 1 });
    const random = seededRandom(1);
    const [u, v] = [0, 1].map(() => Float64Array.from({ length: problem.unknowns }, random));
    await using stepper = await problem.stepper({ step: 0.01, state: { u, v } });
    await stepper.advance();
    const next = await stepper.state();
    const inertia = times(problem.mass(), next.v.map((rate, i) => (rate - v[i]) / 0.01));
    const force = times(problem.stiffness(), u);
    const scale = Math.max(...force.map(Math.abs));
    for (const i of u.keys()) {
      assertAlmostEquals(inertia[i], -force[i], 1e-8 * scale);
      assertAlmostEquals(next.u[i], u[i] + 0.01 * next.v[i], 1e-12);
    }
  }
});

Deno.test("a load does the work f·u that its samples say, at the times that it is given", async () => {
  const problem = createProblem(cube, { threads: 1 });
  await using stepper = await problem.stepper({ loads: [LOAD] });
  await stepper.advance(7);
  const { time, step } = stepper;
  const before = await stepper.state();
  const field = await stepper.sample(LOAD.at);
  await stepper.advance();
  const { v } = await stepper.state();
  const inertia = times(problem.mass(), v.map((rate, i) => (rate - before.v[i]) / step));
  const force = times(problem.stiffness(), before.u);
  const work = before.u.reduce((sum, entry, i) => sum + entry * (inertia[i] + force[i]), 0);
  const expected = Math.sin(5 * time) * (field[0] + 2 * field[1] + 3 * field[2]);
  assertAlmostEquals(work / expected, 1, 1e-9);
});

Deno.test("a mode of the cube swings at its frequency, wherever it is sampled", async () => {
  const problem = createProblem(await readMesh(packagePath("testdata/cube_h4.msh")), {
    threads: 1,
  });
  const initial = [0, 0, "sin(pi*x) * sin(pi*y) * sin(sqrt(2)*pi*t + 1)"];
  await using stepper = await problem.stepper({ initial });
  assertEquals(stepper.warnings, []);
  for (const point of [[0.5, 0.5, 0.5], [0.3, 0.6, 0.1], [0.8, 0.4, 0.7]]) {
    await stepper.advance(Math.round(0.4 / stepper.step));
    const shape = Math.sin(Math.PI * point[0]) * Math.sin(Math.PI * point[1]);
    const exact = [0, 0, shape * Math.sin(Math.SQRT2 * Math.PI * stepper.time + 1)];
    (await stepper.sample(point)).forEach((value, i) => assertAlmostEquals(value, exact[i], 0.05));
  }
});

Deno.test("calls take effect in order, and steppers end in any order", async () => {
  const problem = createProblem(cube, { threads: 1 });
  const first = await problem.stepper({ loads: [LOAD] });
  await using second = await problem.stepper({ loads: [LOAD] });
  const [, , early] = await Promise.all([first.advance(4), first.advance(6), first.state()]);
  await first[Symbol.asyncDispose]();
  await second.advance(10);
  assertEquals(await second.state(), early);
  assert(early.u.some((entry) => entry !== 0));
  await assertRejects(() => first.advance(), InputError, "disposed of");
});

Deno.test("what a problem or a stepper cannot use is refused", async () => {
  assertThrows(() => createProblem({ ...cube }), InputError, "readMesh or createMesh");
  assertThrows(() => createProblem(cube, { material: {} }), InputError, '"materials"?');
  assertThrows(() => createProblem(cube, { boundaries: { lid: "pec" } }), InputError, '"lid"');
  const problem = createProblem(cube, { threads: 1 });
  const limit = 2 / Math.sqrt(await problem.lambdaMax());
  for (
    const [options, message] of [
      [{ step: 1.001 * limit }, "above the stability limit"],
      [{ initial: [0, 0, "sin(w)"] }, "at initial[2]"],
      [{ state: { u: new Float64Array(3) } }, "state.u must be"],
      [{ loads: [{ ...LOAD, at: [2, 0, 0] }] }, "outside the mesh"],
      [{ loads: [{ ...LOAD, direction: [0, 0, 0] }] }, "has no effect"],
      [{ loads: [{ at: LOAD.at }] }, "needs the keys"],
    ]
  ) await assertRejects(() => problem.stepper(options), InputError, message);
  await using stepper = await problem.stepper({ loads: [{ ...LOAD, amplitude: () => NaN }] });
  await assertRejects(() => stepper.advance(), InputError, "loads[0] is NaN at t = 0");
  await assertRejects(() => stepper.advance(1.5), InputError, "whole number");
  await assertRejects(() => stepper.sample([0, 0]), InputError, "three finite numbers");
});
