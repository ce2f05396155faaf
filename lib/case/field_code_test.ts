import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import fc from "fast-check";
import { compileField, EXACT } from "../fem/field.ts";
import { loadMath, parseVector } from "./expression.ts";
import { exactSolutionCode, fieldCode } from "./field_code.ts";
import { caseFromObject } from "./source.ts";

const vector = (...texts) => parseVector(caseFromObject({}), [], texts);

function valuesOf(code, { x, y, z, t }) {
  const out = new Float64Array(3 * code.vectors);
  compileField(code)(t)(x, y, z, out);
  return out;
}

Deno.test("the exact solution's code gives the field, its curl and its time derivatives", async () => {
  const [x, y, z, t] = [0.3, 0.5, 0.7, 1.1];
  const s = Math.sin(z - 2 * t);
  const c = Math.cos(z - 2 * t);
  const code = exactSolutionCode(await vector("sin(z - 2t)", "x^2 * z", "y * t^3"));
  const out = valuesOf(code, { x, y, z, t });
  const expected = {
    value: [s, x * x * z, y * t ** 3],
    curl: [t ** 3 - x * x, c, 2 * x * z],
    rate: [-2 * c, 0, 3 * y * t * t],
    acceleration: [-4 * s, 0, 6 * y * t],
  };
  for (const [name, k] of Object.entries(EXACT)) {
    expected[name].forEach((value, i) => assertAlmostEquals(out[3 * k + i], value, 1e-14, name));
  }
});

Deno.test("each function is called once, and those of time alone not at every point", async () => {
  const field = await vector(
    "-cos(t) * sin(pi*x) * cos(pi*y)",
    "cos(t) * cos(pi*x) * sin(pi*y)",
    0,
  );
  const parts = exactSolutionCode(field).body.split("return");
  assertEquals(parts.map((part) => part.match(/Math\./g).length), [2, 4]);
});

Deno.test("generated code holds none of the user's text", async () => {
  const { body } = fieldCode([await vector("x # remark", "0", "0")]);
  assert(!body.includes("remark"), body);
});

Deno.test("generated code agrees with mathjs's own evaluation", async () => {
  const math = await loadMath();
  const point = { x: 0.3, y: -0.8, z: 1.7, t: 0.4 };
  const { formula } = fc.letrec((tie) => ({
    formula: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom("x", "y", "z", "t", "0", "1", "2.5", "pi"),
      fc.tuple(tie("formula"), fc.constantFrom("+", "-", "*"), tie("formula"))
        .map((parts) => `(${parts.join(" ")})`),
      fc.tuple(tie("formula"), tie("formula")).map(([a, b]) => `(${a} / (2 + cos(${b})))`),
      fc.tuple(fc.constantFrom("-", "sin", "tanh", "abs"), tie("formula"))
        .map(([f, a]) => `(${f}(${a}))`),
      fc.tuple(tie("formula"), fc.nat(3)).map(([a, n]) => `(${a}^${n})`),
    ),
  }));
  const property = fc.asyncProperty(fc.tuple(formula, formula, formula), async (texts) => {
    valuesOf(fieldCode([await vector(...texts)]), point).forEach((value, i) => {
      const expected = math.evaluate(texts[i], point);
      assertAlmostEquals(value, expected, 1e-9 * (1 + Math.abs(expected)), texts[i]);
    });
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});
