import { assertAlmostEquals, assertEquals, assertLess } from "@std/assert";
import fc from "fast-check";
import { isTaken, maximumOf, thinningFor } from "./band_limited.ts";

const COUNT = 2000;

/** What was not taken is NaN, so that reading it shows. */
const thinned = (terms, thinning) => terms.map((term, n) => isTaken(thinning, n) ? term : NaN);

Deno.test("the maximum of a sum of tones follows from the terms that are taken", () => {
  const share = fc.double({ min: 0, max: 1, noNaN: true });
  const tones = fc.array(fc.tuple(share, share), { minLength: 1, maxLength: 5 });
  fc.assert(
    fc.property(fc.double({ min: 0.1, max: 1.2, noNaN: true }), tones, (highest, tones) => {
      const terms = new Float64Array(COUNT).map((_, n) =>
        tones.reduce((sum, [rate, phase]) => sum + 1 + Math.cos(rate * highest * n + 6 * phase), 1)
      );
      const thinning = thinningFor(COUNT, highest);
      assertLess(terms.filter((_, n) => isTaken(thinning, n)).length, 0.6 * COUNT);
      const found = maximumOf(thinned(terms, thinning), thinning);
      assertAlmostEquals(found / Math.max(...terms), 1, 1e-9);
    }),
    { seed: 16, numRuns: 30 },
  );
});

Deno.test("a peak between two taken terms is found", () => {
  const terms = new Float64Array(COUNT).map((_, n) => Math.exp(-(((n - 1001) / 12) ** 2)));
  const thinning = thinningFor(COUNT, 0.9);
  assertEquals(isTaken(thinning, 1001), false);
  assertAlmostEquals(maximumOf(thinned(terms, thinning), thinning), 1, 1e-9);
});

Deno.test("a corner is noticed, and a short or a quick sequence is not thinned", () => {
  const terms = new Float64Array(COUNT).map((_, n) => Math.exp(-Math.abs(n - 1001) / 50));
  const thinning = thinningFor(COUNT, 0.9);
  assertEquals(maximumOf(thinned(terms, thinning), thinning), undefined);
  assertEquals([thinningFor(60, 0.9), thinningFor(COUNT, 1.6)], [undefined, undefined]);
});
