/** A matched layer at the points of a domain's tetrahedra. */
import { edgeLengths } from "../mesh/measure.ts";
import { type Geometry, jacobian, pointIn } from "../mesh/mesh.ts";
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
 * The layer feeds a mode of frequency ω at up to σ, and the viscosity damps it at β ω². Substeps of
 * the weight w slow the modes of small cells to ω² ≥ 0.044 / w, however small those are. So β is at
 * least this · (σ_x + σ_y + σ_z) · w. Growth was seen up to a factor of 1.5, and none from 4 on.
 */
const VISCOSITY_OF_SUBSTEPS = 8;

/**
 * The slowest such modes of a plate or a needle follow its longest edge, and not its volume. So
 * volume^(2/3) may be raised to this share of that edge's square. A regular tetrahedron has 0.24.
 */
const LEAST_FULLNESS = 0.07;
/** A sliver's shortest edge is at least this share of its longest. */
const SLIVER_EDGES = 0.3;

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
  /** β of its cell number `sample`, for a long step. */
  viscosity(sample: number, step: number): number;
}

function leastSquaredSize(mesh: Geometry, cell: number): number {
  return LEAST_FULLNESS * Math.max(...edgeLengths(mesh, cell)) ** 2;
}

/** Whether `dampsFlatCells` would at least double a straight cell's viscosity. */
export function isFlatCell(mesh: Geometry, cell: number): boolean {
  const volume = Math.abs(jacobian(mesh.points, mesh.tetrahedra, cell, new Float64Array(9))) / 6;
  return 2 * volume ** (2 / 3) < leastSquaredSize(mesh, cell);
}

/**
 * A sliver is flat although none of its edges is short. Its mass rings slowly against the stiffness
 * of its neighbours, which no viscosity damps. So it is not stretched: it has hardly any volume.
 */
function isSliver(mesh: Geometry, cell: number): boolean {
  if (!isFlatCell(mesh, cell)) return false;
  const lengths = edgeLengths(mesh, cell);
  return Math.min(...lengths) > SLIVER_EDGES * Math.max(...lengths);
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
  const feltRates = new Float64Array(cells.length);
  /** [cells] The square of the time that a wave takes across each. */
  const squaredTimes = new Float64Array(cells.length);
  const slowness = materials.map(({ epsilon, mu }) => meanValue(epsilon) * meanValue(mu));
  const { whole = domain } = domain;
  const fastest = (whole === domain ? cells : layerCells(whole.mesh, layer)).reduce(
    (least, cell) => Math.min(least, slowness[whole.materialOf[cell]]),
    Infinity,
  );
  const contrasts = slowness.map((own) => Math.min(MOST_CONTRAST, Math.sqrt(own / fastest)));
  const j = new Float64Array(9);
  cells.forEach((cell, index) => {
    if (isSliver(mesh, cell)) return;
    let meanRate = 0;
    LAYER_POINTS.forEach((lambda, q) => {
      const own = ratesAt(layer, pointIn(mesh.points, mesh.tetrahedra, cell, lambda));
      rates.set(own, 3 * (LAYER_POINTS.length * index + q));
      meanRate += (LUMPING_RULE.weights[q] ?? 0) * (own[0] + own[1] + own[2]);
    });
    const volume = Math.abs(jacobian(mesh.points, mesh.tetrahedra, cell, j)) / 6;
    const material = materialOf[cell];
    feltRates[index] = Math.max(meanRate, Math.min(contrasts[material] * meanRate, layer.strength));
    const least = layer.dampsFlatCells ? leastSquaredSize(mesh, cell) : 0;
    squaredTimes[index] = Math.max(volume ** (2 / 3), least) * slowness[material];
  });
  const { viscosity: factor = 1, substepWeight = 0 } = layer;
  const viscosity = (sample: number, step: number) =>
    factor * feltRates[sample] *
    Math.max(VISCOSITY * squaredTimes[sample], VISCOSITY_OF_SUBSTEPS * substepWeight * step ** 2);
  sampled.set(domain, { cells, rates, viscosity });
  return sampled.get(domain);
}
