import { assertAlmostEquals } from "@std/assert";
import fc from "fast-check";
import { randomNumbers } from "../../testing/systems.ts";
import { matrixOf, symmetricEigen } from "./dense.ts";
import { ritzValues } from "./ritz_values.ts";

Deno.test("ritzValues() agrees with Jacobi's method on the full matrix", () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 12 }), fc.nat(), (size, seed) => {
      const alpha = [...randomNumbers(size, seed)];
      const beta = [...randomNumbers(size, seed + 1)];
      const entry = (i, j) => i === j ? alpha[i] : Math.abs(i - j) === 1 ? beta[Math.min(i, j)] : 0;
      const { values, vectors } = symmetricEigen(matrixOf(size, size, entry));
      ritzValues(alpha, beta).forEach(({ value, weight, residual }, k) => {
        assertAlmostEquals(value, values[k], 1e-13);
        assertAlmostEquals(weight, vectors[k][0] ** 2, 1e-10);
        assertAlmostEquals(residual, Math.abs(beta.at(-1) * vectors[k].at(-1)), 1e-10);
      });
    }),
    { seed: 1 },
  );
});
