import { assertGreater, assertLess } from "@std/assert";
import fc from "fast-check";
import { choosePulse, sampleCurrent } from "./port_pulse.ts";

const STEP = 0.02;

/** The spectrum's level against its highest, for a band that ends at 1. */
function levelsOf(pulse) {
  const current = sampleCurrent(pulse, STEP);
  const size = (frequency) => {
    const part = (wave) =>
      current.reduce((sum, j, n) => sum + j * wave(2 * Math.PI * frequency * n * STEP), 0);
    return Math.hypot(part(Math.cos), part(Math.sin));
  };
  const peak = Math.max(...Array.from({ length: 41 }, (_, k) => size(k / 40)));
  return (frequency) => size(frequency) / peak;
}

Deno.test("the pulse is strong over any band, and has next to nothing at twice its top", () => {
  const property = fc.property(fc.double({ min: -4, max: 0, noNaN: true }), (exponent) => {
    const low = 10 ** exponent;
    const level = levelsOf(choosePulse([low, 1], 0));
    for (const frequency of [low, (low + 1) / 2, 1]) assertGreater(level(frequency), 0.08);
    for (const frequency of [2, 3.1, 4.7]) assertLess(level(frequency), 2e-4);
    if (low > 0.03) assertLess(level(0), 1e-6);
  });
  fc.assert(property, {
    seed: 1,
    numRuns: 60,
    examples: [[Math.log10(0.0251)], [Math.log10(0.25)]],
  });
});

Deno.test("the pulse of a narrow band keeps clear of a cut-off", () => {
  assertLess(levelsOf(choosePulse([0.95, 1], 0.8))(0.8), 2e-4);
});
