/** A matched layer at the points of a domain's tetrahedra. */
import { jacobian, pointIn } from "../mesh/mesh.ts";
import type { Domain } from "./domain.ts";
import { layerCells, ratesAt } from "./layer.ts";
import { LUMPING_RULE } from "./quadrature.ts";
import { meanValue } from "./tensor.ts";

/**
 * Modes that the mesh does not resolve grow in the plain layer. A viscosity β K v damps them, with
 * β = this · (σ_x + σ_y + σ_z) · volume^(2/3) · ε μ. The figure is measured, not derived.
 */
const VISCOSITY = 0.04;

/**
 * A material that is denser than the rest traps such modes, and the layer is too strong for it. So
 * its σ counts more by the ratio of the indices, up to this factor. It does not count past the
 * layer's strength, where the modes have died away and the viscosity only shortens the step.
 */
const MOST_CONTRAST = 3;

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
  // All parts take the same sweeps, also one that the layer misses.
  if (cells.length === 0 && !domain.whole) return undefined;
  const rates = new Float64Array(3 * LAYER_POINTS.length * cells.length);
  const viscosities = new Float64Array(cells.length);
  const slowness = materials.map(({ epsilon, mu }) => meanValue(epsilon) * meanValue(mu));
  const { whole = domain } = domain;
  const fastest = (whole === domain ? cells : layerCells(whole.mesh, layer)).reduce(
    (least, cell) => Math.min(least, slowness[whole.materialOf[cell]]),
    Infinity,
  );
  const contrasts = slowness.map((own) => Math.min(MOST_CONTRAST, Math.sqrt(own / fastest)));
  const { viscosity = VISCOSITY } = layer;
  const j = new Float64Array(9);
  cells.forEach((cell, index) => {
    let meanRate = 0;
    LAYER_POINTS.forEach((lambda, q) => {
      const own = ratesAt(layer, pointIn(mesh.points, mesh.tetrahedra, cell, lambda));
      rates.set(own, 3 * (LAYER_POINTS.length * index + q));
      meanRate += (LUMPING_RULE.weights[q] ?? 0) * (own[0] + own[1] + own[2]);
    });
    const volume = Math.abs(jacobian(mesh.points, mesh.tetrahedra, cell, j)) / 6;
    const material = materialOf[cell];
    const rate = Math.max(meanRate, Math.min(contrasts[material] * meanRate, layer.strength));
    viscosities[index] = viscosity * rate * volume ** (2 / 3) * slowness[material];
  });
  sampled.set(domain, { cells, rates, viscosities });
  return sampled.get(domain);
}
