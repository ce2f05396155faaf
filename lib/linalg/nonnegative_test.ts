import { assert } from "@std/assert";
import fc from "fast-check";
import { dot } from "./dense.ts";
import { nonNegativeLeastSquares, residualOf } from "./nonnegative.ts";

Deno.test("non-negative least squares meets the Karush–Kuhn–Tucker conditions", () => {
  const vector = fc.array(fc.integer({ min: -9, max: 9 }), { minLength: 6, maxLength: 6 })
    .map((entries) => Float64Array.from(entries));
  const holds = (columns, target) => {
    const x = nonNegativeLeastSquares(columns, target);
    const residual = residualOf(columns, x, target);
    columns.forEach((column, k) => {
      const slope = dot(column, residual);
      assert(x[k] >= 0 && slope < 1e-8 && Math.abs(x[k] * slope) < 1e-6);
    });
  };
  fc.assert(fc.property(fc.array(vector, { maxLength: 8 }), vector, holds), { seed: 1 });
});
