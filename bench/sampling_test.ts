import { assert, assertAlmostEquals, assertEquals, assertGreater } from "@std/assert";
import fc from "fast-check";
import { spreadOf } from "../lib/base/spread.ts";
import { sampleInTurns } from "./sampling.ts";

Deno.test("the median is the middle sample, or the mean of the middle two", () => {
  assertEquals(spreadOf([10, 2, 9]), { median: 9, min: 2, max: 10 });
  assertEquals(spreadOf([4, 1, 100, 2]), { median: 3, min: 1, max: 100 });
});

Deno.test("no more than half of the samples lie on either side of the median", () => {
  const property = fc.property(fc.array(fc.nat(), { minLength: 1 }), (samples) => {
    const { median } = spreadOf(samples);
    const sides = [samples.filter((s) => s < median), samples.filter((s) => s > median)];
    return sides.every((side) => 2 * side.length <= samples.length);
  });
  fc.assert(property, { seed: 1 });
});

Deno.test("a repeat's time holds neither the fixed cost of a call nor the warm-up", async () => {
  let calls = 0;
  const trial = (repeats) => Promise.resolve(0.05 + repeats * (++calls <= 5 ? 0.5 : 0.001));
  const [{ min, max }] = await sampleInTurns([trial], { samples: 3, seconds: 0.1 });
  assertAlmostEquals(min, 0.001, 1e-12);
  assertAlmostEquals(max, 0.001, 1e-12);
});

Deno.test("trials take turns, each with the repeats that fill a sample", async () => {
  const log = [];
  const costs = { a: 1e-6, b: 1e-3, c: 5 };
  const trials = Object.entries(costs).map(([name, cost]) => (repeats) => {
    log.push({ name, seconds: repeats * cost });
    return Promise.resolve(repeats * cost);
  });
  await sampleInTurns(trials, { samples: 3, seconds: 0.1 });
  const samples = log.slice(-9);
  assertEquals(samples.map(({ name }) => name).join(""), "abcbcacab");
  for (const { name, seconds } of samples) {
    assertGreater(seconds, 0.099);
    assert(name === "c" ? seconds === 5 : seconds < 0.102);
  }
});
