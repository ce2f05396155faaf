import { assert, assertAlmostEquals } from "@std/assert";
import {
  discMesh,
  filled,
  gradedSteps,
  gridMesh,
  guideOf,
  steps,
} from "../../../testing/cross_sections.ts";
import { VACUUM } from "../../fem/domain.ts";
import { isotropic } from "../../fem/tensor.ts";
import { magnitude, multiply } from "../../linalg/complex.ts";
import { listModes } from "./guide/catalogue.ts";
import { crossSectionOf } from "./guide/cross_section.ts";
import { frozenMaterial } from "./guide/filling.ts";
import { Guide } from "./guide/guide.ts";
import { ModalLine } from "./modal_line.ts";

const dielectric = (epsilon) => ({ ...VACUUM, epsilon: isotropic(epsilon) });

function lineOf(guide, highest, place = 0, frozenAt = highest) {
  const span = { lowest: highest / 2, highest, frozenAt };
  const line = new ModalLine(guide, listModes(guide, place + 2), { place }, span);
  const at = (omega) => {
    const { impedance, wavenumber, admittance } = line.at(omega);
    const squaredWavenumber = multiply(wavenumber, wavenumber).re;
    return { impedance: magnitude(impedance), squaredWavenumber, admittance };
  };
  return { at, cutOff: () => line.cutOff() };
}

function assertNear(found, expected, share) {
  assertAlmostEquals(found, expected, share * Math.abs(expected));
}

/** The root of a function that changes sign once between two points. */
function root(f, low, high) {
  for (let i = 0; i < 60; i++) {
    const middle = (low + high) / 2;
    if (f(middle) * f(low) > 0) low = middle;
    else high = middle;
  }
  return low;
}

Deno.test("TE and TM modes have the impedances ωμ/β and β/ωε, and are reactive below the cut-off", () => {
  const guide = guideOf(discMesh(6), { materials: [{ ...dielectric(2), mu: isotropic(3) }] });
  const [te, tm] = [0, 2].map((place) => lineOf(guide, 2, place));
  assertNear(te.at(2).impedance, 2 * 3 / Math.sqrt(24 - 1.8411838 ** 2), 1e-5);
  assertNear(tm.at(2).impedance, Math.sqrt(24 - 2.4048256 ** 2) / (2 * 2), 1e-4);
  assertNear(te.at(0.5).admittance.im, -Math.sqrt(1.8411838 ** 2 - 1.5) / (0.5 * 3), 1e-4);
  assertNear(tm.at(0.5).admittance.im, 0.5 * 2 / Math.sqrt(2.4048256 ** 2 - 1.5), 1e-4);
});

// Its error changes sign on the coarsest meshes, and nears order 4 only slowly after that.
Deno.test("a coax's impedance converges to ln(b/a) / 2π√ε faster than with order 3", () => {
  const [coarse, fine] = [4, 8].map((hole) => {
    const line = lineOf(guideOf(discMesh(2 * hole, hole), { materials: [dielectric(2.25)] }), 1);
    return Math.abs(line.at(0.5).impedance / (Math.LN2 / (2 * Math.PI * 1.5)) - 1);
  });
  assert(fine < 2e-6 && coarse / fine > 2 ** 3, `${coarse}, then ${fine}`);
});

/** tan(k d) / k for k² of either sign. */
const tanOver = (square, d) =>
  square > 0
    ? Math.tan(Math.sqrt(square) * d) / Math.sqrt(square)
    : Math.tanh(Math.sqrt(-square) * d) / Math.sqrt(-square);

Deno.test("a guide that is filled over half its width converges to its transverse resonance", () => {
  const mismatch = (omega, square) =>
    tanOver(4 * omega ** 2 - square, 1) + tanOver(omega ** 2 - square, 1);
  const cutOff = root((omega) => mismatch(omega, 0), 0.8, 1.5);
  const square = root((square) => mismatch(1.5, square), 0.1, 9 - (Math.PI / 2) ** 2 - 1e-6);
  const [coarse, fine] = [2, 4].map((cells) => {
    const filling = { materials: [VACUUM, dielectric(4)], materialAt: (x) => +(x < 1) };
    const line = lineOf(
      guideOf(gridMesh(steps(0, 2, 2 * cells), steps(0, 0.5, cells)), filling),
      1.7,
    );
    const { squaredWavenumber, impedance } = line.at(1.5);
    return [line.cutOff() / cutOff, squaredWavenumber / square, impedance * Math.sqrt(square) / 1.5]
      .map((ratio) => Math.abs(ratio - 1));
  });
  fine.forEach((error, k) => assert(error < 3e-4 && coarse[k] > 9 * error, `${coarse}; ${fine}`));
});

Deno.test("plates with a layer between them follow the dispersion of their hybrid mode", () => {
  const guide = guideOf(gridMesh([0, 0.1], steps(0, 1, 16)), {
    materials: [VACUUM, dielectric(9)],
    materialAt: (_, y) => +(y < 0.5),
    isMetal: (_, y) => Math.abs(y - 0.5) > 0.499,
  });
  const line = lineOf(guide, 1);
  for (const omega of [0.01, 0.3, 0.7, 1]) {
    const term = (epsilon, square) => {
      const across = epsilon * omega ** 2 - square;
      return across / epsilon * tanOver(across, 0.5);
    };
    const square = root(
      (square) => term(9, square) + term(1, square),
      1.01 * omega ** 2,
      8.99 * omega ** 2,
    );
    assertNear(line.at(omega).squaredWavenumber, square, 1e-4);
  }
  // The layers are capacitors in series, of ε = 1.8 together.
  assertNear(line.at(0.001).impedance, 10 / Math.sqrt(1.8), 1e-4);
});

