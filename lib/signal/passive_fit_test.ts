import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import fc from "fast-check";
import { fitAdmittance } from "./passive_fit.ts";

/** Y(iω) of a fit, written out apart from the code under test. */
function valueOf({ capacitance, conductance, branches }, omega) {
  let re = conductance;
  let im = omega * capacitance;
  for (const { inductance, resistance, elastance } of branches) {
    const reactance = omega * inductance - elastance / omega;
    re += resistance / (resistance ** 2 + reactance ** 2);
    im -= reactance / (resistance ** 2 + reactance ** 2);
  }
  return { re, im };
}

Deno.test("a circuit of one branch of each kind is found again", () => {
  for (
    const branch of [
      { inductance: 0, resistance: 2, elastance: 5 },
      { inductance: 0.7, resistance: 2, elastance: 0 },
      { inductance: 1, resistance: 0.8, elastance: 6 },
    ]
  ) {
    const circuit = { capacitance: 0.1, conductance: 0.3, branches: [branch] };
    const target = (omega) => valueOf(circuit, omega);
    const { admittance } = fitAdmittance({ target, band: [1, 5], tolerance: 1e-5 });
    assertEquals(admittance.branches.length, 1);
    for (const key of Object.keys(branch)) {
      assertAlmostEquals(admittance.branches[0][key], branch[key], 1e-3);
    }
  }
});

Deno.test("a power of s is fitted passively, within the error that the fit reports", () => {
  const between = (min, max) => fc.double({ min, max, noNaN: true });
  const holds = (power, low, ratio) => {
    const target = (omega) => ({
      re: omega ** power * Math.cos(power * Math.PI / 2),
      im: omega ** power * Math.sin(power * Math.PI / 2),
    });
    const { admittance, error } = fitAdmittance({
      target,
      band: [low, low * ratio],
      tolerance: 5e-3,
      parts: ["G", "C", "RC", "RL"],
    });
    assert(error <= 5e-3 && admittance.branches.length <= 5);
    const { capacitance, conductance, branches } = admittance;
    assert([capacitance, conductance, ...branches.flatMap(Object.values)].every((x) => x >= 0));
    for (let share = 0; share <= 1; share += 1 / 64) {
      const omega = low * ratio ** share;
      const { re, im } = valueOf(admittance, omega);
      const miss = Math.hypot(re - target(omega).re, im - target(omega).im) / omega ** power;
      assert(miss <= 1.01 * error + 1e-12);
    }
  };
  fc.assert(fc.property(between(-0.9, 0.9), between(1e-6, 1e6), between(1, 30), holds), {
    seed: 1,
    numRuns: 10,
  });
});

Deno.test("an active target is missed, and the fit says so", () => {
  const target = () => ({ re: -1, im: 0 });
  const { error } = fitAdmittance({ target, band: [1, 2], tolerance: 0.01, mostBranches: 1 });
  assert(error >= 1);
});
