import { assertLess } from "@std/assert";
import fc from "fast-check";
import { add, complex, divide, fromPolar, magnitude, subtract } from "../linalg/complex.ts";
import { SplineDecimator } from "./spline_decimation.ts";
import { TransferFunction } from "./transfer_function.ts";

/** y[n] = 2 r cos θ · y[n − 1] − r² y[n − 2] + x[n] */
function resonate({ frequency, decay }, input, length) {
  const r = Math.exp(-decay);
  const output = new Float64Array(length);
  for (let n = 0; n < length; n++) {
    const fed = 2 * r * Math.cos(2 * Math.PI * frequency) * (output[n - 1] ?? 0);
    output[n] = fed - r * r * (output[n - 2] ?? 0) + (input[n] ?? 0);
  }
  return output;
}

function exactGain({ frequency, decay }, at) {
  const r = Math.exp(-decay);
  const first = fromPolar(2 * r * Math.cos(2 * Math.PI * frequency), -2 * Math.PI * at);
  return divide(complex(1), add(subtract(complex(1), first), fromPolar(r * r, -4 * Math.PI * at)));
}

const between = (min, max) => fc.double({ min, max, noNaN: true });

Deno.test("resonators that still ring give their exact transfer function, from any length", () => {
  const resonator = (low) =>
    fc.record({ frequency: between(low, low + 0.05), decay: between(1e-4, 1e-2) });
  const resonators = fc.tuple(resonator(0.02), resonator(0.1), resonator(0.18));
  const property = fc.property(resonators, fc.integer({ min: 40, max: 1500 }), (modes, length) => {
    const input = Float64Array.of(1, 0.5, -0.2);
    const parts = modes.map((mode) => resonate(mode, input, length));
    const output = parts[0].map((value, n) => value + parts[1][n] + parts[2][n]);
    const transfer = new TransferFunction({ input, outputs: [output] }, 1e-8);
    for (const at of [1e-3, 0.08, 0.25, ...modes.map(({ frequency }) => frequency)]) {
      const exact = modes.map((mode) => exactGain(mode, at)).reduce(add);
      assertLess(magnitude(subtract(transfer.at(at)[0], exact)), 1e-5 * (1 + magnitude(exact)));
    }
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

Deno.test("the spline keeps a constant, and removes what would fold onto zero", () => {
  const property = fc.property(fc.integer({ min: 2, max: 300 }), (factor) => {
    const signal = new Float64Array(8 * factor).map((_, n) =>
      3 + Math.cos(2 * Math.PI * n / factor)
    );
    const thinned = new SplineDecimator(factor).decimate(signal, 8);
    for (const value of thinned.subarray(4)) assertLess(Math.abs(value - 3), 1e-11);
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

Deno.test("a delayed pulse that has come and gone is not cancelled by its continuation", () => {
  const bump = (n) => Math.exp(-(((n - 12) / 3) ** 2)) * Math.cos(n - 12);
  const input = new Float64Array(25).map((_, n) => bump(n));
  for (let length = 64; length < 100; length += 3) {
    const outputs = [new Float64Array(length).map((_, n) => bump(n - 36))];
    const [gain] = new TransferFunction({ input, outputs }, 1e-8).at(0.15);
    assertLess(magnitude(subtract(gain, fromPolar(1, -2 * Math.PI * 0.15 * 36))), 1e-2);
  }
});
