import { assertLess } from "@std/assert";
import fc from "fast-check";
import { seededRandom } from "../base/random.ts";
import { complex } from "./complex.ts";
import { splitApplied, splitCombination } from "./complex_arrays.ts";
import { SymmetricFamily } from "./complex_ldl.ts";
import { matrixOf } from "./dense.ts";
import { buildSparse } from "./sparse.ts";

Deno.test("an indefinite complex combination of sparse matrices is solved", () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 30 }), fc.integer({ min: 1, max: 1e6 }), (size, seed) => {
      const random = seededRandom(seed);
      const symmetric = (onDiagonal) => {
        const lower = matrixOf(
          size,
          size,
          (i, j) => i === j ? onDiagonal() : random() < 0.15 ? random() - 0.5 : 0,
        );
        return buildSparse(size, size, (i, add) =>
          lower.forEach((_, j) => {
            const value = lower[Math.max(i, j)][Math.min(i, j)];
            if (value !== 0) add(j, value);
          }));
      };
      const terms = [symmetric(() => 8 * random() - 4), symmetric(() => 5)];
      const weights = [complex(1, 0), complex(-0.1, 0.4)];
      const [re, im] = [0, 1].map(() => new Float64Array(size).map(() => random() - 0.5));
      const x = splitCombination(weights, terms.map((term) => splitApplied(term, { re, im })));
      new SymmetricFamily(terms).inverseOf(weights)(x);
      assertLess(
        Math.max(...re.map((_, i) => Math.hypot(x.re[i] - re[i], x.im[i] - im[i]))),
        1e-12,
      );
    }),
    { seed: 3, numRuns: 40 },
  );
});
