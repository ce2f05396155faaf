/**
 * A perfectly matched layer. Each coordinate is stretched by s_x = 1 + σ_x / (s + α), where σ_x grows
 * as the square of the depth into the layer. It is taken at points, so the mesh need not know it.
 */
import { jacobian, type Mesh, pointIn, type Vector3 } from "../mesh/mesh.ts";
import type { Domain } from "./domain.ts";
import { LUMPING_RULE } from "./quadrature.ts";
import { meanValue } from "./tensor.ts";

export interface LayerShape {
  /** The box that it surrounds. A side without a layer lies at infinity. */
  inner: { min: Vector3; max: Vector3 };
  thickness: number;
}

/** Its tetrahedra must be straight, and their ε and μ diagonal. */
export interface Layer extends LayerShape {
  /** σ at the full thickness. */
  strength: number;
  /** α */
  shift: number;
}

/**
 * Modes that the mesh does not resolve grow in the plain layer. A viscosity β K v damps them, with
 * β = this · (σ_x + σ_y + σ_z) · volume^(2/3) · ε μ. The figure is measured, not derived.
 */
const VISCOSITY = 0.04;
/** A vertex this far into the layer, as a share of its thickness, lies on its face. */
const ROUNDING = 1e-9;

/** How far a point is into the layer along each axis, as a share of its thickness. */
export function depthsIn({ inner, thickness }: LayerShape, point: ArrayLike<number>): number[] {
  return [0, 1, 2].map((axis) =>
    Math.max(0, inner.min[axis] - point[axis], point[axis] - inner.max[axis]) / thickness
  );
}

/** σ_x, σ_y and σ_z at a point. */
export function ratesAt(layer: Layer, point: ArrayLike<number>): number[] {
  return depthsIn(layer, point).map((depth) => layer.strength * depth ** 2);
}

/** The tetrahedra that reach into the layer, ascending. */
export function layerCells({ points, tetrahedra }: Mesh, layer: LayerShape): Uint32Array {
  const isInside = new Uint8Array(points.length / 3).map((_, vertex) =>
    Math.max(...depthsIn(layer, points.subarray(3 * vertex, 3 * vertex + 3))) > ROUNDING ? 1 : 0
  );
  const cells: number[] = [];
  for (let at = 0; at < tetrahedra.length; at += 4) {
    const corners = isInside[tetrahedra[at]] + isInside[tetrahedra[at + 1]] +
      isInside[tetrahedra[at + 2]] + isInside[tetrahedra[at + 3]];
    if (corners > 0) cells.push(at / 4);
  }
  return Uint32Array.from(cells);
}

/** The 4-point rule of degree 2. Point q lies nearest to vertex q. */
const GAUSS_POINTS = [0, 1, 2, 3].map((q) =>
  [0, 1, 2, 3].map((i) => (i === q ? 5 + 3 * Math.sqrt(5) : 5 - Math.sqrt(5)) / 20)
);
/** Where σ is taken: the 8 lumping points for the mass, and then 4 Gauss points for the curl. */
export const LAYER_POINTS = [...LUMPING_RULE.points, ...GAUSS_POINTS];

/** A layer on the tetrahedra of a domain. */
export interface SampledLayer {
  cells: Uint32Array;
  /** [cells × 12 points × 3] σ */
  rates: Float64Array;
  /** [cells] β */
  viscosities: Float64Array;
}

const sampled = new WeakMap<Domain, SampledLayer>();

/** Undefined for a domain without a layer. */
export function sampleLayer(domain: Domain): SampledLayer | undefined {
  const { mesh, layer, materials, materialOf } = domain;
  if (!layer || sampled.has(domain)) return sampled.get(domain);
  const cells = layerCells(mesh, layer);
  if (cells.length === 0) return undefined;
  const rates = new Float64Array(3 * LAYER_POINTS.length * cells.length);
  const viscosities = new Float64Array(cells.length);
  const slowness = materials.map(({ epsilon, mu }) => meanValue(epsilon) * meanValue(mu));
  const j = new Float64Array(9);
  cells.forEach((cell, index) => {
    let meanRate = 0;
    LAYER_POINTS.forEach((lambda, q) => {
      const own = ratesAt(layer, pointIn(mesh.points, mesh.tetrahedra, cell, lambda));
      rates.set(own, 3 * (LAYER_POINTS.length * index + q));
      meanRate += (LUMPING_RULE.weights[q] ?? 0) * (own[0] + own[1] + own[2]);
    });
    const volume = Math.abs(jacobian(mesh.points, mesh.tetrahedra, cell, j)) / 6;
    viscosities[index] = VISCOSITY * meanRate * volume ** (2 / 3) * slowness[materialOf[cell]];
  });
  sampled.set(domain, { cells, rates, viscosities });
  return sampled.get(domain);
}
