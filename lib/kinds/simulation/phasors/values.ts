/** What `run.json` holds of the results at chosen frequencies. All is in the case's units. */
import type { Measured } from "../measures.ts";

/** The far field at one frequency. Its powers are those of the device with its mirror images. */
export type Pattern = {
  frequency: number;
  /** How far the transform may be from that of an endless run, relatively. */
  error: number;
  /** [theta × phi × 4] The real and the imaginary part of F along θ̂, and then along φ̂. */
  field: number[];
  /** Of the medium around the device. The intensity is |F|² over twice this. */
  impedance: number;
  /** The intensity's integral over all directions, and the power that leaves through the shell. */
  radiated: number;
  flux: number;
  /** What the driven port or the currents give to the device; null for a plane wave. */
  accepted: number | null;
  /** A plane wave's power through a unit area; null for any other source. */
  incident_density: number | null;
  /** The angles are in degrees. */
  peak: { theta: number; phi: number; intensity: number };
  /** The intensity around three great circles, in even steps: from +z to +x, +z to +y, +x to +y. */
  cuts: { xz: number[]; yz: number[]; xy: number[] };
};

export type FarValues = {
  theta: number[];
  phi: number[];
  /** As "pec at z = 0". */
  mirrors: string[];
  patterns: Pattern[];
};

export type NearValues = {
  frequencies: number[];
  /** [frequencies] As a pattern's; null for the amplitudes of ringing. */
  errors: number[] | null;
  /** The times between which the window of ringing lies; null for steady fields. */
  window: number[] | null;
  /** `power` is [frequencies]. */
  surfaces: { group: string; power: number[] }[];
};

export type PhasorValues = {
  near?: NearValues;
  far?: FarValues;
  /** For each expectation that is about these, its values in this run. */
  measured: Measured[][];
};

/** What an intensity in some direction comes to. Each is null where it does not apply. */
export function patternValues(pattern: Pattern, intensity: number) {
  const { radiated, accepted, incident_density } = pattern;
  const over = (divisor: number | null) =>
    divisor && divisor > 0 ? 4 * Math.PI * intensity / divisor : null;
  return {
    directivity: over(incident_density === null ? radiated : null),
    gain: over(accepted),
    rcs: over(incident_density),
  };
}

export function efficiencyOf({ radiated, accepted }: Pattern): number | null {
  return accepted && accepted > 0 ? radiated / accepted : null;
}

/** The intensity in direction number k of `field`. */
export function intensityIn({ field, impedance }: Pattern, k: number): number {
  return Math.hypot(...field.slice(4 * k, 4 * k + 4)) ** 2 / (2 * impedance);
}
