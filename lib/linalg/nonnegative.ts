/** Least squares with a few columns, plain and with no negative coefficient. */
import { addMultiple } from "./combinations.ts";
import { dot } from "./dense.ts";

/** A column of which only this share is left depends on those before it. */
const DEPENDENT = 1e-12;

/** R of A = Q R, by modified Gram–Schmidt, as columns. A dependent column has a zero diagonal. */
function triangularFactor(columns: readonly Float64Array[]): Float64Array[] {
  const units: Float64Array[] = [];
  return columns.map((column, index) => {
    const rest = column.slice();
    const coefficients = new Float64Array(columns.length);
    units.forEach((unit, k) => {
      coefficients[k] = dot(unit, rest);
      addMultiple(rest, -coefficients[k], unit);
    });
    const norm = Math.sqrt(dot(rest, rest));
    const independent = norm > DEPENDENT * Math.sqrt(dot(column, column));
    coefficients[index] = independent ? norm : 0;
    for (let i = 0; i < rest.length; i++) rest[i] = independent ? rest[i] / norm : 0;
    units.push(rest);
    return coefficients;
  });
}

/** The x that makes |A x − b| least, for the columns of A. Dependent columns get zero. */
export function realLeastSquares(columns: readonly Float64Array[], target: Float64Array): number[] {
  const factor = triangularFactor([...columns, target]);
  const rest = factor[columns.length];
  const x = columns.map(() => 0);
  for (let k = columns.length - 1; k >= 0; k--) {
    if (factor[k][k] === 0) continue;
    x[k] = rest[k] / factor[k][k];
    addMultiple(rest, -x[k], factor[k]);
  }
  return x;
}

/** b − A x */
export function residualOf(
  columns: readonly Float64Array[],
  x: readonly number[],
  target: Float64Array,
): Float64Array {
  const residual = target.slice();
  columns.forEach((column, k) => addMultiple(residual, -x[k], column));
  return residual;
}

/** Moves x towards the least squares solution on the `free` columns, dropping those that reach 0. */
function descend(columns: Float64Array[], target: Float64Array, x: number[], free: number[]): void {
  const goal = realLeastSquares(free.map((k) => columns[k]), target);
  const shares = free.map((k, i) => goal[i] < 0 ? x[k] / (x[k] - goal[i]) : 1);
  const share = Math.min(1, ...shares);
  free.forEach((k, i) => {
    const blocks = goal[i] < 0 && shares[i] === share;
    x[k] = blocks ? 0 : Math.max(0, x[k] + share * (goal[i] - x[k]));
  });
  if (share < 1) descend(columns, target, x, free.filter((k) => x[k] > 0));
}

/** The x ≥ 0 that makes |A x − b| least, by Lawson and Hanson's active sets. */
export function nonNegativeLeastSquares(
  columns: readonly Float64Array[],
  target: Float64Array,
): number[] {
  // R poses the same problem in as many rows as there are columns.
  const reduced = triangularFactor([...columns, target]);
  const reducedTarget = reduced.pop()!;
  const unconstrained = realLeastSquares(reduced, reducedTarget);
  if (unconstrained.every((value) => value > 0)) return unconstrained;

  const x = columns.map(() => 0);
  const negligible = DEPENDENT * Math.sqrt(dot(target, target));
  for (let round = 0; round < 3 * columns.length; round++) {
    const residual = residualOf(reduced, x, reducedTarget);
    const gains = reduced.map((column, k) =>
      x[k] > 0 ? 0 : dot(column, residual) / Math.sqrt(dot(column, column)) || 0
    );
    const gain = Math.max(...gains);
    if (gain <= negligible) break;
    const free = [...x.keys()].filter((k) => x[k] > 0);
    descend(reduced, reducedTarget, x, [...free, gains.indexOf(gain)]);
  }
  return x;
}
