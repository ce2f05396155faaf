import { assertAlmostEquals, assertEquals } from "@std/assert";
import fc from "fast-check";
import { rank } from "../../testing/dense.ts";
import { randomNumbers } from "../../testing/systems.ts";
import { dot, matrixOf, multiply } from "../linalg/dense.ts";
import { createElement, HOME_POINT, tabulate } from "./element.ts";
import { EXACT_RULE, LUMPING_RULE } from "./quadrature.ts";

const gammas = fc.double({ min: -30, max: 30, noNaN: true });

function dimensions(spec) {
  const element = createElement(spec);
  const tables = EXACT_RULE.points.map((point) => tabulate(element, point));
  return ["values", "curls"].map((kind) =>
    rank(
      element.shapes.map((_, j) => tables.flatMap((t) => [...t[kind].subarray(3 * j, 3 * j + 3)])),
    )
  );
}

Deno.test("the spaces and their curls have dimensions 20 and 11, 24 and 14, 24 and 15", () => {
  assertEquals(dimensions({ name: "N1" }), [20, 11]);
  assertEquals(dimensions({ name: "EJ1" }), [24, 14]);
  assertEquals(dimensions({ name: "EJ1*" }), [24, 15]);
  assertEquals(dimensions({ name: "EJ1*", gamma: 0 }), [24, 14]);
});

Deno.test("at each quadrature point just three independent functions are not zero, for any γ", () => {
  fc.assert(
    fc.property(gammas, (gamma) => {
      const element = createElement({ name: "EJ1*", gamma });
      LUMPING_RULE.points.forEach((point, q) => {
        const { values } = tabulate(element, point);
        const all = HOME_POINT.map((_, j) => [...values.subarray(3 * j, 3 * j + 3)]);
        const alive = all.flatMap((value, j) => Math.hypot(...value) > 1e-12 ? [j] : []);
        assertEquals(alive.map((j) => HOME_POINT[j]), [q, q, q]);
        assertEquals(rank(alive.map((j) => all[j])), 3);
      });
    }),
    { seed: 1, numRuns: 20 },
  );
});

Deno.test("the derived change of basis is the paper's matrices a and b", () => {
  const a = [
    [0, 0, 3, 3, 3, 3, 3, 3],
    [3, 3, 0, 0, 0, -3, 0, -3],
    [0, -3, 0, -3, 0, 0, -3, 0],
    [-3, 0, -3, 0, -3, 0, 0, 0],
  ];
  const b = [
    [0, 0, 0, 0, 0, 0, 1, 1, -2, 1, -2, 1],
    [0, 0, 0, 0, 0, 0, -2, 1, 1, 1, 1, -2],
    [0, 0, 1, 1, -2, 1, 0, 0, 0, 0, -2, 1],
    [0, 0, -2, 1, 1, 1, 0, 0, 0, 0, 1, -2],
    [1, 1, 0, 0, -2, 1, 0, 0, -2, 1, 0, 0],
    [-2, 1, 0, 0, 1, 1, 0, 0, 1, -2, 0, 0],
    [1, 1, -2, 1, 0, 0, -2, 1, 0, 0, 0, 0],
    [-2, 1, 1, 1, 0, 0, 1, -2, 0, 0, 0, 0],
    [0, -9, 0, -9, 0, -9, 3, 3, 3, 3, 3, 3],
    [-9, 0, 3, 3, 3, 3, 0, -9, 0, -9, 3, 3],
    [3, 3, -9, 0, 3, 3, -9, 0, 3, 3, 0, -9],
    [3, 3, 3, 3, -9, 0, 3, 3, -9, 0, -9, 0],
  ];
  const placed = (block, row, column) =>
    matrixOf(24, 24, (i, j) => i === j ? 1 : block[i - row]?.[j - column] ?? 0);
  const printed = multiply(placed(a, 20, 12), placed(b, 12, 0));
  for (const name of ["EJ1", "EJ1*"]) assertEquals(createElement({ name }).toShapes, printed);
});

Deno.test("the tabulated curl is the derivative of the tabulated value", () => {
  fc.assert(
    fc.property(gammas, fc.nat(), (gamma, seed) => {
      const element = createElement({ name: "EJ1*", gamma });
      const centre = randomNumbers(3, seed);
      const h = 1e-5;
      const at = (axis, shift) => {
        const [x, y, z] = centre.map((c, i) => c + (i === axis ? shift : 0));
        return tabulate(element, [1 - x - y - z, x, y, z]);
      };
      const slopes = [0, 1, 2].map((axis) => {
        const behind = at(axis, -h).values;
        return at(axis, h).values.map((value, i) => (value - behind[i]) / (2 * h));
      });
      at(0, 0).curls.forEach((curl, i) => {
        const first = i - i % 3;
        const next = (i + 1) % 3;
        const last = (i + 2) % 3;
        assertAlmostEquals(curl, slopes[next][first + last] - slopes[last][first + next], 1e-5);
      });
    }),
    { seed: 2, numRuns: 20 },
  );
});

/** The 8-point rule's error on the reference tetrahedron for (w, Σ c_j φ_j). */
function quadratureError(element, c, w) {
  const integrate = ({ points, weights }) =>
    dot(
      weights,
      points.map((point) => {
        const { values } = tabulate(element, point);
        const field = w(point.slice(1));
        return values.reduce(
          (sum, value, i) => sum + c[Math.floor(i / 3)] * value * field[i % 3],
          0,
        );
      }),
    );
  return integrate(LUMPING_RULE) - integrate(EXACT_RULE);
}

Deno.test("the rule integrates every function of EJ1* exactly against constants", () => {
  const element = createElement({ name: "EJ1*", gamma: 2.5 });
  assertAlmostEquals(quadratureError(element, randomNumbers(24, 3), () => [1, -2, 0.5]), 0, 1e-14);
});

Deno.test("against the bubble's gradient, the rule errs on a linear field by its divergence", () => {
  const element = createElement({ name: "EJ1" });
  const gradient = HOME_POINT.map((_, j) => j >= 20 ? 1 : 0);
  const perDivergence = quadratureError(element, gradient, ([x]) => [x, 0, 0]);
  // The rule gives −1/360 for (x, ∂x b), whose mean is −1/840.
  assertAlmostEquals(perDivergence, 1 / 840 - 1 / 360, 1e-15);
  const m = randomNumbers(9, 4);
  const linear = (p) => [0, 3, 6].map((row) => dot(m.subarray(row, row + 3), p));
  assertAlmostEquals(
    quadratureError(element, gradient, linear),
    (m[0] + m[4] + m[8]) * perDivergence,
    1e-15,
  );
});
