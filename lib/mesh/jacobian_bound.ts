/**
 * The determinant of a quadratic cell's Jacobian is a cubic polynomial. Its 20 coefficients in
 * Bernstein's basis enclose its values, and their mean is its mean.
 */
import { remembered } from "../base/remembered.ts";
import { LOCAL_EDGES } from "./topology.ts";

/** A cell that is still in doubt after this many halvings counts as below the bound. */
const MOST_HALVINGS = 12;
const COEFFICIENTS = 20;

/** For each product λa λb λc, at 16 a + 4 b + c, the number of its coefficient. */
const COEFFICIENT_OF = new Uint8Array(64);
/** How many of these products each coefficient has. */
const ORDERINGS = new Uint8Array(COEFFICIENTS);
const numbers = new Map<string, number>();
for (let i = 0; i < 64; i++) {
  const key = [Math.floor(i / 16), Math.floor(i / 4) % 4, i % 4].sort().join();
  COEFFICIENT_OF[i] = remembered(numbers, key, () => numbers.size);
  ORDERINGS[COEFFICIENT_OF[i]]++;
}

/** `corners` is [4 × 9]: the Jacobians at the corners. */
function bernsteinCoefficients(corners: Float64Array): number[] {
  const coefficients = new Array<number>(COEFFICIENTS).fill(0);
  for (let a = 0; a < 4; a++) {
    for (let b = 0; b < 4; b++) {
      // The first column at corner a, crossed with the second at corner b.
      const u = 9 * a;
      const v = 9 * b + 3;
      const x = corners[u + 1] * corners[v + 2] - corners[u + 2] * corners[v + 1];
      const y = corners[u + 2] * corners[v] - corners[u] * corners[v + 2];
      const z = corners[u] * corners[v + 1] - corners[u + 1] * corners[v];
      for (let c = 0; c < 4; c++) {
        const w = 9 * c + 6;
        const index = COEFFICIENT_OF[16 * a + 4 * b + c];
        const mixed = x * corners[w] + y * corners[w + 1] + z * corners[w + 2];
        coefficients[index] += mixed / ORDERINGS[index];
      }
    }
  }
  return coefficients;
}

/** The mean of the determinant over the cell. */
export function meanDeterminant(corners: Float64Array): number {
  return bernsteinCoefficients(corners).reduce((sum, value) => sum + value) / COEFFICIENTS;
}

/** The two halves of a cell, cut across the edge along which the Jacobian changes most. */
function halves(corners: Float64Array): Float64Array[] {
  const at = (corner: number) => corners.subarray(9 * corner, 9 * corner + 9);
  const changes = LOCAL_EDGES.map(([a, b]) =>
    at(a).reduce((sum, value, i) => sum + (value - corners[9 * b + i]) ** 2, 0)
  );
  const [a, b] = LOCAL_EDGES[changes.indexOf(Math.max(...changes))];
  const middle = at(a).map((value, i) => (value + corners[9 * b + i]) / 2);
  return [a, b].map((end) => {
    const half = corners.slice();
    half.set(middle, 9 * end);
    return half;
  });
}

/** Whether it is certain that determinant / bound ≥ 1 all over the cell. The bound has a sign. */
export function staysAbove(corners: Float64Array, bound: number, halvings = 0): boolean {
  const coefficients = bernsteinCoefficients(corners);
  const holds = (value: number) => value / bound >= 1;
  if (coefficients.every(holds)) return true;
  // The coefficient of λa³ is the value at corner a.
  const failsAtCorner = coefficients.some((value, i) => ORDERINGS[i] === 1 && !holds(value));
  if (failsAtCorner || halvings === MOST_HALVINGS) return false;
  return halves(corners).every((half) => staysAbove(half, bound, halvings + 1));
}
