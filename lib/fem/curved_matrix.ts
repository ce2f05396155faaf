/**
 * The element matrices of curved tetrahedra, whose metric changes from point to point.
 *
 * A curved cell is the straight one through its corners, deformed. With J0 the straight cell's
 * Jacobian, F = J0⁻¹J turns that cell's metric G into FᵀGF / det F for curls, and into
 * det F · F⁻¹GF⁻ᵀ for values. So an array of straight metrics carries the coefficient for both.
 */
import { packedLength } from "../linalg/packed.ts";
import { CellMap, interpolate } from "../mesh/cell_map.ts";
import { barycentricGradients, determinantOf, type Geometry, jacobian } from "../mesh/mesh.ts";
import type { Element } from "./element.ts";
import { type Rule, simplexRule } from "./quadrature.ts";
import { type Metric, writeGram } from "./tensor.ts";

/** What a matrix integrates over each cell: (G f_i) · f_j. */
export interface Integrand {
  metric: Metric;
  /** [tetrahedra × 6] The metrics of the straight cells. */
  metrics: Float64Array;
  rule: Rule;
  /** [functions × 3] The reference values or curls f at a point. */
  functionsAt(lambda: number[]): Float64Array;
}

/** Writes a curved cell's matrix as a packed triangle, from `offset` on. */
export type CurvedIntegrator = (cell: number, out: Float64Array, offset: number) => void;

/** The rule that is exact while the metric is linear. For EJ1's stiffness it has degree 5. */
export function curvedRule({ shapes }: Element, metric: Metric): Rule {
  const terms = shapes.flat().filter(({ coefficient }) => coefficient !== 0);
  const valueDegree = Math.max(3, ...terms.map(({ factors }) => factors.length));
  return simplexRule(3, 2 * (metric === "mass" ? valueDegree : valueDegree - 1) + 1);
}

/** Returns a function that writes F at the corners of a cell [4 × 9]. */
function deformationWriter(mesh: Geometry): (cell: number, out: Float64Array) => void {
  const map = new CellMap(mesh);
  const straight = new Float64Array(9);
  const inverse = new Float64Array(9);
  return (cell, out) => {
    barycentricGradients(straight, jacobian(mesh.points, mesh.tetrahedra, cell, straight), inverse);
    const { corners } = map.select(cell);
    for (let column = 0; column < 36; column += 3) {
      for (let row = 0; row < 3; row++) {
        out[column + row] = inverse[3 * row] * corners[column] +
          inverse[3 * row + 1] * corners[column + 1] + inverse[3 * row + 2] * corners[column + 2];
      }
    }
  };
}

/** Returns a function that writes a cell's metric times the weight at each point [points × 6]. */
function pointMetricWriter(mesh: Geometry, { metric, metrics, rule }: Integrand) {
  const writeDeformation = deformationWriter(mesh);
  const lambdas = rule.points.map((point) => Float64Array.from(point));
  const corners = new Float64Array(36);
  const deformation = new Float64Array(9);
  const inverse = new Float64Array(9);
  const straight = new Float64Array(6);
  return (cell: number, out: Float64Array) => {
    writeDeformation(cell, corners);
    for (let i = 0; i < 6; i++) straight[i] = metrics[6 * cell + i];
    for (let q = 0; q < lambdas.length; q++) {
      interpolate(corners, lambdas[q], deformation);
      const determinant = determinantOf(deformation);
      const weight = rule.weights[q] / 6;
      if (metric === "stiffness") {
        writeGram(straight, deformation, weight / determinant, out, 6 * q);
      } else {
        barycentricGradients(deformation, determinant, inverse);
        writeGram(straight, inverse, weight * determinant, out, 6 * q);
      }
    }
  };
}

/** Writes G f at the points from `from` up to `to`, for the function f that starts at `first`. */
function writeFlux(
  g: Float64Array,
  samples: Float64Array,
  first: number,
  flux: Float64Array,
  from: number,
  to: number,
) {
  for (let k = 3 * from, m = 6 * from; k < 3 * to; k += 3, m += 6) {
    const x = samples[first + k];
    const y = samples[first + k + 1];
    const z = samples[first + k + 2];
    flux[k] = g[m] * x + g[m + 3] * y + g[m + 4] * z;
    flux[k + 1] = g[m + 3] * x + g[m + 1] * y + g[m + 5] * z;
    flux[k + 2] = g[m + 4] * x + g[m + 5] * y + g[m + 2] * z;
  }
}

/** Σ flux · f over those points, with a sum for each axis so that they do not wait for each other. */
function contract(
  flux: Float64Array,
  samples: Float64Array,
  first: number,
  from: number,
  to: number,
): number {
  let x = 0;
  let y = 0;
  let z = 0;
  for (let k = 3 * from; k < 3 * to; k += 3) {
    x += flux[k] * samples[first + k];
    y += flux[k + 1] * samples[first + k + 1];
    z += flux[k + 2] * samples[first + k + 2];
  }
  return x + y + z;
}

export function curvedIntegrator(mesh: Geometry, integrand: Integrand): CurvedIntegrator {
  const atPoints = integrand.rule.points.map((point) => integrand.functionsAt(point));
  const count = atPoints[0].length / 3;
  const stride = 3 * atPoints.length;
  /** [functions × points × 3] */
  const samples = new Float64Array(count * stride);
  /** [functions] each. The points between which it does not vanish: one, in a lumping rule. */
  const starts = new Int32Array(count);
  const ends = new Int32Array(count);
  atPoints.forEach((values, q) => {
    for (let i = 0; i < count; i++) {
      for (let axis = 0; axis < 3; axis++) {
        samples[stride * i + 3 * q + axis] = values[3 * i + axis];
        if (values[3 * i + axis] !== 0) ends[i] = q + 1;
      }
      if (ends[i] === 0) starts[i] = q + 1;
    }
  });
  const writePointMetrics = pointMetricWriter(mesh, integrand);
  const pointMetrics = new Float64Array(6 * atPoints.length);
  const flux = new Float64Array(stride);
  return (cell, out, offset) => {
    writePointMetrics(cell, pointMetrics);
    for (let i = 0; i < count; i++) {
      writeFlux(pointMetrics, samples, stride * i, flux, starts[i], ends[i]);
      const row = offset + packedLength(i);
      for (let j = 0; j <= i; j++) {
        const from = Math.max(starts[i], starts[j]);
        const to = Math.min(ends[i], ends[j]);
        out[row + j] = from < to ? contract(flux, samples, stride * j, from, to) : 0;
      }
    }
  };
}

/** [curved tetrahedra × width] The packed matrices of all curved cells. */
export function curvedMatrices(
  mesh: Geometry,
  integrand: Integrand,
): { width: number; values: Float64Array } {
  const cells = mesh.curvature?.cells ?? new Uint32Array(0);
  const width = packedLength(integrand.functionsAt(integrand.rule.points[0]).length / 3);
  const values = new Float64Array(width * cells.length);
  if (cells.length === 0) return { width, values };
  const integrate = curvedIntegrator(mesh, integrand);
  cells.forEach((cell, index) => integrate(cell, values, width * index));
  return { width, values };
}
