import { assertAlmostEquals, assertEquals } from "@std/assert";
import fc from "fast-check";
import { seededRandom } from "../base/random.ts";
import { lowestEigenvectors } from "./band_lanczos.ts";
import { choleskyInverse } from "./cholesky.ts";
import { form, inner } from "./combinations.ts";
import { buildSparse } from "./sparse.ts";

Deno.test("equal chains of springs give each of a chain's lowest modes once for every chain", () => {
  const lengths = fc.integer({ min: 1, max: 60 });
  fc.assert(
    fc.property(lengths, fc.integer({ min: 1, max: 3 }), fc.nat(), (length, chains, seed) => {
      const size = length * chains;
      const stiffness = buildSparse(size, size, (row, add) => {
        add(row, 2);
        if (row % length > 0) add(row - 1, -1);
        if (row % length < length - 1) add(row + 1, -1);
      });
      const random = seededRandom(seed);
      const starts = [0, 1, 2].map(() => new Float64Array(size).map(() => random() - 0.5));
      const inverseStiffness = choleskyInverse(stiffness);
      const pencil = { stiffness, inverseStiffness, mass: (out, x) => out.set(x) };
      const modes = lowestEigenvectors(pencil, starts, 5, 1e-8);
      assertEquals(modes.length, Math.min(5, size));
      modes.forEach((mode, k) => {
        const exact = 2 - 2 * Math.cos(Math.PI * (1 + Math.floor(k / chains)) / (length + 1));
        assertAlmostEquals(1 / inner(mode, mode), exact, 1e-10);
        modes.forEach((other, j) =>
          assertAlmostEquals(form(stiffness, mode, other), +(j === k), 1e-9)
        );
      });
    }),
    { seed: 1, numRuns: 40 },
  );
});
