/** What a projection needs to know of an exact static field in one cell. */
import type { Material } from "../../fem/domain.ts";
import { isotropic, meanValue, type Metric, writeGram } from "../../fem/tensor.ts";
import { dot } from "../../linalg/dense.ts";
import { barycentricGradients, type Geometry, jacobian } from "../../mesh/mesh.ts";
import { NODES } from "./local_spaces.ts";

/** What one kind of field is in one cell. */
export interface Exact {
  /** [6] The cell's own metric. */
  metric: Float64Array;
  /** Twice the energy outside conductors. */
  energy: number;
  /** [nodes × 3] The integrals of the flux against each node's quadratic, on the reference cell. */
  moments: Float64Array;
}

/** From the cell's means of each quadratic times E and H [nodes × 6], and of their squares [6]. */
export function exactIn(
  { points, tetrahedra }: Geometry,
  cell: number,
  { epsilon, mu }: Material,
  { means, squares }: Record<"means" | "squares", Float64Array>,
): Record<Metric, Exact> {
  const [j, gradients] = [new Float64Array(9), new Float64Array(9)];
  const determinant = jacobian(points, tetrahedra, cell, j);
  barycentricGradients(j, determinant, gradients);
  const size = Math.abs(determinant);
  /** A reference field's three parts are multiples of the `frame` [3 × 3]. */
  const exact = (first: number, frame: Float64Array, inMetric: number, inFlux: number): Exact => {
    const metric = new Float64Array(6);
    writeGram(isotropic(inMetric), frame, size, metric, 0);
    const moments = new Float64Array(3 * NODES.length).map((_, at) => {
      const mean = means.subarray(6 * Math.floor(at / 3) + first);
      return inFlux * size / 6 * dot(frame.subarray(3 * (at % 3), 3 * (at % 3) + 3), mean);
    });
    const square = squares[first] + squares[first + 1] + squares[first + 2];
    return { metric, moments, energy: inFlux ** 2 / inMetric * square * size / 6 };
  };
  return {
    mass: exact(0, gradients, meanValue(epsilon), meanValue(epsilon)),
    stiffness: exact(3, j.map((entry) => entry / determinant), 1 / meanValue(mu), 1),
  };
}
