import { assertAlmostEquals, assertEquals, assertRejects } from "@std/assert";
import fc from "fast-check";
import { InputError } from "../base/errors.ts";
import { formatQuantity, parseQuantity } from "./units.ts";

Deno.test("parseQuantity() reads quantities as people type them", async () => {
  for (
    const [text, dimension, value] of [
      ["3 GHz", "frequency", 3e9],
      ["3GHz", "frequency", 3e9],
      [" 2.5e3\u00a0MHz ", "frequency", 2.5e9],
      ["1 / (2 ns)", "frequency", 5e8],
      ["3 ns", "time", 3e-9],
      ["20 µs", "time", 2e-5],
      ["cm", "length", 0.01],
      ["m", "length", 1],
      ["in", "length", 0.0254],
      ["0.5 mm", "length", 5e-4],
      ["2 mS/cm", "conductivity", 0.2],
      ["1 mA mm", "current moment", 1e-6],
    ] as const
  ) assertEquals(await parseQuantity(text, dimension, true), value, text);
  assertEquals(await parseQuantity("2 * pi", "time", false), 2 * Math.PI);
});

Deno.test("parseQuantity() refuses a missing, wrong or unwanted unit, and anything but arithmetic", async () => {
  for (
    const [text, si, message] of [
      [3e9, true, "has no unit"],
      ["3e9", true, "has no unit"],
      ["3 ns", true, "is not a frequency"],
      ["3 mhz", true, 'Write "mHz" or "MHz"'],
      ["3 GHz/sq", true, "is no unit"],
      [`${"(".repeat(2000)}3 GHz${")".repeat(2000)}`, true, "nests too deeply"],
      ["GHz", true, "has no number"],
      ["3,5 GHz", true, "cannot be read"],
      ["", true, "cannot be read"],
      ["1/0 Hz", true, "finite"],
      ['createUnit("Hz")', true, "only numbers"],
      ["3 GHz", false, "dimensionless"],
      ["three", false, "unknown name"],
    ] as const
  ) await assertRejects(() => parseQuantity(text, "frequency", si), InputError, message);
});

Deno.test("a formatted quantity reads back as itself", async () => {
  await fc.assert(
    fc.asyncProperty(fc.double({ min: -20, max: 20, noNaN: true }), async (exponent) => {
      const text = formatQuantity(10 ** exponent, "time", true, 9);
      assertAlmostEquals(await parseQuantity(text, "time", true) / 10 ** exponent, 1, 1e-8);
    }),
    { seed: 1, numRuns: 60 },
  );
});
