import { assertLess } from "@std/assert";
import fc from "fast-check";
import { parseExpression } from "./expression.ts";
import { featuresOf, findPeak } from "./features.ts";

const place = fc.integer({ min: 0, max: 1000 }).map((n) => n / 1000);

Deno.test("a moving speck of any width is found where and when it flashes", () =>
  fc.assert(
    fc.asyncProperty(place, place, fc.integer({ min: 1, max: 8 }), async (y0, t0, digits) => {
      const width = 10 ** -digits;
      const formula = `exp(-((x - t)^2 + (y - ${y0})^2 + (t - ${t0})^2) / ${width}^2)`;
      const [whole] = featuresOf([await parseExpression(formula)]);
      const [x, y, , t] = findPeak(whole, Array(4).fill([0, 1]));
      assertLess(Math.hypot(x - t, y - y0, t - t0), width);
    }),
    { seed: 1, numRuns: 40 },
  ));
