import { assertEquals, assertLess } from "@std/assert";
import fc from "fast-check";
import { seededRandom } from "../base/random.ts";
import type { Complex } from "./complex.ts";
import { complexEigenvalues } from "./complex_eigenvalues.ts";

function assertSpectrum(rows: Float64Array[], expected: Complex[]) {
  const found = complexEigenvalues(rows);
  assertEquals(found.length, expected.length);
  for (const { re, im } of expected) {
    assertLess(Math.min(...found.map((z) => Math.hypot(z.re - re, z.im - im))), 1e-9);
  }
}

Deno.test("complexEigenvalues() finds the diagonal of a triangular matrix in another basis", () => {
  fc.assert(
    fc.property(fc.nat(), fc.integer({ min: 2, max: 12 }), (seed, size) => {
      const random = seededRandom(seed);
      const rows = Array.from(
        { length: size },
        (_, i) => new Float64Array(2 * size).map(() => random() - 0.5).fill(0, 0, 2 * i),
      );
      const diagonal = rows.map((row, i) => ({ re: row[2 * i], im: row[2 * i + 1] }));
      // Adding row 0 to row i and taking column i from column 0 is a similarity transformation.
      for (let i = 1; i < size; i++) {
        rows[i] = rows[i].map((value, k) => value + rows[0][k]);
        for (const row of rows) for (const part of [0, 1]) row[part] -= row[2 * i + part];
      }
      assertSpectrum(rows, diagonal);
    }),
    { seed: 1, numRuns: 50 },
  );
});

Deno.test("complexEigenvalues() finds the roots of unity for a cyclic shift", () => {
  const indices = [0, 1, 2, 3, 4, 5];
  const angles = indices.map((i) => Math.PI * i / 3);
  const rows = indices.map((i) => new Float64Array(12).map((_, k) => +(k === 2 * ((i + 5) % 6))));
  assertSpectrum(rows, angles.map((angle) => ({ re: Math.cos(angle), im: Math.sin(angle) })));
});
