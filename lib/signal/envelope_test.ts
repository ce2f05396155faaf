import { assert, assertEquals, assertLess } from "@std/assert";
import fc from "fast-check";
import { Envelope } from "./envelope.ts";

Deno.test("thinning keeps the order, the ends, and a sample as extreme near every sample", () => {
  const samples = fc.array(fc.integer(), { minLength: 1, maxLength: 300, size: "max" });
  fc.assert(
    fc.property(samples, fc.integer({ min: 1, max: 40 }), (y, bins) => {
      const envelope = new Envelope(y.length, bins);
      y.forEach((value, i) => envelope.add(i, value));
      const kept = envelope.samples;
      const width = Math.ceil(y.length / bins);
      assertLess(kept.length, 2 * bins + 3);
      assertEquals([kept[0][0], kept.at(-1)[0]], [0, y.length - 1]);
      assert(kept.every(([x, value], i) => y[x] === value && (i === 0 || x > kept[i - 1][0])));
      y.forEach((value, i) => {
        const near = kept.filter(([x]) => Math.abs(x - i) < width).map(([, value]) => value);
        assert(Math.min(...near) <= value && value <= Math.max(...near));
      });
    }),
    { seed: 1 },
  );
});
