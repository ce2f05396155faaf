import { assertAlmostEquals, assertEquals, assertGreater } from "@std/assert";
import fc from "fast-check";
import { FACE_LUMPING_WEIGHTS, LUMPING_RULE, simplexRule, SYMMETRIC_RULE } from "./quadrature.ts";

const factorial = (n) => n < 2 ? 1 : n * factorial(n - 1);
const sum = (values) => values.reduce((a, b) => a + b, 0);

/** A rule's error on the mean of a barycentric monomial, against Dirichlet's formula. */
function errorOf({ points, weights }, powers) {
  const dimension = powers.length - 1;
  const exact = powers.reduce((p, n) => p * factorial(n), factorial(dimension)) /
    factorial(sum(powers) + dimension);
  const found = sum(points.map((p, q) => p.reduce((m, l, i) => m * l ** powers[i], weights[q])));
  return Math.abs(found / exact - 1);
}

function monomials(corners, degree) {
  if (corners === 1) return [[degree]];
  return Array.from({ length: degree + 1 }, (_, power) => power)
    .flatMap((power) => monomials(corners - 1, degree - power).map((rest) => [power, ...rest]));
}

const worstError = (rule, degree) =>
  Math.max(...monomials(rule.points[0].length, degree).map((powers) => errorOf(rule, powers)));

Deno.test("the 8-point rule is exact for degree 3 and not for degree 4", () => {
  for (const degree of [0, 1, 2, 3]) assertAlmostEquals(worstError(LUMPING_RULE, degree), 0, 1e-14);
  assertGreater(worstError(LUMPING_RULE, 4), 0.1);
});

Deno.test("the lumping weights of a triangle are exact for degree 2", () => {
  const { vertex, centroid } = FACE_LUMPING_WEIGHTS;
  const points = [[1, 0, 0], [0, 1, 0], [0, 0, 1], [1 / 3, 1 / 3, 1 / 3]];
  assertAlmostEquals(
    worstError({ points, weights: [vertex, vertex, vertex, centroid] }, 2),
    0,
    1e-14,
  );
});

Deno.test("a conical product rule is exact up to its degree, with positive weights", () => {
  const property = fc.property(fc.integer({ min: 1, max: 3 }), fc.nat(11), (dimension, degree) => {
    const rule = simplexRule(dimension, degree);
    assertAlmostEquals(worstError(rule, degree), 0, 1e-12);
    assertGreater(Math.min(...rule.weights), 0);
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

Deno.test("the 35-point rule lies inside, and is exact for degree 7 and not for degree 8", () => {
  const { points, weights } = SYMMETRIC_RULE;
  assertEquals(points.length, 35);
  assertGreater(Math.min(...points.flat(), ...weights), 0);
  assertAlmostEquals(worstError(SYMMETRIC_RULE, 7), 0, 1e-14);
  assertGreater(worstError(SYMMETRIC_RULE, 8), 1e-3);
});
