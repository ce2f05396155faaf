import { assertAlmostEquals, assertLess } from "@std/assert";
import fc from "fast-check";
import { add, complex, magnitude, multiply, subtract } from "../../linalg/complex.ts";
import { asymmetry, powerRange, scatteringOf } from "./scattering.ts";

const entry = fc.tuple(fc.integer({ min: -100, max: 100 }), fc.integer({ min: -100, max: 100 }))
  .map(([re, im]) => complex(re / 100, im / 100));
const square = fc.array(fc.array(entry, { minLength: 3, maxLength: 3 }), {
  minLength: 3,
  maxLength: 3,
});

Deno.test("S is recovered from runs whose terminations reflect", () => {
  const property = fc.property(square, square, (s, echoes) => {
    const runs = echoes.map((echo, driven) => {
      const incoming = echo.map((wave, port) => add(wave, complex(port === driven ? 5 : 0)));
      return s.map((row, port) => ({
        incoming: incoming[port],
        outgoing: row.map((value, j) => multiply(value, incoming[j])).reduce(add),
      }));
    });
    const found = scatteringOf(runs, [0, 1, 2]).entries.flat();
    s.flat().forEach((value, k) => assertLess(magnitude(subtract(found[k], value)), 1e-13));
  });
  fc.assert(property, { seed: 1 });
});

Deno.test("the extremes of power are those of the best and the worst mix of waves", () => {
  // The matrix is Hermitian, with the eigenvalues 0.4 ± 0.3. Each column alone carries 0.25.
  const entries = [[complex(0.4), complex(0, 0.3)], [complex(0, -0.3), complex(0.4)]];
  const matrix = { driven: [0, 1], entries, mismatch: 0 };
  const [least, most] = powerRange(matrix);
  assertAlmostEquals(least, 0.1 ** 2, 1e-12);
  assertAlmostEquals(most, 0.7 ** 2, 1e-12);
  assertAlmostEquals(asymmetry(matrix), 0.6, 1e-12);
});
