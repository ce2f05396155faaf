import type { Dispatch, Run } from "./device.ts";
import type { Grid } from "./grid.ts";
import type { Kernel, Store, Workspace } from "./workspace.ts";

/** Leapfrog's state on the device, with the matrices of `stepMatrices` that are block diagonal. */
export interface Leapfrog {
  grid: Grid;
  step: number;
  u: Store;
  v: Store;
  inverse: Store;
  damping?: Store;
}

/** How a step is taken, which depends on whether the mass is lumped. */
export interface Scheme {
  /** The dispatches of one step under `force`, each with its row. */
  step(work: Workspace, force?: Store): Parameters<Run>[];
  /** What to run after a step, and then a kernel whose `total` is twice the energy. */
  energy(work: Workspace): { before: Dispatch[]; sum: Kernel };
}

/** The increment form: 2u − u_old would lose a small update to rounding in f32. */
export function increment(slot: string, acceleration: string): string {
  return `
    let rate = v[${slot}] + given.step * ${acceleration};
    v[${slot}] = rate;
    u[${slot}] += given.step * rate;`;
}
