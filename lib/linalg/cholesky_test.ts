import { assert, assertThrows } from "@std/assert";
import fc from "fast-check";
import { seededRandom } from "../base/random.ts";
import { choleskyInverse } from "./cholesky.ts";
import { applied } from "./combinations.ts";
import { matrixOf } from "./dense.ts";
import { buildSparse } from "./sparse.ts";

const sparseOf = (rows) =>
  buildSparse(rows.length, rows.length, (i, add) => rows[i].forEach((x, j) => x && add(j, x)));

Deno.test("the factors undo a positive definite matrix with any pattern", () => {
  const sizes = fc.integer({ min: 1, max: 40 });
  fc.assert(
    fc.property(sizes, fc.nat(), fc.constantFrom(0, 0.05, 0.2, 1), (size, seed, density) => {
      const random = seededRandom(seed);
      const half = matrixOf(size, size, () => random() < density ? random() - 0.5 : 0);
      const matrix = sparseOf(
        matrixOf(size, size, (i, j) => i === j ? size : half[i][j] + half[j][i]),
      );
      const x = new Float64Array(size).map(random);
      const found = new Float64Array(size);
      choleskyInverse(matrix)(found, applied(matrix, x));
      assert(found.every((value, i) => Math.abs(value - x[i]) < 1e-13));
    }),
    { seed: 1 },
  );
});

Deno.test("an indefinite matrix is refused", () => {
  assertThrows(() => choleskyInverse(sparseOf([[1, 2], [2, 1]])), Error, "positive definite");
});
