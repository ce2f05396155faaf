/** Turns the radiation at one frequency into what is stored of it. */
import type { Scales } from "../../../case/units.ts";
import { complex } from "../../../linalg/complex.ts";
import type {
  Direction,
  FarVector,
  Mirror,
  Radiation,
} from "../../../physics/radiation/radiation.ts";
import { rounded } from "../advice/wording.ts";
import type { LivePattern } from "./measures.ts";
import type { FarPlan } from "./plan.ts";

/** In the solver's units. */
export interface Supply {
  /** What the port or the currents give to the mesh, without its images. */
  accepted?: number;
  /** Of a plane wave. */
  amplitude?: number;
}

const RADIANS = Math.PI / 180;
const CUT_POINTS = 180;
const DIGITS = { field: 8, cuts: 5 };
/** A direction this far below the horizon is on it. */
const HORIZON = 1e-9;
const NO_FIELD: FarVector = { theta: complex(0), phi: complex(0) };

/** What the solver's unit of power is in the case's units. */
export const powerUnit = ({ length, impedance }: Scales) => length ** 2 / impedance;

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
  scales: Scales,
  { frequency, error, accepted, amplitude }: Supply & { frequency: number; error: number },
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
    frequency,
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
