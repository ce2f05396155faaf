import { assertEquals, assertGreater, assertLess, assertThrows } from "@std/assert";
import fc from "fast-check";
import { RunError } from "../base/errors.ts";
import { chebyshevIterations, encloseSpectrum } from "./chebyshev.ts";

Deno.test("the iteration solves λ x = 1 to the tolerance for every λ of the interval", () => {
  const between = (min, max) => fc.double({ min, max, noNaN: true });
  const solves = (low, high, where) => {
    const lambda = low + where * (high - low);
    const coefficients = chebyshevIterations([low, high], 1e-9);
    let x = 0;
    let d = 0;
    for (const { kept, gain } of coefficients) {
      d = kept * d + gain * (1 - lambda * x);
      x += d;
    }
    assertLess(Math.abs(lambda * x - 1), 1.01e-9);
  };
  fc.assert(fc.property(between(1e-3, 0.9), between(1, 8), between(0, 1), solves), { seed: 1 });
});

Deno.test("a spectrum that is too wide, or not positive, is refused", () => {
  for (const low of [1e-9, -1, NaN]) {
    assertThrows(() => chebyshevIterations([low, 4], 1e-11), RunError, "badly conditioned");
  }
});

/** A Lanczos recurrence with the given α and β at each position. */
function recurrence(alpha, beta) {
  let done = 0;
  return {
    leastBatch: 50,
    extend(count) {
      const positions = Array.from({ length: count }, () => done++);
      return Promise.resolve({ alpha: positions.map(alpha), beta: positions.map(beta) });
    },
  };
}

Deno.test("the interval encloses the spectrum closely", async () => {
  // This matrix's spectrum fills 2 ± 1.9.
  const [low, high] = await encloseSpectrum(recurrence(() => 2, () => 0.95));
  assertLess(low, 0.1);
  assertGreater(low, 0.08);
  assertGreater(high, 3.9);
  assertLess(high, 4.1);
});

Deno.test("what follows an exhausted Krylov space is left out", async () => {
  const interval = await encloseSpectrum(recurrence((k) => k < 2 ? 2 : 0, (k) => k < 1 ? 1 : 0));
  assertEquals(interval.map((bound) => bound.toFixed(2)), ["0.90", "3.06"]);
});
