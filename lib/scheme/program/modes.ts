import { remembered } from "../../base/remembered.ts";
import { type Matrix, matrixOf } from "../../linalg/dense.ts";
import { type Element, FIRST_BUBBLE } from "../../fem/element.ts";
import { EXACT_RULE as RULE } from "../../fem/quadrature.ts";
import { shapeCurl, shapeValue } from "../../fem/shape.ts";
import { type Metric, TENSOR_INDEX } from "../../fem/tensor.ts";
import { snap } from "./linear_map.ts";

/**
 * A bilinear form of the element, split along orthogonal polynomials. With c the hierarchical
 * coefficients, b = toBubbles · c, and G the metric, it is
 * Σ weight · (rows c)ᵀ G (rows c) + bᵀ R(G) b.
 */
export interface Splitting {
  /** For each polynomial, the projection on it: `rows` is [3 × functions]. */
  modes: { weight: number; rows: Matrix }[];
  /** [bubbles × functions] */
  toBubbles: Matrix;
  /** [pairs of bubbles × 6] Row `packedIndex(l, m)` gives R(l, m) as a combination of the metric's six entries. */
  remainder: Matrix;
}

const REFERENCE_VOLUME = 1 / 6;
const ROUNDING = 1e-14;

function integrate(f: number[], g: number[]): number {
  const { weights } = RULE;
  let sum = 0;
  for (let q = 0; q < weights.length; q++) sum += weights[q] * f[q] * g[q];
  return REFERENCE_VOLUME * sum;
}

/** Takes from f its part along each of the orthogonal `basis`; returns the parts and the rest. */
function project(f: number[], basis: number[][]): { parts: number[]; rest: number[] } {
  const parts = basis.map((p) => integrate(f, p) / integrate(p, p));
  const rest = f.slice();
  for (let k = 0; k < basis.length; k++) {
    for (let q = 0; q < rest.length; q++) rest[q] -= parts[k] * basis[k][q];
  }
  return { parts, rest };
}

/**
 * Orthogonal polynomials at the rule's points. They are built on the tetrahedron's three axes of
 * symmetry, which gives the projections many equal coefficients.
 */
function orthogonalPolynomials(degree: 1 | 2): number[][] {
  const samples = RULE.points.map(([l0, l1, l2, l3]) => {
    const a = l0 + l1 - l2 - l3;
    const b = l0 - l1 + l2 - l3;
    const c = l0 - l1 - l2 + l3;
    const aa = a * a;
    const bb = b * b;
    const cc = c * c;
    const quadratic = [b * c, a * c, a * b, aa - bb, aa + bb - 2 * cc, aa + bb + cc];
    return [1, a, b, c, ...degree === 2 ? quadratic : []];
  });
  const basis: number[][] = [];
  samples[0].forEach((_, k) => basis.push(project(samples.map((s) => s[k]), basis).rest));
  return basis;
}

/** The scale of a mode that turns the most of its coefficients into ±1. */
function commonestMagnitude(rows: Matrix): number {
  const sizes = rows.flat().map(Math.abs).filter((size) => size > ROUNDING);
  const count = (size: number) => sizes.filter((s) => Math.abs(s / size - 1) < 1e-9).length;
  return sizes.reduce((best, size) => count(size) > count(best) ? size : best, sizes[0] ?? 1);
}

/** N1's curls are linear and its values quadratic, so only the bubbles leave a remainder. */
function split({ shapes }: Element, metric: Metric): Splitting {
  const basis = orthogonalPolynomials(metric === "stiffness" ? 1 : 2);
  const evaluate = metric === "stiffness" ? shapeCurl : shapeValue;
  const projections = shapes.map((shape) => {
    const samples = RULE.points.map((point) => evaluate(shape, point));
    return [0, 1, 2].map((axis) => project(samples.map((s) => s[axis]), basis));
  });
  const modes = basis.map((polynomial, k) => {
    const rows = matrixOf(3, shapes.length, (axis, j) => projections[j][axis].parts[k]);
    const scale = commonestMagnitude(rows);
    return {
      weight: scale ** 2 * integrate(polynomial, polynomial),
      rows: rows.map((row) => row.map((v) => Math.abs(v) > ROUNDING ? snap(v / scale) : 0)),
    };
  });
  let bubbles = projections.slice(FIRST_BUBBLE);
  // EJ1's bubbles sum to a gradient. Working with their differences keeps it in the null space
  // exactly; otherwise rounding could give it a negative eigenvalue, which grows in time.
  const sumVanishes = bubbles.length > 0 &&
    [0, 1, 2].every((axis) =>
      RULE.points.every((_, q) =>
        Math.abs(bubbles.reduce((sum, bubble) => sum + bubble[axis].rest[q], 0)) < ROUNDING
      )
    );
  if (sumVanishes) bubbles = bubbles.slice(0, -1);
  const toBubbles = matrixOf(bubbles.length, shapes.length, (l, j) => {
    if (j === FIRST_BUBBLE + l) return 1;
    return sumVanishes && j === shapes.length - 1 ? -1 : 0;
  });
  const remainder = bubbles.flatMap((left, l) =>
    bubbles.slice(0, l + 1).map((right) => {
      const row = [0, 0, 0, 0, 0, 0];
      TENSOR_INDEX.forEach((indices, a) =>
        indices.forEach((index, b) => {
          row[index] += integrate(left[a].rest, right[b].rest);
        })
      );
      return row.map((value) => Math.abs(value) > ROUNDING * 1e-4 ? value : 0);
    })
  );
  return { modes, toBubbles, remainder };
}

const splittings = new Map<string, Splitting>();

export function splitForm(element: Element, metric: Metric): Splitting {
  return remembered(splittings, `${element.key}: ${metric}`, () => split(element, metric));
}
