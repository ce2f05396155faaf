import { assertAlmostEquals, assertEquals, assertLess } from "@std/assert";
import fc from "fast-check";
import { highestFrequencyOf, interpolationError } from "./smoothness.ts";

const share = fc.integer({ min: 0, max: 1000 }).map((n) => n / 1000);

Deno.test("a sine of 3 to 3e8 periods has its frequency found, wherever one looks", () => {
  const check = (scale, phase, place) => {
    const frequency = 3 * 10 ** (8 * scale);
    const curve = (t) => [0, Math.sin(2 * Math.PI * (frequency * t + phase)), 5];
    const found = highestFrequencyOf(curve, { between: [0, 1], near: [place], floor: 0.04 });
    assertAlmostEquals(found / frequency, 1, 0.15);
  };
  fc.assert(fc.property(share, share, share, check), { seed: 1 });
});

Deno.test("a ramp has no frequency", () => {
  const search = { between: [0, 9], near: [0, 4], floor: 0.04 };
  assertEquals(highestFrequencyOf((t) => [t, t * t, 0], search), 0);
});

Deno.test("interpolation misses nothing of a polynomial, and all of a spike", () => {
  assertLess(interpolationError(5)((s) => [s ** 5, 1 - s, 0], 0.3), 1e-14);
  assertEquals(interpolationError(5)((s) => [0, 0, s === 0.3 ? 2 : 0], 0.3), 2);
});
