/** How fast waves cross a mesh and its cells. */
import type { Domain, Material } from "../../fem/domain.ts";
import { largestEigenvalue } from "../../fem/tensor.ts";
import { meshBox } from "../../mesh/extent.ts";
import { cellVolumes, distance } from "../../mesh/measure.ts";

/** √(εμ), for the slowest wave if the material is anisotropic. */
export function refractiveIndex({ epsilon, mu }: Material): number {
  return Math.sqrt(largestEigenvalue(epsilon) * largestEigenvalue(mu));
}

/** The index of the fastest of some materials. */
export function lowestIndex({ materials }: Domain, among: Iterable<number>): number {
  return Math.min(...Array.from(among, (material) => refractiveIndex(materials[material])));
}

/** For each tetrahedron, the time that a wave takes along its mean edge, given each material's index. */
export function cellCrossingTimes(
  { mesh, topology, materials, materialOf }: Domain,
  indices = materials.map(refractiveIndex),
): Float64Array {
  const { points } = mesh;
  const { edges, cellEdges } = topology;
  const lengths = new Float64Array(edges.length / 2)
    .map((_, edge) => distance(points, edges[2 * edge], edges[2 * edge + 1]));
  return new Float64Array(materialOf.length).map((_, cell) => {
    let sum = 0;
    for (let at = 6 * cell; at < 6 * cell + 6; at++) sum += lengths[cellEdges[at]];
    return sum / 6 * indices[materialOf[cell]];
  });
}

/** For each material, the mean of those times over its volume; 0 if it has none. */
export function edgeCrossingTimes(domain: Domain, indices?: number[]): number[] {
  const { mesh, materials, materialOf } = domain;
  const cellVolume = cellVolumes(mesh);
  const volumes = new Float64Array(materials.length);
  const sums = new Float64Array(materials.length);
  cellCrossingTimes(domain, indices).forEach((time, cell) => {
    const volume = cellVolume[cell];
    volumes[materialOf[cell]] += volume;
    sums[materialOf[cell]] += volume * time;
  });
  return materials.map((_, i) => volumes[i] && sums[i] / volumes[i]);
}

/** The time that the slowest wave takes across the mesh. */
export function crossingTime({ mesh, materials }: Domain): number {
  const { min, max } = meshBox(mesh);
  const diagonal = Math.hypot(...max.map((high, axis) => high - min[axis]));
  return diagonal * Math.max(...materials.map(refractiveIndex));
}
