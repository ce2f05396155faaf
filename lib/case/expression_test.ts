import { assertAlmostEquals, assertEquals, assertRejects } from "@std/assert";
import fc from "fast-check";
import { InputError } from "../base/errors.ts";
import { parseExpression } from "./expression.ts";
import { evaluate } from "./field_code.ts";
import { FUNCTIONS, RECIPROCALS } from "./functions.ts";

const valueOf = async (text, x = 0) => evaluate(await parseExpression(text), { x });

Deno.test("expressions follow the usual precedence, and may be typeset", async () => {
  assertEquals(await valueOf("-2^2 + 12 / 2 / 3 - 2^-1"), -2.5);
  assertEquals(await valueOf("2x + pow(x, 3)", 2), 12);
  assertEquals(await valueOf("−Cos(π·x) × PI", 1), Math.PI);
  assertEquals(await valueOf("ln(e)"), 1);
  assertEquals(await valueOf(1e-21), 1e-21);
});

Deno.test("every allowed function has the derivatives of its difference quotients", async () => {
  const names = [...FUNCTIONS.filter((name) => name !== "pow"), ...RECIPROCALS.keys()];
  const formulas = [
    ...names.map((name) => `${name}(${name === "acosh" ? "1 + " : ""}0.7 * x)`),
    ...["x^x", "2^x", "e^(-x^2)", "x^(1/3)", "x^-2", "(x - 1)^3", "pow(x, 2.5)", "1/x", "x/(1+x)"],
  ];
  for (const formula of formulas) {
    const f = await parseExpression(formula);
    const x = 0.6;
    const d = 1e-5;
    for (const g of [f, f.derivative("x")]) {
      const quotient = (evaluate(g, { x: x + d }) - evaluate(g, { x: x - d })) / (2 * d);
      assertAlmostEquals(evaluate(g.derivative("x"), { x }), quotient, 1e-6, formula);
    }
  }
});

Deno.test("a power's derivatives are finite at zero", async () => {
  const second = (await parseExpression("x^2 + x^1 + x^0")).derivative("x").derivative("x");
  assertEquals(evaluate(second, { x: 0 }), 2);
});

Deno.test("scaled variables carry the chain rule", async () => {
  const f = await parseExpression("x^2", { variables: { x: 10 }, factor: 3 });
  assertEquals([evaluate(f, { x: 2 }), evaluate(f.derivative("x"), { x: 2 })], [1200, 1200]);
});

Deno.test("anything but mathematics is refused, with the mend", async () => {
  for (
    const [text, part] of [
      ["sin(pi*x", "Parenthesis ) expected"],
      ["x**2", "Write a power with ^"],
      ["sni(x)", 'Did you mean "sin"?'],
      ["x(1 - x)", "write x * (...)"],
      ["sin(x, y)", "takes 1"],
      ["h * x", 'unknown name "h"'],
      ["T", 'Did you mean "t"?'],
      ["random()", "unknown function"],
      ['evaluate("1")', "unknown function"],
      ["constructor", "unknown name"],
      ["", "empty"],
      ["(".repeat(1999) + "x" + ")".repeat(1999), "nests too deeply"],
      ["-".repeat(1500) + "x", "nests too deeply"],
      ...["x = 1", "f(x) = x", "x.y", "[1, 2]", '"x"', "x; y", "x > 0 ? 1 : 0", "5!", "true", "NaN"]
        .map((text) => [text, "is not allowed"]),
    ]
  ) await assertRejects(() => parseExpression(text), InputError, part);
});

Deno.test("chains as long as the text allows keep their signs, and have derivatives", async () => {
  const sum = await parseExpression("x^2" + "-x+x-x".repeat(660));
  assertEquals(evaluate(sum, { x: 3 }), 9 - 3 * 660);
  assertEquals(evaluate(sum.derivative("x").derivative("x"), { x: 3 }), 2);
  const product = await parseExpression("x" + "/x*x/2*2".repeat(200) + "/4");
  assertEquals(evaluate(product, { x: 8 }), 2);
});

Deno.test("any text either parses to a number or is refused as input", async () => {
  const pieces = ["x", "t", "2", ".", "e", "(", ")", "+", "-", "*", "/", "^", "sin", " ", ",", "%"];
  const texts = fc.array(fc.constantFrom(...pieces), { maxLength: 8 }).map((p) => p.join(""));
  const property = fc.asyncProperty(
    fc.oneof(texts, fc.string()),
    (text) =>
      parseExpression(text).then(
        (f) => typeof evaluate(f.derivative("x"), { x: 1, y: 1, z: 1, t: 1 }) === "number",
        (error) => error instanceof InputError,
      ),
  );
  await fc.assert(property, { seed: 1, numRuns: 500 });
});
