import { assert } from "@std/assert";
import fc from "fast-check";
import { parseExpression } from "./expression.ts";
import { evaluate } from "./field_code.ts";
import { FUNCTIONS, RECIPROCALS } from "./functions.ts";
import { enclose } from "./interval.ts";

const NAMES = [...FUNCTIONS.filter((name) => name !== "pow"), ...RECIPROCALS.keys()];
const FORMULAS = [
  ...NAMES.map((name) => `${name}(x - y)`),
  ...["x*y", "x*x", "x/y", "-x^2", "x^3", "x^-2", "x^-1", "x^0.5", "abs(x)^y", "2^x"],
];
const coordinate = fc.integer({ min: -4000, max: 4000 }).map((n) => n / 1000 + 1e-4);
/** The least, a value between, and the greatest. */
const triple = fc.array(coordinate, { minLength: 3, maxLength: 3 })
  .map((values) => values.sort((a, b) => a - b));

Deno.test("an enclosure holds every finite value of its formula", async () => {
  for (const formula of FORMULAS) {
    const expression = await parseExpression(formula);
    const bounds = enclose(expression.tree);
    const holds = (x, y) => {
      const value = evaluate(expression, { x: x[1], y: y[1] });
      const [low, high] = bounds([[x[0], x[2]], [y[0], y[2]]]);
      const slack = 1e-9 * (1 + Math.abs(value));
      assert(!Number.isFinite(value) || low - slack <= value && value <= high + slack, formula);
    };
    fc.assert(fc.property(triple, triple, holds), { seed: 1, numRuns: 200 });
  }
});
