import { ARENA_BYTES } from "./threads/arena.ts";

/** What the kernels can address. */
export const MEMORY_LIMIT = ARENA_BYTES;

/** Bytes a tetrahedron at the peak: in the kernels' memory, and in the whole process. */
const PER_TETRAHEDRON = {
  convergence: { shared: 2000, total: 4000 },
  cfl: { shared: 1600, total: 3200 },
  simulation: { shared: 1600, total: 3200 },
};

/** An estimate of a run's peak memory, and whether the kernels can address their part of it. */
export function memoryNeed(
  tetrahedra: number,
  purpose: keyof typeof PER_TETRAHEDRON,
): { bytes: number; fits: boolean } {
  const { shared, total } = PER_TETRAHEDRON[purpose];
  return { bytes: total * tetrahedra, fits: shared * tetrahedra <= MEMORY_LIMIT };
}
