import { assertAlmostEquals } from "@std/assert";
import fc from "fast-check";
import { lagrangeWeights } from "./lagrange.ts";

Deno.test("n nodes reproduce every power below n", () => {
  const nodes = fc.uniqueArray(fc.integer({ min: -6, max: 6 }), { minLength: 1, maxLength: 5 });
  fc.assert(
    fc.property(nodes, fc.double({ min: -6, max: 6, noNaN: true }), (nodes, x) => {
      const weights = lagrangeWeights(nodes, x);
      for (const power of nodes.keys()) {
        const sum = weights.reduce((sum, weight, k) => sum + weight * nodes[k] ** power, 0);
        assertAlmostEquals(sum, x ** power, 1e-8);
      }
    }),
    { seed: 14 },
  );
});
