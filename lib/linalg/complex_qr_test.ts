import { assertAlmostEquals, assertEquals, assertLess } from "@std/assert";
import fc from "fast-check";
import { seededRandom } from "../base/random.ts";
import { complexNorm, leastSquares, pivotedQr } from "./complex_qr.ts";

function randomVectors(seed: number, count: number, length: number) {
  const random = seededRandom(seed);
  return Array.from(
    { length: count },
    () => new Float64Array(2 * length).map(() => random() - 0.5),
  );
}

function combine(columns: Float64Array[], x: Float64Array) {
  return columns[0].map((_, i) =>
    columns.reduce((sum, column, k) => {
      const crossed = i & 1 ? column[i - 1] : -column[i + 1];
      return sum + column[i] * x[2 * k] + crossed * x[2 * k + 1];
    }, 0)
  );
}

const sizes = [fc.nat(), fc.integer({ min: 1, max: 8 })] as const;

Deno.test("pivotedQr() stops at the rank", () => {
  fc.assert(
    fc.property(...sizes, (seed, rank) => {
      const basis = randomVectors(seed, rank, 20);
      const vectors = randomVectors(seed + 1, 12, rank).map((x) => combine(basis, x));
      assertEquals(pivotedQr(vectors, 1e-12).length, rank);
    }),
    { seed: 1, numRuns: 30 },
  );
});

Deno.test("leastSquares() ignores the part of a target that is orthogonal to the columns", () => {
  fc.assert(
    fc.property(...sizes, (seed, count) => {
      const columns = randomVectors(seed, count, 20).map((column) => column.fill(0, -2));
      const [x] = randomVectors(seed + 1, 1, count);
      const [found] = leastSquares(columns, [combine(columns, x).fill(5, -2)]);
      x.forEach((value, i) => assertAlmostEquals(found[i], value, 1e-13));
    }),
    { seed: 2, numRuns: 30 },
  );
});

Deno.test("leastSquares() still fits when a column is repeated", () => {
  const [a, b] = randomVectors(3, 2, 6);
  const columns = [a, b, a];
  const [x] = leastSquares(columns, [a]);
  assertLess(complexNorm(combine(columns, x).map((value, i) => value - a[i])), 1e-14);
});
