/** The steps of a simulation, and those at which things are recorded. */
import type { Model } from "./model.ts";

const ENERGY_ROWS = 2000;
/** With ports the end is not known, so the energy has so many rows in a run of the usual length. */
const PORT_ENERGY_ROWS = 200;
/** Nor is it known how many snapshots there will be, unless the case gives an end. */
const MOST_OPEN_SNAPSHOTS = 200;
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

/** With ports it is that of the longest run that there may be. */
export function scheduleFor(model: Model, step: number): Schedule {
  const { spec, end, fields, network, rowsEvery = 0 } = model;
  const steps = Math.ceil(WHOLE * end / step);
  const energyStride = network
    ? Math.ceil(Math.min(end, network.usualEnd) / step / PORT_ENERGY_ROWS)
    : Math.ceil(steps / ENERGY_ROWS);
  const mostSnapshots = spec.time?.end === undefined ? MOST_OPEN_SNAPSHOTS : Infinity;
  const nearest = fields
    ? Array.from(
      { length: Math.min(mostSnapshots, Math.floor(end / fields.every / WHOLE) + 1) },
      (_, k) => Math.round(k * fields.every / step),
    )
    : [];
  return {
    step,
    steps,
    end: steps + 1,
    rowStride: Math.min(steps + 1, Math.max(1, Math.ceil(WHOLE * rowsEvery / step))),
    snapshots: [...new Set(nearest)],
    mostEnergies: Math.min(steps, Math.max(ENERGY_ROWS, Math.ceil(steps / energyStride)) + 1),
    hasEnergy: (n) => n < steps && (n % energyStride === 0 || n === steps - 1),
  };
}

/** How many of the steps before n are multiples of `stride`. */
export function rowsBefore(n: number, stride: number): number {
  return Math.ceil(n / stride);
}
