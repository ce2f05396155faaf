import { assert, assertAlmostEquals, assertEquals, assertLess } from "@std/assert";
import fc from "fast-check";
import { keepPeaks, powerSpectrum } from "./signal.ts";

Deno.test("thinning keeps the order, the ends, and a sample as extreme near every sample", () => {
  const samples = fc.array(fc.integer(), { minLength: 1, maxLength: 300, size: "max" });
  fc.assert(
    fc.property(samples, fc.integer({ min: 1, max: 40 }), (y, bins) => {
      const kept = keepPeaks([...y.keys()], y, bins);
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

Deno.test("tones peak at their frequencies, as high as Hann's window makes them", () => {
  const length = 3000;
  const step = 0.01;
  const tones = [[3.1, 2], [7.7, 0.02]];
  const signals = tones.map(([frequency, amplitude]) =>
    Float64Array.from(
      { length },
      (_, i) => amplitude * Math.cos(2 * Math.PI * frequency * i * step),
    )
  );
  const { spacing, power } = powerSpectrum(signals, step, 0.5);
  for (const [frequency, amplitude] of tones) {
    const height = Math.sqrt(power[Math.round(frequency / spacing)]);
    assertAlmostEquals(height / (amplitude * length / 4), 1, 0.01);
  }
  assertLess(power[Math.round(5 / spacing)], 1e-10 * Math.max(...power));
});
