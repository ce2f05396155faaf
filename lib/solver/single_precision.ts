/**
 * What the rounding of f32 may do to a simulation, on either backend. Each bound has the form that
 * the scheme gives it, and a factor that covers runs of the bundled cases in both precisions.
 */
import { ROUNDOFF } from "./precision_floor.ts";

/** S differs from that in f64 by up to 2e-6, so a run may never settle to much less than this. */
export const LEAST_TOLERANCE = 1e-5;

export interface RunLength {
  steps: number;
  /** The field's angular frequency times the step. */
  phase: number;
}

/**
 * The curl-free noise, as a share of a field that lasts. Each step rounds the rate, which is `phase`
 * times the field. Nothing pulls that part back, so its random walk is summed once more.
 */
export function staticDrift({ steps, phase }: RunLength): number {
  return 0.3 * ROUNDOFF * phase * steps ** 1.5;
}

/**
 * What rounding may add to the mesh's indicator, which is a square. The noise is as rough as the
 * mesh, so a derivative lifts it by 1 / `phase` over the field. A run with ports also measures the
 * curl of its last rate, which is a second derivative.
 */
export function indicatorNoise({ steps, phase }: RunLength, hasPorts: boolean): number {
  const gain = hasPorts ? 1 / phase ** 2 : 10 / phase;
  return steps * (ROUNDOFF * gain) ** 2;
}

/** The relative error of a Q. A step loses `phase` / Q of the energy, give or take 1e-10. */
export function errorOfQ(q: number, phase: number): number {
  return 1e-10 * q / phase;
}
