/** Integrals over a cross-section, as sparse matrices and vectors on its unknowns. */
import { type FaceView, viewFace } from "../../../fem/face.ts";
import { type Rule, simplexRule } from "../../../fem/quadrature.ts";
import { scaled, sparseSum } from "../../../linalg/combinations.ts";
import { dot } from "../../../linalg/dense.ts";
import { buildSparse, placesByKey, type SparseMatrix } from "../../../linalg/sparse.ts";
import { pointOnFace } from "../../../mesh/cell_map.ts";
import { LOCAL_FACES } from "../../../mesh/topology.ts";
import type { CrossSection, Unknowns } from "./cross_section.ts";
import { planeCoordinates } from "./plane.ts";
import {
  type Functions,
  LOCAL_GRADIENT,
  scalarValues,
  TRIANGLE_EDGES,
  vectorValues,
} from "./triangle.ts";

/** A symmetric 2 × 2 matrix as xx, yy, xy. */
export type PlaneTensor = readonly [number, number, number];

/** A permittivity's matrices, for the field across the guide and for that along it. */
export interface Masses {
  /** [vector unknowns × vector unknowns] */
  across: SparseMatrix;
  /** [scalar unknowns × scalar unknowns] */
  axial: SparseMatrix;
}

/** A triangle at one of its points. */
export interface Frame {
  /** The index of the material behind it. */
  material: number;
  /** What a rule's weight is multiplied by. */
  area: number;
  /** [2 × 2] ∇λ1 and ∇λ2, along the plane's axes. */
  gradients: number[][];
}

/** A rule on every triangle. */
export interface Sampling {
  rule: Rule;
  /** [triangles × points] */
  frames: Frame[][];
}

function frameOf(
  { domain, plane }: CrossSection,
  { cell, local, area, tangents }: FaceView,
): Frame {
  const gradients = LOCAL_FACES[local].slice(1).map((vertex) => {
    const gradient = tangents.slice(3 * (vertex - 1), 3 * vertex);
    return plane.axes.map((axis) => dot(axis, gradient));
  });
  return { material: domain.materialOf[cell], area, gradients };
}

export function sample(section: CrossSection, rule: Rule): Sampling {
  const { domain, faces } = section;
  const frames = Array.from(faces, (face) => {
    const view = viewFace(domain, face);
    const straight = frameOf(section, view);
    return rule.points.map((point) =>
      view.isCurved ? frameOf(section, viewFace(domain, face, point)) : straight
    );
  });
  return { rule, frames };
}

/** The metric of ∫ u · T v for vector functions. */
export function vectorMetric({ area, gradients: [a, b] }: Frame, [xx, yy, xy]: PlaneTensor) {
  const product = (p: number[], q: number[]) =>
    area * (xx * p[0] * q[0] + yy * p[1] * q[1] + xy * (p[0] * q[1] + p[1] * q[0]));
  return [product(a, a), product(b, b), product(a, b)] as const;
}

/** The matrix of Σ weight · uᵀ (metric) v over the rule's points, for `functions` u and v. */
export function assemble(
  { count, perTriangle, indices }: Unknowns,
  { rule, frames }: Sampling,
  functions: Functions,
  metricAt: (frame: Frame, triangle: number) => PlaneTensor,
): SparseMatrix {
  const entries = perTriangle ** 2;
  /** [points × 3 × entries] What each of a metric's numbers is multiplied by. */
  const tables = rule.points.map((point, q) => {
    const values = functions(point);
    const table = (product: (u: number[], v: number[]) => number) =>
      Float64Array.from(values.flatMap((u) => values.map((v) => rule.weights[q] * product(u, v))));
    return [
      table((u, v) => u[0] * v[0]),
      table((u, v) => u[1] * v[1]),
      table((u, v) => u[0] * v[1] + u[1] * v[0]),
    ];
  });
  /** [triangles × entries] */
  const local = new Float64Array(frames.length * entries);
  frames.forEach((atPoints, triangle) =>
    atPoints.forEach((frame, q) => {
      const [xx, yy, xy] = metricAt(frame, triangle);
      const [first, second, mixed] = tables[q];
      for (let k = 0; k < entries; k++) {
        local[entries * triangle + k] += xx * first[k] + yy * second[k] + xy * mixed[k];
      }
    })
  );
  const { start, places } = placesByKey(indices, count + 1);
  return buildSparse(count, count, (row, add) => {
    for (let at = start[row]; at < start[row + 1]; at++) {
      const place = places[at];
      const first = place - place % perTriangle;
      for (let j = 0; j < perTriangle; j++) {
        if (indices[first + j] < count) add(indices[first + j], local[perTriangle * place + j]);
      }
    }
  });
}