Deno.test("a mode is followed past one that overtakes it", () => {
  // The field of TE10 is along y and that of TE01 along x, and TE01 has the higher cut-off.
  const materials = [{ ...VACUUM, epsilon: [3, 1, 1, 0, 0, 0] }];
  const line = lineOf(guideOf(gridMesh(steps(0, 2, 8), steps(0, 1, 4)), { materials }), 2.5);
  assertNear(line.at(2.5).squaredWavenumber, 2.5 ** 2 - (Math.PI / 2) ** 2, 1e-4);
});

/** A strip as wide as its substrate is thick, in a box 80 times that. */
function microstrip(substrate) {
  const half = [...gradedSteps(0.5, 0, 5), ...gradedSteps(0.5, 40, 14)];
  const heights = [...gradedSteps(1, 0, 6), ...gradedSteps(1, 40, 14)];
  const guide = guideOf(gridMesh(half, heights), {
    materials: [VACUUM, substrate],
    materialAt: (_, y) => +(y < 1),
    // The wall x = 0 is the plane of symmetry.
    isMetal: (x, y, isWall) => x > 1e-9 && (isWall || Math.abs(y - 1) < 1e-9 && x < 0.5),
  });
  const { impedance, squaredWavenumber } = lineOf(guide, 1e-3).at(1e-4);
  return { impedance: impedance / 2, permittivity: squaredWavenumber / 1e-8 };
}

/** Hammerstad and Jensen's formulas, which are good to 0.2 %, for the width u over the height. */
function hammerstad(u, epsilon) {
  const f = 6 + (2 * Math.PI - 6) * Math.exp(-((30.666 / u) ** 0.7528));
  const inAir = Math.log(f / u + Math.hypot(1, 2 / u)) / (2 * Math.PI);
  const a = 1 + Math.log((u ** 4 + (u / 52) ** 2) / (u ** 4 + 0.432)) / 49 +
    Math.log(1 + (u / 18.1) ** 3) / 18.7;
  const b = 0.564 * ((epsilon - 0.9) / (epsilon + 3)) ** 0.053;
  return { inAir, permittivity: (epsilon + 1) / 2 + (epsilon - 1) / 2 * (1 + 10 / u) ** (-a * b) };
}

Deno.test("a microstrip has Hammerstad and Jensen's impedance and permittivity", () => {
  const found = microstrip(dielectric(9.8));
  const { inAir, permittivity } = hammerstad(1, 9.8);
  assertNear(found.permittivity, permittivity, 4e-3);
  assertNear(found.impedance, inAir / Math.sqrt(permittivity), 4e-3);
});

Deno.test("on sapphire it is the microstrip on the equivalent isotropic substrate", () => {
  // Stretching the substrate's height by √(εx/εy) makes its ε the isotropic √(εx εy).
  const found = microstrip({ ...VACUUM, epsilon: [9.3, 11.5, 9.3, 0, 0, 0] });
  const stretched = hammerstad(Math.sqrt(11.5 / 9.3), Math.sqrt(9.3 * 11.5));
  const capacitance = stretched.permittivity / stretched.inAir;
  const inductance = hammerstad(1, 1).inAir;
  assertNear(found.permittivity, inductance * capacitance, 4e-3);
  assertNear(found.impedance, Math.sqrt(inductance / capacitance), 4e-3);
});

Deno.test("a coplanar line in one material has the impedance of its conformal map", () => {
  const mean = (a, b) => a - b < 1e-15 ? a : mean((a + b) / 2, Math.sqrt(a * b));
  const half = [[0.5, 0], [0.5, 0.75], [1, 0.75]].flatMap(([from, to]) => gradedSteps(from, to, 5));
  const guide = guideOf(gridMesh([...half, ...gradedSteps(1, 40, 14)], gradedSteps(0, 40, 20)), {
    isMetal: (x, y, isWall) => isWall && x > 1e-9 && (y > 1e-9 || x < 0.5 || x > 1),
  });
  // A quarter of the line, with K(k′) / 4K(k) for k = 1/2 by the arithmetic-geometric mean.
  const exact = mean(1, Math.sqrt(0.75)) / mean(1, 0.5) / 4;
  assertNear(lineOf(guide, 1e-3).at(1e-3).impedance / 4, exact, 4e-3);
});

Deno.test("a guide with a Debye filling takes ε at each frequency", () => {
  const { domain: plain, ends } = filled(gridMesh(steps(0, 2, 8), steps(0, 1, 4)));
  // ε = 1 + 0.5 / (1 + iω)
  const branches = [{ inductance: 0, resistance: 2, elastance: 2 }];
  const admittance = { capacitance: 0, conductance: 0, branches };
  const place = { material: 0, tensor: isotropic(1) };
  const domain = { ...plain, conductions: [{ place, admittance }] };
  const guide = new Guide(crossSectionOf(domain, ends[0]), [frozenMaterial(domain, 0, 2)]);
  const line = lineOf(guide, 3, 0, 2);
  const square = (omega) => omega ** 2 * (1 + 0.5 / (1 + omega ** 2)) - (Math.PI / 2) ** 2;
  assertNear(line.cutOff(), root(square, 1, 2), 1e-5);
  // The imaginary part of ε is −0.15 there.
  assertNear(line.at(3).impedance, 3 / Math.sqrt(Math.hypot(square(3), 9 * 0.15)), 1e-5);
});
