import { assertAlmostEquals, assertEquals, assertGreater, assertThrows } from "@std/assert";
import fc from "fast-check";
import { RunError } from "../base/errors.ts";
import { cubeMesh } from "../mesh/cube.ts";
import { uniformDomain } from "./domain.ts";
import { compileField } from "./field.ts";
import { separateInTime } from "./separation.ts";

const domain = uniformDomain(cubeMesh("jittered", 3));
const STEP = 0.005;
const STEPS = 400;

function separate(formula) {
  const body = `const { sin, cos, exp, max, sqrt } = Math;
    return (x, y, z, out) => { out[0] = ${formula}; out[1] = out[2] = 0; };`;
  const form = {
    field: { vectors: 1, body },
    volume: { terms: [{ vector: 0, pairing: "plain" }] },
  };
  const windows = [...separateInTime(domain, form, { step: STEP, first: 0, count: STEPS })];
  const field = compileField(form.field);
  const out = new Float64Array(3);
  const exact = (point, t) => (field(t)(...point, out), out[0]);
  const check = (point, n, tolerance = 1e-10) => {
    const { first, pivots, amplitudes } = windows.find((w) =>
      n >= w.first && n < w.first + w.count
    );
    const terms = pivots.map((t, k) =>
      amplitudes[(n - first) * pivots.length + k] * exact(point, t)
    );
    assertAlmostEquals(terms.reduce((a, b) => a + b, 0), exact(point, n * STEP), tolerance);
  };
  return { ranks: windows.map(({ pivots }) => pivots.length), check };
}

Deno.test("a sum of products takes one term for each, however it is written", () => {
  assertEquals(separate("cos(t) * sin(3 * x)").ranks, [1]);
  assertEquals(separate("exp(x - t)").ranks, [1]);
  assertEquals(separate("sin(6 * (x - t))").ranks, [2]);
  assertEquals(separate("t * x + sin(t) * y * z + 1").ranks, [3]);
  assertEquals(separate("0").ranks, [0]);
});

Deno.test("a field that is no such sum is reproduced at points that were never sampled", () => {
  const unit = fc.double({ min: 0, max: 1, noNaN: true });
  for (const formula of ["exp(-80 * (x + 0.3 * y - t) ** 2)", "sin(9 * x * t + y) / (2 + z * t)"]) {
    const { ranks, check } = separate(formula);
    assertGreater(ranks.reduce((a, b) => a + b), 10);
    const property = fc.property(
      fc.tuple(unit, unit, unit),
      fc.nat(STEPS - 1),
      (p, n) => check(p, n, 1e-8),
    );
    fc.assert(property, { seed: 1, numRuns: 300 });
  }
});

Deno.test("a flash of one step and a term in one small ball are both found", () => {
  const flash = separate("x * cos(t) + y * exp(-(((t - 0.505) / 0.0005) ** 2))");
  flash.check([0.3, 0.9, 0.1], 101);
  const ball = separate(
    "cos(t) + sin(t) * max(0, 0.008 - (x - .2) ** 2 - (y - .7) ** 2 - (z - .4) ** 2)",
  );
  ball.check([0.2, 0.7, 0.4], 300);
});

Deno.test("a field that stops being finite is refused, with a time at which it is not", () => {
  assertThrows(() => separate("x * sqrt(1 - t)"), RunError, "not finite at t = 1.");
});