/** An edge of a cross-section, by its number in the mesh, and as a side of one of its triangles. */
export interface Side {
  edge: number;
  triangle: number;
  local: number;
}

const LINE_RULE = simplexRule(1, 5);

/** Those of a unit permittivity on some edges, which acts on the field along a sheet through them. */
export function sheetMasses(section: CrossSection, sides: readonly Side[]): Masses {
  const parts = TRIANGLE_EDGES.map(([from, to], local) => {
    const triangles = sides.filter((side) => side.local === local).map(({ triangle }) => triangle);
    const points = LINE_RULE.points.map(([a, b]) =>
      [0, 1, 2].map((k) => k === from ? a : k === to ? b : 0)
    );
    const faces = Uint32Array.from(triangles, (triangle) => section.faces[triangle]);
    const sampling = sample({ ...section, faces }, { ...LINE_RULE, points });
    const theirs = ({ count, perTriangle: size, indices }: Unknowns) => {
      const own = triangles.flatMap((k) => [...indices.subarray(size * k, size * (k + 1))]);
      return { count, perTriangle: size, indices: Uint32Array.from(own) };
    };
    // What λ1 and λ2 gain along the edge.
    const [p, q] = [1, 2].map((corner) => Number(corner === to) - Number(corner === from));
    const lengthAt = ({ area, gradients: [a, b] }: Frame) =>
      2 * area * Math.hypot(p * b[0] - q * a[0], p * b[1] - q * a[1]);
    const tangential = (frame: Frame) => {
      const length = lengthAt(frame);
      return [p * p / length, q * q / length, p * q / length] as const;
    };
    return {
      across: assemble(theirs(section.vectors), sampling, vectorValues, tangential),
      axial: assemble(
        theirs(section.scalars),
        sampling,
        scalarValues,
        (frame) => [lengthAt(frame), 0, 0],
      ),
    };
  });
  return parts.reduce((a, b) => ({
    across: sparseSum(a.across, 1, b.across),
    axial: sparseSum(a.axial, 1, b.axial),
  }));
}

/** [vector unknowns] For each, a triangle that has it, and its local number there. */
function homesOf({ count, perTriangle, indices }: Unknowns) {
  const { start, places } = placesByKey(indices, count + 1);
  return Array.from(start.subarray(0, count), (at) => ({
    triangle: Math.floor(places[at] / perTriangle),
    local: places[at] % perTriangle,
  }));
}

/** [vector unknowns × scalar unknowns] */
export function gradientMatrix({ vectors, scalars }: CrossSection): SparseMatrix {
  const homes = homesOf(vectors);
  return buildSparse(vectors.count, scalars.count, (row, add) => {
    const { triangle, local } = homes[row];
    LOCAL_GRADIENT[local].forEach((value, j) => {
      const column = scalars.indices[scalars.perTriangle * triangle + j];
      if (value !== 0 && column < scalars.count) add(column, value);
    });
  });
}

/** For each conductor, −∇χ, where χ is piecewise linear, 1 on it and 0 at all other vertices. */
export function conductorFields({ domain, faces, vectors, conductors }: CrossSection) {
  const homes = homesOf(vectors);
  return conductors.map(({ vertices }) =>
    Float64Array.from(homes, ({ triangle, local }) => {
      const isOn = (corner: number) =>
        vertices.has(domain.topology.faces[3 * faces[triangle] + corner]);
      return [0, 1, 2].filter(isOn).reduce((sum, corner) => sum - LOCAL_GRADIENT[local][corner], 0);
    })
  );
}

/** A field along the plane's axes, at the plane's coordinates. */
export type PlaneField = (x: number, y: number) => readonly number[];

/** [vector unknowns] The functional v ↦ ∫ field · v, for the field scaled to ∫ field² = 1. */
export function unitLoad(section: CrossSection, { rule, frames }: Sampling, field: PlaneField) {
  const { domain: { mesh, topology }, faces, plane, vectors } = section;
  const values = rule.points.map(vectorValues);
  const load = new Float64Array(vectors.count + 1);
  let squaredNorm = 0;
  frames.forEach((atPoints, triangle) =>
    atPoints.forEach(({ area, gradients }, q) => {
      const point = pointOnFace(mesh, topology, faces[triangle], rule.points[q]);
      const [x, y] = planeCoordinates(plane, point);
      const value = field(x, y);
      const weight = rule.weights[q] * area;
      const parts = gradients.map((gradient) => weight * dot(gradient, value));
      values[q].forEach((coefficients, i) => {
        load[vectors.indices[vectors.perTriangle * triangle + i]] += dot(coefficients, parts);
      });
      squaredNorm += weight * dot(value, value);
    })
  );
  return scaled(squaredNorm ** -0.5, load.subarray(0, vectors.count));
}
