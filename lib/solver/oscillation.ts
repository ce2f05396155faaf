/**
 * The root mean square frequency of a run's field: ω² = ∫∫ ε |∂t E|² / ∫∫ ε |E|², over space and
 * time. The steps conserve the energy of the fields' rates, which is ω² times the energy in joules.
 */
import { seededRandom } from "../base/random.ts";
import { fieldFunctionals } from "../fem/evaluate.ts";
import { wholeDomain } from "../fem/parts/whole.ts";
import { CELL_CENTRE } from "../fem/simplices.ts";
import type { System } from "../fem/system.ts";
import { meanValue } from "../fem/tensor.ts";
import { type SparseVector, weightedSum } from "../linalg/sparse.ts";
import { jacobian, tetrahedronCount } from "../mesh/mesh.ts";
import type { Monitor } from "./monitor.ts";

/** Sums over the steps so far. A checkpoint holds them. */
export interface Oscillation {
  /** Of the signals' squares, and of the squares of their changes in a step. */
  squares: number;
  changes: number;
  /** [signals] At the latest step; none before the first. */
  latest: number[];
}

const SIGNALS = 16;
const CELLS_A_SIGNAL = 8;

export const noOscillation = (): Oscillation => ({ squares: 0, changes: 0, latest: [] });

/** Sums of √(ε · volume) E over cells from all over the mesh, with random signs. */
function signalFunctionals(system: System): SparseVector[] {
  const { mesh, materials, materialOf } = wholeDomain(system);
  const random = seededRandom(1);
  const j = new Float64Array(9);
  return Array.from({ length: SIGNALS }, () => {
    const terms: [number, SparseVector][] = [];
    for (let k = 0; k < CELLS_A_SIGNAL; k++) {
      const cell = Math.floor((k + random()) * tetrahedronCount(mesh) / CELLS_A_SIGNAL);
      const volume = Math.abs(jacobian(mesh.points, mesh.tetrahedra, cell, j));
      const size = Math.sqrt(volume * meanValue(materials[materialOf[cell]].epsilon));
      for (const functional of fieldFunctionals(system, [[{ cell, lambda: CELL_CENTRE }]])) {
        terms.push([random() < 0.5 ? size : -size, functional]);
      }
    }
    return weightedSum(terms);
  });
}

/** Keeps `sums` up to date. */
export function oscillationMonitor(system: System, sums: Oscillation): Monitor {
  return {
    probes: signalFunctionals(system),
    observe({ probes }) {
      for (let i = 0; i < probes.length; i++) {
        const value = probes[i];
        sums.squares += value ** 2;
        sums.changes += (value - (sums.latest[i % SIGNALS] ?? value)) ** 2;
        sums.latest[i % SIGNALS] = value;
      }
    },
  };
}

/** In cycles; null for a field that never moved. */
export function meanFrequency({ squares, changes }: Oscillation, step: number): number | null {
  const frequency = Math.sqrt(changes / squares) / (2 * Math.PI * step);
  return frequency > 0 && frequency < Infinity ? frequency : null;
}
