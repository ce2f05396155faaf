import { assertAlmostEquals, assertGreater } from "@std/assert";
import fc from "fast-check";
import { admittanceAt } from "../../signal/circuit.ts";
import { fitLossTangent, fitRoundWire, fitSkinEffect } from "./laws.ts";

const power = (min, max) =>
  fc.integer({ min: 100 * min, max: 100 * max }).map((x) => 10 ** (x / 100));
const across = (low, ratio) => [0, 0.13, 0.5, 0.77, 1].map((share) => low * ratio ** share);
const RUNS = { seed: 1, numRuns: 12 };

Deno.test("a fitted loss tangent is constant over the band, with ε′ = 1 where it is given", () => {
  const holds = (tangent, low, ratio) => {
    const at = low * Math.sqrt(ratio);
    const { admittance } = fitLossTangent(tangent, at, [low, low * ratio]);
    assertGreater(admittance.capacitance, 0);
    assertAlmostEquals(admittanceAt(admittance, at).im / at, 1, 1e-12);
    for (const omega of across(low, ratio)) {
      const { re, im } = admittanceAt(admittance, omega);
      assertAlmostEquals(re / im / tangent, 1, 0.008);
    }
  };
  fc.assert(fc.property(power(-6, -0.3), power(-4, 4), power(0, 2), holds), RUNS);
});

Deno.test("a fitted metal has the impedance (1 + i) √(ωμ/2σ)", () => {
  const holds = (sigma, low, ratio) => {
    const { admittance } = fitSkinEffect(sigma, 3, [low, low * ratio]);
    for (const omega of across(low, ratio)) {
      const { re, im } = admittanceAt(admittance, omega);
      const exact = Math.sqrt(omega * 3 / (2 * sigma));
      for (const part of [re, -im]) {
        assertAlmostEquals(part / (re * re + im * im) / exact, 1, 0.005);
      }
    }
  };
  fc.assert(fc.property(power(2, 12), power(-4, 4), power(0, 2), holds), RUNS);
});

Deno.test("a fitted layer has the resistance of a plate with no field behind it", () => {
  const holds = (skinDepths, low, ratio) => {
    const skinAt = (omega) => Math.sqrt(2 / (omega * 3 * 1e6));
    const depth = skinDepths * skinAt(low);
    const { admittance } = fitSkinEffect(1e6, 3, [low, low * ratio], depth);
    for (const omega of across(low, ratio)) {
      const { re, im } = admittanceAt(admittance, omega);
      const x = 2 * depth / skinAt(omega);
      const exact = (Math.sinh(x) + Math.sin(x)) / (Math.cosh(x) - Math.cos(x)) / skinAt(omega);
      assertAlmostEquals(1e6 * re / (re * re + im * im) / exact, 1, 0.005);
    }
  };
  fc.assert(fc.property(power(-3, 0.5), power(-4, 4), power(0, 3), holds), RUNS);
});

Deno.test("a round wire's admittance follows its Bessel functions from DC to the skin effect", () => {
  const { admittance } = fitRoundWire(50, 2, [1, 1000], 0.1);
  // From SciPy.
  for (
    const [omega, re, im] of [[1, 1.539, -0.1909], [10, 0.7348, -0.5489], [1000, 0.07026, -0.06867]]
  ) {
    const found = admittanceAt(admittance, omega);
    assertAlmostEquals(Math.hypot(found.re - re, found.im - im) / Math.hypot(re, im), 0, 4e-3);
  }
});
