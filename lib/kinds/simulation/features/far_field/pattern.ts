/** What `run.json` holds of the radiation at one frequency, and the quantities that follow from it. */
import { complex } from "../../../../linalg/complex.ts";
import { dot } from "../../../../linalg/dense.ts";
import {
  basisAt,
  type Direction,
  directionOf,
  type FarVector,
  squareOf,
} from "../../../../physics/radiation/directions.ts";
import {
  axialRatio,
  circularParts,
  isCircular,
  ludwigParts,
} from "../../../../physics/radiation/polarisation.ts";
import type { ChosenValues } from "../phasors/results.ts";

/** As the `Beam` of the physics, with its widths in degrees. */
export type StoredBeam = {
  axis: number[];
  reference: number[];
  /** On the axis, as one direction of a pattern's `field`. */
  field: number[];
  widths: number[];
  /** Null if nothing goes backwards, as behind a ground. */
  front_to_back: number | null;
};

/** What only figures need. */
export type Drawn = {
  /** The intensity over the peak's in dB, in the directions of `sphereAngles(rows)`. */
  sphere: { rows: number; levels: number[] };
  /**
   * [2] The intensity round the E-plane and the H-plane, in even steps from the beam. For a circular
   * beam the two parts are its own hand and the other.
   */
  planes: { co: number[]; cross: number[] }[];
};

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
  /** What comes to the driven port, as S refers it. Absent without ports, and in earlier releases. */
  offered?: number;
  /** A plane wave's power through a unit area; null for any other source. */
  incident_density: number | null;
  /** The angles are in degrees. */
  peak: { theta: number; phi: number; intensity: number };
  /** The intensity around three great circles, in even steps: from +z to +x, +z to +y, +x to +y. */
  cuts: { xz: number[]; yz: number[]; xy: number[] };
  /** Absent for a plane wave, where nothing radiates, and in results of earlier releases. */
  beam?: StoredBeam;
  /** Only with a beam, and at some of many frequencies. */
  drawn?: Drawn;
};

type FarValues = {
  theta: number[];
  phi: number[];
  /** As "pec at z = 0". */
  mirrors: string[];
  patterns: Pattern[];
};
export type FarFieldValues = ChosenValues<{ far: FarValues }>;

/** The far field in one direction. */
export interface Sample {
  direction: Direction;
  field: FarVector;
}

export const RADIANS = Math.PI / 180;
/** Below this share of the peak's intensity a field is rounding noise, and has no polarisation. */
const NOISE = 1e-12;

export const inRadians = (theta: number, phi: number): Direction => (
  { theta: theta * RADIANS, phi: phi * RADIANS }
);

/** A power's level. */
export const inDecibels = (value: number) => 10 * Math.log10(value);

/** Direction number k of a stored field. */
export function vectorIn(field: readonly number[], k = 0): FarVector {
  const [a, b, c, d] = field.slice(4 * k, 4 * k + 4);
  return { theta: complex(a, b), phi: complex(c, d) };
}

export function intensityOf({ impedance }: Pick<Pattern, "impedance">, field: FarVector): number {
  return squareOf(field) / (2 * impedance);
}

function onAxis({ axis, field }: StoredBeam): Sample {
  return { direction: directionOf(axis), field: vectorIn(field) };
}

function over(intensity: number, divisor?: number | null): number | null {
  return divisor && divisor > 0 ? 4 * Math.PI * intensity / divisor : null;
}

/** What an intensity in some direction comes to. Each is null where it does not apply. */
export function patternValues(pattern: Pattern, intensity: number) {
  const { radiated, accepted, offered, incident_density } = pattern;
  return {
    directivity: over(intensity, incident_density === null ? radiated : null),
    gain: over(intensity, accepted),
    rcs: over(intensity, incident_density),
    realised_gain: over(intensity, offered),
  };
}

/** The partial directivities and the axial ratio in a direction, the beam's unless given. */
function polarisationValues(pattern: Pattern, given?: Sample) {
  const { beam, impedance, radiated, peak } = pattern;
  const sample = beam && (given ?? onAxis(beam));
  const linear = sample && ludwigParts(sample.field, sample.direction, beam);
  const circular = sample && circularParts(sample.field);
  const partial = (square?: number) =>
    square === undefined ? null : over(square / (2 * impedance), radiated);
  const hasField = sample && intensityOf(pattern, sample.field) > NOISE * peak.intensity;
  return {
    directivity_co: partial(linear?.co),
    directivity_cross: partial(linear?.cross),
    directivity_rhcp: partial(circular?.right),
    directivity_lhcp: partial(circular?.left),
    axial_ratio: hasField ? axialRatio(sample.field) : null,
  };
}

/** All that belongs to a direction, the peak unless given. */
export function valuesToward(pattern: Pattern, sample?: Sample) {
  const intensity = sample ? intensityOf(pattern, sample.field) : pattern.peak.intensity;
  return { ...patternValues(pattern, intensity), ...polarisationValues(pattern, sample) };
}

/** The E-plane's angle from θ̂ towards φ̂ at the peak, from −90° to 90°. */
function tiltOf({ peak }: Pattern, { reference }: StoredBeam): number {
  const { south, east } = basisAt(inRadians(peak.theta, peak.phi));
  return Math.round(10 * Math.atan(dot(reference, east) / dot(reference, south)) / RADIANS) / 10;
}

export function beamValues(pattern: Pattern) {
  const { beam } = pattern;
  return {
    beamwidth_e: beam?.widths[0] ?? null,
    beamwidth_h: beam?.widths[1] ?? null,
    front_to_back: beam?.front_to_back ?? null,
    tilt: beam ? tiltOf(pattern, beam) : null,
  };
}

export function efficiencyOf({ radiated, accepted }: Pattern): number | null {
  return accepted && accepted > 0 ? radiated / accepted : null;
}

/** The listed directions, in the order of a pattern's `field`. */
export function listedSamples({ theta, phi }: Pick<FarValues, "theta" | "phi">, pattern: Pattern) {
  return theta.flatMap((theta) => phi.map((phi) => ({ theta, phi }))).map((angles, k) => (
    { angles, direction: inRadians(angles.theta, angles.phi), field: vectorIn(pattern.field, k) }
  ));
}

/** The hand that prevails on a beam's axis. */
export function handOf({ field }: StoredBeam): "right" | "left" {
  const { right, left } = circularParts(vectorIn(field));
  return right > left ? "right" : "left";
}

/** The parts of |F|² that a beam is meant to have, and not to have: by its hand if it is circular. */
export function partsOfBeam(beam: StoredBeam, { direction, field }: Sample = onAxis(beam)) {
  if (!isCircular(vectorIn(beam.field))) return ludwigParts(field, direction, beam);
  const { right, left } = circularParts(field);
  return handOf(beam) === "right" ? { co: right, cross: left } : { co: left, cross: right };
}
