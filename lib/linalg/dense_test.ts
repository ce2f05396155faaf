import { assertAlmostEquals } from "@std/assert";
import fc from "fast-check";
import { assertNear, randomNumbers } from "../../testing/systems.ts";
import { identity, matrixOf, multiply, solve, symmetricEigen, transpose } from "./dense.ts";
import { invertPacked, packedIndex } from "./packed.ts";

function positiveDefinite(size, seed) {
  const entries = randomNumbers(size * size, seed);
  const a = matrixOf(size, size, (i, j) => entries[i * size + j]);
  return multiply(a, transpose(a)).map((row, i) => row.with(i, row[i] + 0.1));
}

const forMatrices = (check) =>
  fc.assert(
    fc.property(fc.integer({ min: 2, max: 12 }), fc.nat(), (size, seed) =>
      check(positiveDefinite(size, seed), size, seed)),
    { seed: 1, numRuns: 50 },
  );

Deno.test("the second difference matrix has the eigenvalues 2 − 2 cos(kπ / (n + 1))", () => {
  const { values } = symmetricEigen(matrixOf(9, 9, (i, j) => [2, -1][Math.abs(i - j)] ?? 0));
  values.forEach((value, k) =>
    assertAlmostEquals(value, 2 - 2 * Math.cos((k + 1) * Math.PI / 10), 1e-14)
  );
});

Deno.test("eigenvalues and eigenvectors rebuild their matrix", () =>
  forMatrices((a) => {
    const { values, vectors } = symmetricEigen(a);
    const scaled = vectors.map((vector, k) => vector.map((entry) => entry * values[k]));
    assertNear(multiply(transpose(vectors), scaled).flat(), a.flat(), 1e-13, "V Λ Vᵀ");
  }));

Deno.test("a solve undoes a product", () =>
  forMatrices((a, size) =>
    assertNear(multiply(a, solve(a, identity(size))).flat(), identity(size).flat(), 1e-12, "A A⁻¹")
  ));

Deno.test("a packed inverse leaves a zero row out and inverts the rest", () =>
  forMatrices((full, size, seed) => {
    const out = seed % size;
    const a = matrixOf(size, size, (i, j) => i === out || j === out ? 0 : full[i][j]);
    const packed = Float64Array.from([7, ...a.flatMap((row, i) => row.slice(0, i + 1))]);
    invertPacked(packed, 1, size);
    const inverse = matrixOf(size, size, (i, j) => packed[1 + packedIndex(i, j)]);
    const expected = matrixOf(size, size, (i, j) => i === j && i !== out ? 1 : 0);
    assertNear(multiply(a, inverse).flat(), expected.flat(), 1e-12, "A A⁻¹");
  }));
