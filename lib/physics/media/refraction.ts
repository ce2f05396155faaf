/** How fast waves cross a mesh and its cells. */
import { remembered } from "../../base/remembered.ts";
import type { Domain, Material } from "../../fem/domain.ts";
import { largestEigenvalue } from "../../fem/tensor.ts";
import { meshBox } from "../../mesh/extent.ts";
import { cellVolumes, distance } from "../../mesh/measure.ts";
import type { Mesh } from "../../mesh/mesh.ts";

/** √(εμ), for the slowest wave if the material is anisotropic. */
export function refractiveIndex({ epsilon, mu }: Material): number {
  return Math.sqrt(largestEigenvalue(epsilon) * largestEigenvalue(mu));
}

/** The index of the fastest of some materials. */
export function lowestIndex({ materials }: Domain, among: Iterable<number>): number {
  return Math.min(...Array.from(among, (material) => refractiveIndex(materials[material])));
}

const meanEdgesOf = new WeakMap<Mesh, Float64Array>();

/** [tetrahedra] The mean length of each one's edges. A run's checks ask for it many times. */
function meanEdges({ mesh, topology: { edges, cellEdges } }: Domain): Float64Array {
  return remembered(meanEdgesOf, mesh, () => {
    const lengths = new Float64Array(edges.length / 2)
      .map((_, edge) => distance(mesh.points, edges[2 * edge], edges[2 * edge + 1]));
    const means = new Float64Array(cellEdges.length / 6);
    for (let cell = 0; cell < means.length; cell++) {
      let sum = 0;
      for (let at = 6 * cell; at < 6 * cell + 6; at++) sum += lengths[cellEdges[at]];
      means[cell] = sum / 6;
    }
    return means;
  });
}

/** For each tetrahedron, the time that a wave takes along its mean edge, given each material's index. */
export function cellCrossingTimes(
  domain: Domain,
  indices = domain.materials.map(refractiveIndex),
): Float64Array {
  return meanEdges(domain).map((edge, cell) => edge * indices[domain.materialOf[cell]]);
}

/** For each material, the mean of those times over its volume; 0 if it has none. */
export function edgeCrossingTimes(
  domain: Domain,
  indices = domain.materials.map(refractiveIndex),
): number[] {
  const { mesh, materials, materialOf } = domain;
  const cellVolume = cellVolumes(mesh);
  const edges = meanEdges(domain);
  const volumes = new Float64Array(materials.length);
  const sums = new Float64Array(materials.length);
  for (let cell = 0; cell < edges.length; cell++) {
    const material = materialOf[cell];
    volumes[material] += cellVolume[cell];
    sums[material] += cellVolume[cell] * (edges[cell] * indices[material]);
  }
  return materials.map((_, i) => volumes[i] && sums[i] / volumes[i]);
}

/** The time that the slowest wave takes across the mesh. */
export function crossingTime({ mesh, materials }: Domain): number {
  const { min, max } = meshBox(mesh);
  const diagonal = Math.hypot(...max.map((high, axis) => high - min[axis]));
  return diagonal * Math.max(...materials.map(refractiveIndex));
}
