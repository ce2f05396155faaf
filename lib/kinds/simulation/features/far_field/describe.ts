/** Turns the radiation at one frequency into a pattern, in the case's units. */
import { rounded } from "../../../../base/display.ts";
import { complex, scale } from "../../../../linalg/complex.ts";
import { cross } from "../../../../linalg/vector3.ts";
import { beamOf, type FarField, peakBefore, turned } from "../../../../physics/radiation/beam.ts";
import {
  basisAt,
  type Direction,
  directionOf,
  type FarVector,
} from "../../../../physics/radiation/directions.ts";
import type { Mirror, Radiation } from "../../../../physics/radiation/radiation.ts";
import { copiesOf } from "../../core/mirrors.ts";
import type { Model } from "../../core/model.ts";
import { powerUnit, type Steady } from "../phasors/steady.ts";
import {
  type Drawn,
  inDecibels,
  inRadians,
  intensityOf,
  partsOfBeam,
  type Pattern,
  RADIANS,
  type Sample,
  type StoredBeam,
} from "./pattern.ts";
import type { FarPlan } from "./plan.ts";
import { sphereAngles } from "./sphere.ts";

/** A pattern, with its field at any angles in degrees, and all over the sphere if it is drawn. */
export interface LivePattern {
  pattern: Pattern;
  toward(theta: number, phi: number): Sample;
  sphere?: Sample[];
}

const CUT_POINTS = 180;
const CUT_ANGLES = Array.from({ length: CUT_POINTS }, (_, k) => 2 * Math.PI * k / CUT_POINTS);
const DIGITS = { field: 8, cuts: 5, widths: 5, levels: 3 };
/** In dB, and far below what a figure shows. */
const LOWEST_LEVEL = -99;
/** A direction this far below the horizon is on it. */
const HORIZON = 1e-9;
const NO_FIELD: FarVector = { theta: complex(0), phi: complex(0) };

function isBehind(ground: Mirror | undefined, direction: Direction): boolean {
  return ground !== undefined &&
    basisAt(direction).outward[ground.axis] * ground.outwards > HORIZON;
}

/** In degrees. A pole has φ = 0. */
function shownAngles(direction: Direction) {
  const tenths = (angle: number) => Math.round(10 * angle / RADIANS);
  const theta = tenths(direction.theta) / 10;
  return { theta, phi: theta % 180 === 0 ? 0 : (tenths(direction.phi) + 3600) % 3600 / 10 };
}

const stored = ({ theta, phi }: FarVector) =>
  [theta.re, theta.im, phi.re, phi.im].map((part) => rounded(part, DIGITS.field));

function describeBeam(field: FarField, peak: Direction, degree: number): StoredBeam {
  const { axis, reference, widths, frontToBack } = beamOf(field, peak, degree);
  return {
    axis: [...axis],
    reference: [...reference],
    field: stored(field(directionOf(axis))),
    widths: widths.map((width) => rounded(width / RADIANS, DIGITS.widths)),
    front_to_back: Number.isFinite(frontToBack) ? frontToBack : null,
  };
}

function principalCuts(field: FarField, beam: StoredBeam, impedance: number): Drawn["planes"] {
  const { axis, reference } = beam;
  const intensity = (square: number) => rounded(square / (2 * impedance), DIGITS.cuts);
  return [reference, cross(axis, reference)].map((side) => {
    const parts = CUT_ANGLES.map((angle) => directionOf(turned(axis, side, angle)))
      .map((direction) => partsOfBeam(beam, { direction, field: field(direction) }));
    return {
      co: parts.map(({ co }) => intensity(co)),
      cross: parts.map(({ cross }) => intensity(cross)),
    };
  });
}

export function describePattern(
  radiation: Radiation,
  { theta, phi, ground, surroundings: { mirrors, ...medium }, spheres }: FarPlan,
  model: Model,
  { frequency, error, accepted, offered, amplitude }: Omit<Steady, "factor"> & {
    frequency: number;
    error: number;
  },
): LivePattern {
  const { spec, scales, write } = model;
  // The radiation counts all images itself.
  const watts = powerUnit(model) / copiesOf(spec) * (ground ? 1 / 2 : 1);
  const withImages = (power: number) => watts * 2 ** mirrors.length * power;
  const impedance = medium.impedance * scales.impedance;
  const cone = (polar: number) => {
    const fieldAt = radiation.cone(polar);
    return (azimuth: number): Sample => {
      const direction = { theta: polar, phi: azimuth };
      const { theta, phi } = isBehind(ground, direction) ? NO_FIELD : fieldAt(azimuth);
      const field = { theta: scale(scales.length, theta), phi: scale(scales.length, phi) };
      return { direction, field };
    };
  };
  const sampleAt = ({ theta, phi }: Direction) => cone(theta)(phi);
  const fieldAt: FarField = (direction) => sampleAt(direction).field;
  const grid = (angles: Pick<FarPlan, "theta" | "phi">) =>
    angles.theta.flatMap((polar) =>
      angles.phi.map((azimuth) => azimuth * RADIANS).map(cone(polar * RADIANS))
    );
  const intensityIn = ({ field }: Sample) => intensityOf({ impedance }, field);
  const cut = (samples: Sample[]) => samples.map((one) => rounded(intensityIn(one), DIGITS.cuts));
  const meridians = CUT_ANGLES.map(cone).map((at) => [at(0), at(Math.PI / 2)]);
  const survey = radiation.survey();
  const peak = peakBefore(mirrors, ({ theta, phi }) => radiation.cone(theta)(phi), survey.peak);
  const intensity = intensityIn(sampleAt(peak));
  const pattern: Pattern = {
    frequency: write.frequency(frequency),
    error,
    field: grid({ theta, phi }).flatMap(({ field }) => stored(field)),
    impedance,
    radiated: watts * survey.power,
    flux: watts * radiation.flux,
    accepted: accepted === undefined ? null : withImages(accepted),
    ...offered !== undefined && { offered: withImages(offered) },
    incident_density: amplitude === undefined ? null : amplitude ** 2 / (2 * impedance),
    peak: { ...shownAngles(peak), intensity },
    cuts: {
      xz: cut(meridians.map(([xz]) => xz)),
      yz: cut(meridians.map(([, yz]) => yz)),
      xy: cut(CUT_ANGLES.map(cone(Math.PI / 2))),
    },
  };
  const live = { pattern, toward: (theta: number, phi: number) => sampleAt(inRadians(theta, phi)) };
  if (amplitude !== undefined || !(intensity > 0)) return live;
  pattern.beam = describeBeam(fieldAt, peak, radiation.degree);
  if (!spheres.frequencies.includes(frequency)) return live;
  const sphere = grid(sphereAngles(spheres.rows));
  const levels = sphere.map((one) =>
    rounded(Math.max(LOWEST_LEVEL, inDecibels(intensityIn(one) / intensity)), DIGITS.levels)
  );
  const planes = principalCuts(fieldAt, pattern.beam, impedance);
  pattern.drawn = { sphere: { rows: spheres.rows, levels }, planes };
  return { ...live, sphere };
}
