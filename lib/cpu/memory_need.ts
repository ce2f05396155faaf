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

/** What a tetrahedron of a matched layer takes besides: its table, its states and their copies. */
const PER_LAYER_CELL = { shared: 1600, total: 5000 };

/** An estimate of a run's peak memory, and the most tetrahedra that the kernels can address. */
export function memoryNeed(
  tetrahedra: number,
  purpose: keyof typeof PER_TETRAHEDRON,
  layerCells = 0,
): { bytes: number; mostTetrahedra: number } {
  const { shared, total } = PER_TETRAHEDRON[purpose];
  const meanShared = shared + PER_LAYER_CELL.shared * (layerCells / tetrahedra || 0);
  return {
    bytes: total * tetrahedra + PER_LAYER_CELL.total * layerCells,
    mostTetrahedra: 1e5 * Math.floor(ARENA_BYTES / meanShared / 1e5),
  };
}
