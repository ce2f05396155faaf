import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import fc from "fast-check";
import { barOf, limitOf } from "./rule.ts";

const between = (min, max) => fc.double({ min, max, noNaN: true });
const sample = (indicator, value, noise = 0) => ({ indicator, parts: [value], noise });
const judged = (samples, range = 0) =>
  barOf(samples.slice(0, -1).map((one) => [one]), samples.at(-1), 1, range).bar;

Deno.test("the bar covers an error that follows the indicator within a tenth, and is not far above", () => {
  const pass = fc.tuple(between(2, 4), between(0.9, 1.1));
  const passes = fc.array(pass, { minLength: 3, maxLength: 7 });
  const device = [between(-5, 5), between(0.01, 10), between(0, 7), fc.constantFrom(1, 0.5)];
  const holds = (truth, factor, angle, power, steps) => {
    let indicator = 0.1;
    const samples = steps.map(([fall, wobble]) => {
      indicator /= fall;
      const error = factor * wobble * indicator ** power;
      const parts = [truth + error * Math.cos(angle), 1 + error * Math.sin(angle)];
      return { indicator, parts, noise: 0, error };
    });
    const last = samples.pop();
    const { bar } = barOf(samples.map((one) => [one]), last, power, Infinity);
    assert(bar >= 0.9 * last.error && bar < 2.7 * last.error, `${bar / last.error}`);
    assert(power < 1 || bar >= last.error);
  };
  fc.assert(fc.property(...device, passes, holds), { seed: 22, numRuns: 300 });
});

Deno.test("two passes that agree by chance do not shrink the bar", () => {
  // The truth is 7.
  const samples = [sample(0.09, 6.1), sample(0.03, 6.9), sample(0.01, 6.9)];
  assert(judged(samples) > 0.1);
  assertEquals(limitOf([[samples[0]], [samples[1]]], samples[2], 1), undefined);
});

Deno.test("without two clear falls of the indicator, the bar is at least one run's range", () => {
  assertEquals(judged([sample(0.04, 3), sample(0.01, 3)], 0.5), 0.5);
  assertEquals(judged([sample(0.04, 3), sample(0.011, 3), sample(0.01, 3)], 0.5), 0.5);
  assertEquals(barOf([[], [], [sample(0.04, 3)]], sample(0.01, 3), 1, 0.5).bar, 0.5);
  assertEquals(judged([sample(0.08, 3), sample(0.04, 3.4, 0.3), sample(0.01, 3)], 0.5), 0.5);
});

Deno.test("passes on a line give its end as their limit", () => {
  const [a, b, c] = [0.08, 0.03, 0.01].map((indicator) => sample(indicator, 2.5 - 3 * indicator));
  assertAlmostEquals(limitOf([[a], [b]], c, 1)[0], 2.5, 1e-12);
});
