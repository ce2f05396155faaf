import { assertAlmostEquals, assertEquals, assertStringIncludes } from "@std/assert";
import fc from "fast-check";
import { findResonances } from "./finding.ts";

/** Leapfrog's solution of ü + γu̇ + ω²u = 0. */
function oscillator(omega, gamma, step, length) {
  let u = 1;
  let v = 0;
  return new Float64Array(length).map(() => {
    v += step * (-(omega ** 2) * u - gamma * v) / (1 + step * gamma / 2);
    return u += step * v;
  });
}

Deno.test("findResonances() removes the time step's error from frequency and Q", () => {
  const between = (min, max) => fc.double({ min, max, noNaN: true });
  fc.assert(
    fc.property(between(4, 9), between(0.01, 0.3), between(0.02, 0.1), (omega, gamma, step) => {
      const { resonances } = findResonances(
        [oscillator(omega, gamma, step, 600)],
        step,
        [0.5, 2],
      );
      const ringing = Math.sqrt(omega ** 2 - gamma ** 2 / 4);
      assertEquals(resonances.length, 1);
      assertAlmostEquals(2 * Math.PI * resonances[0].frequency / ringing, 1, 1e-7);
      assertAlmostEquals(resonances[0].q * gamma / ringing, 1, 1e-5);
    }),
    { seed: 1, numRuns: 15 },
  );
});

Deno.test("findResonances() warns of a short record and of an empty band", () => {
  const warning = (length, band) =>
    findResonances([oscillator(6, 0, 0.05, length)], 0.05, band).warnings[0];
  assertStringIncludes(warning(0, [0.5, 2]), "too short");
  assertStringIncludes(warning(40, [0.5, 2]), "too short");
  assertStringIncludes(warning(600, [2, 3]), "no resonance");
  assertStringIncludes(warning(600, [50, 60]), "no resonance");
  assertEquals(warning(600, [0.5, 2]), undefined);
});
