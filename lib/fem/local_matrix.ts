/** The matrices of single tetrahedra, by plain quadrature. */
import { remembered } from "../base/remembered.ts";
import { packedIndex } from "../linalg/packed.ts";
import type { Geometry } from "../mesh/mesh.ts";
import { curvedMatrices, curvedRule, type Integrand } from "./curved_matrix.ts";
import { type Element, tabulate } from "./element.ts";
import { EXACT_RULE, LUMPING_RULE, type Rule } from "./quadrature.ts";
import { type Metric, TENSOR_INDEX } from "./tensor.ts";

/** K, the exact mass, or the 8-point mass. */
export type MatrixKind = "stiffness" | "mass" | "lumped";

export function metricOf(kind: MatrixKind): Metric {
  return kind === "stiffness" ? kind : "mass";
}

function integrateTable(element: Element, metric: Metric, rule: Rule): Float64Array {
  const count = element.shapes.length;
  const table = new Float64Array(6 * count * count);
  rule.points.forEach((point, q) => {
    const basis = tabulate(element, point)[metric === "mass" ? "values" : "curls"];
    const weight = rule.weights[q] / 6;
    for (let i = 0; i < basis.length; i++) {
      // At a lumping point nearly all functions vanish.
      if (basis[i] === 0) continue;
      const weighted = weight * basis[i];
      const [x, y, z] = TENSOR_INDEX[i % 3];
      for (let j = 0, at = 6 * count * Math.floor(i / 3); j < basis.length; j += 3, at += 6) {
        table[at + x] += weighted * basis[j];
        table[at + y] += weighted * basis[j + 1];
        table[at + z] += weighted * basis[j + 2];
      }
    }
  });
  return table;
}

const tables = new Map<string, Float64Array>();

/**
 * A straight cell's matrix, as its dependence on the metric: entry (i, j) of a
 * tetrahedron is the dot product of its metric with the six numbers from `6 (i · count + j)` on.
 * The table is shared, and must not be changed.
 */
export function localMatrixTable(element: Element, metric: Metric, rule: Rule): Float64Array {
  const key = `${element.key}: ${metric} at ${rule.points} by ${rule.weights}`;
  return remembered(tables, key, () => integrateTable(element, metric, rule));
}

/** Entry number `entry` (i · count + j) of a straight tetrahedron's matrix. */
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

/** What a curved cell integrates for a matrix in the element's own basis. */
export function integrandOf(element: Element, kind: MatrixKind, metrics: Float64Array): Integrand {
  const metric = metricOf(kind);
  return {
    metric,
    metrics,
    rule: kind === "lumped" ? LUMPING_RULE : curvedRule(element, metric),
    functionsAt: (lambda) => tabulate(element, lambda)[metric === "mass" ? "values" : "curls"],
  };
}

/** Entry (i, j) of the matrix of any tetrahedron. It stores the matrices of all curved ones. */
export function cellEntries(
  mesh: Geometry,
  element: Element,
  kind: MatrixKind,
  metrics: Float64Array,
): (cell: number, i: number, j: number) => number {
  const count = element.shapes.length;
  const rule = kind === "lumped" ? LUMPING_RULE : EXACT_RULE;
  const table = localMatrixTable(element, metricOf(kind), rule);
  const { width, values } = curvedMatrices(mesh, integrandOf(element, kind, metrics));
  const indexOf = mesh.curvature?.indexOf;
  return (cell, i, j) =>
    indexOf && indexOf[cell] >= 0
      ? values[width * indexOf[cell] + packedIndex(i, j)]
      : localEntry(table, i * count + j, metrics, cell);
}
