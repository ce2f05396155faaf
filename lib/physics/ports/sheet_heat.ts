/**
 * The heat that a lumped port's sheets add. They take G ∫ |E|², and S counts only V²/R of that as the
 * port's. The rest, from the part of E that has not the port's shape, seems lost in the device.
 *
 * A field on the sheets is here the vector of √(G · weight) E at their lumping points, [points × 3].
 * The heat is the square of its part across the port's shape.
 */
import { seededRandom } from "../../base/random.ts";
import { wholeDomain } from "../../fem/parts/whole.ts";
import type { System } from "../../fem/system.ts";
import { addMultiple, inner, scaled, spanningBasis } from "../../linalg/combinations.ts";
import type { SparseVector } from "../../linalg/sparse.ts";
import { across, AXES, minus, norm, times } from "../../linalg/vector3.ts";
import { type LumpedPort, type LumpingPoint, lumpingPoints, readerAt } from "./lumped_port.ts";

/** They estimate what the smooth fields leave, to about a half of that. */
const RANDOM_READINGS = 8;
/** A vector that keeps less than this share depends on the others. */
const DEPENDENT = 1e-5;

/** A sheet has at most the ten polynomials of a quadratic, along three axes. */
export const mostHeatReadings = ({ sheets }: LumpedPort) => 30 * sheets.length + RANDOM_READINGS;

/** [polynomials][points] They span those of degree two. */
function quadratics(points: LumpingPoint[]): Float64Array[] {
  const offsets = points.map(({ position }) => minus(position, points[0].position));
  const size = offsets.reduce((most, offset) => Math.max(most, norm(offset)), 0);
  const coordinates = [0, 1, 2].map((axis) => Float64Array.from(offsets, (x) => size + x[axis]));
  const linear = spanningBasis([coordinates[0].map(() => 1), ...coordinates], DEPENDENT);
  return linear.flatMap((a, k) => linear.slice(k).map((b) => a.map((value, i) => value * b[i])));
}

/** The part of a vector that is across some orthonormal ones. */
function without(vector: Float64Array, basis: Float64Array[]): Float64Array {
  const rest = vector.slice();
  for (const one of basis) addMultiple(rest, -inner(one, rest), one);
  return rest;
}

/** A few functionals, the squares of whose amplitudes sum to the heat, in the units of |wave|². */
export function heatReadings(system: System, { sheets }: LumpedPort): SparseVector[] {
  const ofSheets = sheets.map((sheet) => lumpingPoints(wholeDomain(system), sheet));
  const points = ofSheets.flat();
  const roots = ofSheets.flatMap((own, k) =>
    own.map(({ weight }) => Math.sqrt(sheets[k].conductance * weight))
  );
  /** A field that is zero but on some points, from number `first` on. */
  const fieldOf = (values: number[][], first = 0) => {
    const field = new Float64Array(3 * points.length);
    values.forEach((value, i) => field.set(times(roots[first + i], value), 3 * (first + i)));
    return field;
  };
  const ownShape = ofSheets.flatMap((own, k) =>
    own.map(({ profile }) => times(1 / sheets[k].conductance, profile))
  );
  const shape = spanningBasis([fieldOf(ownShape)], 0.5);

  const smooth = ofSheets.flatMap((own) =>
    quadratics(own).flatMap((polynomial) => {
      const fields = AXES.map((axis) =>
        fieldOf(
          own.map(({ normal }, i) => times(polynomial[i], across(axis, normal))),
          points.indexOf(own[0]),
        )
      );
      const least = DEPENDENT ** 2 * Math.max(...fields.map((field) => inner(field, field)));
      return fields.map((field) => without(field, shape)).filter((rest) =>
        inner(rest, rest) > least
      );
    })
  );
  const basis = spanningBasis(smooth, DEPENDENT);
  const random = seededRandom(1);
  const rough = Array.from({ length: RANDOM_READINGS }, () => {
    const signs = shape[0].map(() => random() < 0.5 ? -1 : 1);
    return scaled(RANDOM_READINGS ** -0.5, without(signs, [...shape, ...basis]));
  });
  const read = readerAt(system, points);
  return [...basis, ...rough].map((vector) =>
    read((i) => times(roots[i], vector.subarray(3 * i, 3 * i + 3)))
  );
}
