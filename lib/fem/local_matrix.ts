import { type Element, tabulate } from "./element.ts";
import type { Rule } from "./quadrature.ts";
import { type Metric, TENSOR_INDEX } from "./tensor.ts";

/**
 * The element matrix by plain quadrature, as its dependence on the metric: entry (i, j) of a
 * tetrahedron is the dot product of its metric with the six numbers from `6 (i · count + j)` on.
 */
export function localMatrixTable(element: Element, metric: Metric, rule: Rule): Float64Array {
  const count = element.shapes.length;
  const table = new Float64Array(6 * count * count);
  rule.points.forEach((point, q) => {
    const basis = tabulate(element, point)[metric === "mass" ? "values" : "curls"];
    const weight = rule.weights[q] / 6;
    for (let i = 0; i < 3 * count; i++) {
      for (let j = 0; j < 3 * count; j++) {
        const entry = Math.floor(i / 3) * count + Math.floor(j / 3);
        table[6 * entry + TENSOR_INDEX[i % 3][j % 3]] += weight * basis[i] * basis[j];
      }
    }
  });
  return table;
}

/** Entry number `entry` (i · count + j) of a tetrahedron's matrix. */
export function localEntry(
  table: Float64Array,
  entry: number,
  metrics: Float64Array,
  cell: number,
) {
  const t = 6 * entry;
  const m = 6 * cell;
  return table[t] * metrics[m] + table[t + 1] * metrics[m + 1] + table[t + 2] * metrics[m + 2] +
    table[t + 3] * metrics[m + 3] + table[t + 4] * metrics[m + 4] + table[t + 5] * metrics[m + 5];
}
