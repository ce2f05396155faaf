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

/** What a tetrahedron takes besides, for each of these that it has: tables, states, and their copies. */
const PER_EXTRA = {
  curved: { shared: 900, total: 3000 },
  layer: { shared: 1600, total: 5000 },
  dispersive: { shared: 500, total: 2400 },
  /** Of a dispersive medium's admittance. */
  branches: { shared: 200, total: 300 },
};

/** How many of each the mesh's tetrahedra have in all. */
export type Extras = Partial<Record<keyof typeof PER_EXTRA, number>> & {
  /** Whether the run has neither an initial field nor losses, which the figures above allow for. */
  isLean?: boolean;
};

/** An estimate of a run's peak memory, and the most tetrahedra that the kernels can address. */
export function memoryNeed(
  tetrahedra: number,
  purpose: keyof typeof PER_TETRAHEDRON,
  extras: Extras = {},
): { bytes: number; mostTetrahedra: number } {
  let { shared, total } = PER_TETRAHEDRON[purpose];
  for (const [name, each] of Object.entries(PER_EXTRA)) {
    const share = (extras[name as keyof typeof PER_EXTRA] ?? 0) / tetrahedra || 0;
    shared += share * each.shared;
    total += share * each.total;
  }
  // Rounded down to a figure that is easy to quote, but never to zero.
  const most = ARENA_BYTES / shared;
  const unit = Math.min(1e5, 10 ** Math.floor(Math.log10(most) - 1));
  return { bytes: total * tetrahedra, mostTetrahedra: unit * Math.floor(most / unit) };
}
