/** Turns the radiation at one frequency into what `run.json` holds of it, in the case's units. */
import { rounded } from "../../../../base/display.ts";
import { complex } from "../../../../linalg/complex.ts";
import type {
  Direction,
  FarVector,
  Mirror,
  Radiation,
} from "../../../../physics/radiation/radiation.ts";
import type { Model } from "../../core/model.ts";
import type { ChosenValues } from "../phasors/results.ts";
import { powerUnit, type Steady } from "../phasors/steady.ts";
import type { FarPlan } from "./plan.ts";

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

type FarValues = {
  theta: number[];
  phi: number[];
  /** As "pec at z = 0". */
  mirrors: string[];
  patterns: Pattern[];
};
export type FarFieldValues = ChosenValues<{ far: FarValues }>;

/** A pattern, with its intensity towards any angles in degrees. */
export interface LivePattern {
  pattern: Pattern;
  intensityToward(theta: number, phi: number): number;
}

const RADIANS = Math.PI / 180;
const CUT_POINTS = 180;
const DIGITS = { field: 8, cuts: 5 };
/** A direction this far below the horizon is on it. */
const HORIZON = 1e-9;
const NO_FIELD: FarVector = { theta: complex(0), phi: complex(0) };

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

function unitVector({ theta, phi }: Direction): number[] {
  return [Math.sin(theta) * Math.cos(phi), Math.sin(theta) * Math.sin(phi), Math.cos(theta)];
}

function isBehind(ground: Mirror | undefined, direction: Direction): boolean {
  return ground !== undefined && unitVector(direction)[ground.axis] * ground.outwards > HORIZON;
}

/** In degrees, and on the device's side of the ground. A pole has φ = 0. */
function shownAngles(direction: Direction, ground?: Mirror) {
  const vector = unitVector(direction);
  if (isBehind(ground, direction)) vector[ground!.axis] *= -1;
  const tenths = (angle: number) => Math.round(10 * angle / RADIANS);
  const theta = tenths(Math.acos(vector[2])) / 10;
  const phi = (tenths(Math.atan2(vector[1], vector[0])) + 3600) % 3600 / 10;
  return { theta, phi: theta % 180 === 0 ? 0 : phi };
}

export function describePattern(
  radiation: Radiation,
  { theta, phi, ground, surroundings }: FarPlan,
  { scales, write }: Model,
  { frequency, error, accepted, amplitude }: Omit<Steady, "factor"> & {
    frequency: number;
    error: number;
  },
): LivePattern {
  const watts = powerUnit(scales);
  const realShare = ground ? 1 / 2 : 1;
  const impedance = surroundings.impedance * scales.impedance;
  const cone = (polar: number) => {
    const fieldAt = radiation.cone(polar);
    return (azimuth: number) =>
      isBehind(ground, { theta: polar, phi: azimuth }) ? NO_FIELD : fieldAt(azimuth);
  };
  const intensityOf = (vector: FarVector) => watts * radiation.intensity(vector);
  const field = theta.flatMap((polar) =>
    phi.map((azimuth) => azimuth * RADIANS).map(cone(polar * RADIANS))
      .flatMap((vector) => [vector.theta.re, vector.theta.im, vector.phi.re, vector.phi.im])
  );
  const angles = Array.from({ length: CUT_POINTS }, (_, k) => 2 * Math.PI * k / CUT_POINTS);
  const meridians = angles.map(cone).map((fieldAt) => [fieldAt(0), fieldAt(Math.PI / 2)]);
  const cut = (vectors: FarVector[]) =>
    vectors.map((vector) => rounded(intensityOf(vector), DIGITS.cuts));
  const { power, peak } = radiation.survey();
  const pattern = {
    frequency: write.frequency(frequency),
    error,
    field: field.map((part) => rounded(part * scales.length, DIGITS.field)),
    impedance,
    radiated: realShare * watts * power,
    flux: realShare * watts * radiation.flux,
    accepted: accepted === undefined
      ? null
      : realShare * watts * 2 ** surroundings.mirrors.length * accepted,
    incident_density: amplitude === undefined ? null : amplitude ** 2 / (2 * impedance),
    peak: {
      ...shownAngles(peak, ground),
      intensity: intensityOf(radiation.cone(peak.theta)(peak.phi)),
    },
    cuts: {
      xz: cut(meridians.map(([xz]) => xz)),
      yz: cut(meridians.map(([, yz]) => yz)),
      xy: cut(angles.map(cone(Math.PI / 2))),
    },
  };
  return {
    pattern,
    intensityToward: (polar, azimuth) => intensityOf(cone(polar * RADIANS)(azimuth * RADIANS)),
  };
}
