import { matrixOf, symmetricEigen } from "../linalg/dense.ts";

/** A rule on a simplex: points in barycentric coordinates, and weights that sum to one. */
export interface Rule {
  points: number[][];
  weights: number[];
}

/** Gauss points on [0, 1] for the weight (1 − x)^alpha, from Jacobi's three-term recurrence. */
function gaussJacobi(count: number, alpha: number): { x: number; weight: number }[] {
  const { values, vectors } = symmetricEigen(matrixOf(count, count, (i, j) => {
    const k = Math.max(i, j);
    const s = 2 * k + alpha;
    if (i === j) return s === 0 ? 0 : -(alpha ** 2) / (s * (s + 2));
    return Math.abs(i - j) === 1 ? 2 * k * (k + alpha) / (s * Math.sqrt(s * s - 1)) : 0;
  }));
  return values.map((value, i) => ({ x: (1 + value) / 2, weight: vectors[i][0] ** 2 }));
}

/** A conical product rule, with positive weights, that is exact up to `degree`. */
export function simplexRule(dimension: number, degree: number): Rule {
  if (dimension === 0) return { points: [[1]], weights: [1] };
  const base = simplexRule(dimension - 1, degree);
  const heights = gaussJacobi(Math.ceil((degree + 1) / 2), dimension - 1);
  return {
    points: heights.flatMap(({ x }) => base.points.map((p) => [...p.map((l) => l * (1 - x)), x])),
    weights: heights.flatMap(({ weight }) => base.weights.map((w) => w * weight)),
  };
}
