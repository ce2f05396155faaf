/** The steps of a simulation, and those at which things are recorded. */
import type { Model } from "./model.ts";

const ENERGY_ROWS = 2000;
/** Keeps a quotient that is whole but for rounding from being rounded up. */
const WHOLE = 1 - 1e-12;

export interface Schedule {
  /** In the case's units. */
  step: number;
  /** The field is found at the times 0, step, ..., steps · step. */
  steps: number;
  /** The time loop's end. A probe is read before a step, so the last time takes one step more. */
  end: number;
  /** `probes.csv` has a row for every step that is a multiple of this. */
  rowStride: number;
  /** The steps whose field is written, ascending. */
  snapshots: number[];
  /** A bound on the number of steps that have an energy. */
  mostEnergies: number;
  hasEnergy(n: number): boolean;
}

export function scheduleFor({ end, fields, rowsEvery = 0 }: Model, step: number): Schedule {
  const steps = Math.ceil(WHOLE * end / step);
  const energyStride = Math.ceil(steps / ENERGY_ROWS);
  const nearest = fields
    ? Array.from(
      { length: Math.floor(end / fields.every / WHOLE) + 1 },
      (_, k) => Math.round(k * fields.every / step),
    )
    : [];
  return {
    step,
    steps,
    end: steps + 1,
    rowStride: Math.min(steps + 1, Math.max(1, Math.ceil(WHOLE * rowsEvery / step))),
    snapshots: [...new Set(nearest)],
    mostEnergies: Math.min(steps, ENERGY_ROWS + 1),
    hasEnergy: (n) => n < steps && (n % energyStride === 0 || n === steps - 1),
  };
}

/** How many of the steps before n are multiples of `stride`. */
export function rowsBefore(n: number, stride: number): number {
  return Math.ceil(n / stride);
}
