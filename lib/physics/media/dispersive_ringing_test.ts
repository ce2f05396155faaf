import { assertAlmostEquals, assertGreater, assertLess } from "@std/assert";
import { uniformDomain, VACUUM } from "../../fem/domain.ts";
import { isotropic } from "../../fem/tensor.ts";
import { cubeMesh } from "../../mesh/cube.ts";
import { undoLeapfrog } from "../leapfrog.ts";
import { dispersiveCorrection } from "./dispersive_ringing.ts";

const STEP = 0.3;
const PLASMA = {
  ...uniformDomain(cubeMesh("regular", 1)),
  conductions: [{
    place: { material: 0, tensor: isotropic(1) },
    admittance: {
      capacitance: 0,
      conductance: 0,
      branches: [{ inductance: 1, resistance: 0, elastance: 0 }],
    },
  }],
};

/** The steps of ü + (1 + k) u = 0, whose 1 is the plasma's, have sin²(ωτ/2) (4/τ² + 1) = 1 + k. */
function stepped(k) {
  const frequency = Math.asin(Math.sqrt((1 + k) / (4 / STEP ** 2 + 1))) / (Math.PI * STEP);
  return { frequency, decay: 0 };
}

Deno.test("in a plasma the step's error is taken out exactly, which leapfrog's formula misses", () => {
  for (const k of [0.01, 1, 3]) {
    const exact = Math.sqrt(1 + k) / (2 * Math.PI);
    const { frequency, spread } = dispersiveCorrection(PLASMA)(stepped(k), STEP);
    assertAlmostEquals(frequency / exact, 1, 1e-12);
    assertLess(spread, 1e-12);
    assertGreater(Math.abs(undoLeapfrog(stepped(k), STEP).frequency / exact - 1), 1e-2);
  }
});

Deno.test("beside vacuum, the spread covers a mode that lies wholly in either part", () => {
  const mixed = {
    ...PLASMA,
    materials: [VACUUM, VACUUM],
    materialOf: Uint32Array.of(0, 0, 0, 1, 1, 1),
  };
  const { frequency, spread } = dispersiveCorrection(mixed)(stepped(1), STEP);
  for (const exact of [Math.SQRT2 / (2 * Math.PI), undoLeapfrog(stepped(1), STEP).frequency]) {
    assertLess(Math.abs(exact / frequency - 1), spread + 1e-12);
  }
  assertLess(spread, 0.01);
});
