import { assertAlmostEquals, assertLess } from "@std/assert";
import fc from "fast-check";
import { pulseDuration, pulseLoad, pulseTransform, pulseValue } from "./pulse.ts";

/** The current, as leapfrog sums it from the load: one value for each half step. */
function current(pulse, step) {
  let sum = 0;
  const length = Math.ceil(pulseDuration(pulse) / step) + 2;
  return Array.from({ length }, (_, n) => sum -= step * pulseLoad(pulse, step, n));
}

Deno.test("a pulse leaves neither current nor charge, whatever the step", () => {
  const between = (min, max) => fc.double({ min, max, noNaN: true });
  fc.assert(
    fc.property(
      between(0.1, 3),
      between(0.2, 5),
      between(0.005, 0.1),
      (frequency, bandwidth, step) => {
        const values = current({ frequency, bandwidth }, step);
        assertLess(Math.abs(values.at(-1)), 1e-13);
        assertLess(Math.abs(step * values.reduce((sum, value) => sum + value)), 1e-12);
      },
    ),
    { seed: 1 },
  );
});

Deno.test("a pulse peaks at 1, and its charge's spectrum is half as high at the band's edges", () => {
  const step = 1e-3;
  const values = current({ frequency: 5, bandwidth: 2 }, step);
  const height = (f) =>
    Math.hypot(
      ...[Math.cos, Math.sin].map((wave) =>
        values.reduce((sum, value, n) => sum + value * wave(2 * Math.PI * f * n * step), 0)
      ),
    ) / f;
  assertAlmostEquals(Math.max(...values), 1, 1e-3);
  for (const edge of [4, 6]) assertAlmostEquals(height(edge) / height(5), 0.5, 1e-4);
});

Deno.test("a pulse's value is the current of its load, and has its transform", () => {
  const pulse = { frequency: 0.7, bandwidth: 0.9 };
  const step = 1e-3;
  const sum = { current: 0, re: 0, im: 0 };
  for (let n = 0; n * step < pulseDuration(pulse); n++) {
    sum.current -= step * pulseLoad(pulse, step, n);
    assertAlmostEquals(pulseValue(pulse, (n + 0.5) * step), sum.current, 1e-5);
    sum.re += step * pulseValue(pulse, n * step) * Math.cos(2 * Math.PI * 0.4 * n * step);
    sum.im -= step * pulseValue(pulse, n * step) * Math.sin(2 * Math.PI * 0.4 * n * step);
  }
  assertAlmostEquals(pulseTransform(pulse, 0.4).re, sum.re, 1e-7);
  assertAlmostEquals(pulseTransform(pulse, 0.4).im, sum.im, 1e-7);
});
