/** Whether a mesh resolves the waves in its materials. */
import type { Domain } from "../../fem/domain.ts";
import { largestEigenvalue } from "../../fem/tensor.ts";
import { complex } from "../../linalg/complex.ts";
import type { Band } from "../../signal/spacing.ts";
import { judgedFrequencies, permittivityAt } from "./permittivity.ts";
import { cellCrossingTimes, edgeCrossingTimes } from "./refraction.ts";

/** Here the error of EJ1's frequencies is about 0.4 %, and it grows with the fourth power. */
export const LEAST_EDGES_PER_WAVELENGTH = 2.5;
/** The same for a single tetrahedron: the largest of an even mesh are 1.4 times the mean. */
const LEAST_EDGES_IN_ONE_CELL = 1.8;
/** The mesh's error in a frequency at 2.5 edges a wavelength. It falls with the fourth power. */
const COARSE_MESH = { edges: 2.5, error: 4e-3 };

/** The relative error that the mesh's dispersion leaves in a frequency. */
export function meshError(frequency: number, edgeTime: number): number {
  return COARSE_MESH.error * (COARSE_MESH.edges * frequency * edgeTime) ** 4;
}

/** A material's shortest wave in a band: its frequency, and how many of them a unit length holds. */
function shortestWave(domain: Domain, material: number, band: Band) {
  const mu = largestEigenvalue(domain.materials[material].mu);
  const waves = judgedFrequencies(domain, material, band).map((frequency) => {
    const s = complex(0, 2 * Math.PI * frequency);
    const { re, im } = permittivityAt(domain, material, s, largestEigenvalue);
    // No wave passes through a good conductor or a plasma, where the skin depth is what counts.
    return { frequency, density: re > -im && re > 0 ? frequency * Math.sqrt(re * mu) : 0 };
  });
  return waves.reduce((shortest, wave) => wave.density > shortest.density ? wave : shortest);
}

/** [materials] How many of its shortest waves a unit length holds. */
export function waveDensities(domain: Domain, band: Band): number[] {
  return domain.materials.map((_, material) => shortestWave(domain, material, band).density);
}

/** Where a wavelength spans too few edges: in the coarsest material, or else in one tetrahedron. */
export function coarsePlace(domain: Domain, band: Band) {
  const shortest = domain.materials.map((_, material) => shortestWave(domain, material, band));
  const place = (material: number, waves: number, cell?: number) => ({
    material,
    cell,
    frequency: shortest[material].frequency,
    edges: 1 / waves,
  });
  // With waves per length for the index, a crossing time is the waves per edge.
  const densities = shortest.map(({ density }) => density);
  const means = edgeCrossingTimes(domain, densities);
  const most = Math.max(...means);
  if (most * LEAST_EDGES_PER_WAVELENGTH > 1) return place(means.indexOf(most), most);
  const waves = cellCrossingTimes(domain, densities);
  const cell = waves.reduce((worst, count, i) => count > waves[worst] ? i : worst, 0);
  if (waves[cell] * LEAST_EDGES_IN_ONE_CELL <= 1) return undefined;
  return place(domain.materialOf[cell], waves[cell], cell);
}
