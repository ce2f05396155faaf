import { ARENA_BYTES } from "./threads/arena.ts";

/**
 * Bytes a tetrahedron, in the kernels' memory and in the whole process. They cover the measured
 * peaks of large runs with losses, and for a simulation with an initial field.
 */
const PER_TETRAHEDRON = {
  convergence: { shared: 2100, total: 4000 },
  cfl: { shared: 1400, total: 3000 },
  simulation: { shared: 2100, total: 3200 },
};

/** An estimate of a run's peak memory, and the most tetrahedra that the kernels can address. */
export function memoryNeed(
  tetrahedra: number,
  purpose: keyof typeof PER_TETRAHEDRON,
): { bytes: number; mostTetrahedra: number } {
  const { shared, total } = PER_TETRAHEDRON[purpose];
  return {
    bytes: total * tetrahedra,
    mostTetrahedra: 1e5 * Math.floor(ARENA_BYTES / shared / 1e5),
  };
}
