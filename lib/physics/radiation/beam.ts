/** The beam about a pattern's peak: its principal planes, its widths, and what goes backwards. */
import { across, cross, moved, times, unit } from "../../linalg/vector3.ts";
import type { Vector3 } from "../../mesh/mesh.ts";
import type { Side } from "../open_space/sides.ts";
import {
  basisAt,
  type Direction,
  directionOf,
  EQUAL_PEAKS,
  type FarVector,
  squareOf,
} from "./directions.ts";
import { isCircular, majorAxis } from "./polarisation.ts";

export type FarField = (direction: Direction) => FarVector;

export interface Beam {
  axis: Vector3;
  /**
   * With the axis it spans the E-plane. It is the major axis of the polarisation. A circular beam
   * has none to speak of, so there it lies in the plane in which the beam is narrowest.
   */
  reference: Vector3;
  /** In the E-plane and the H-plane, in radians. 2π where the power never falls to a half. */
  widths: [number, number];
  /** Infinite if nothing goes backwards. */
  frontToBack: number;
}

/** The walk to the half-power point takes so many steps in the shortest period of |F|². */
const STEPS_A_PERIOD = 4;
const BISECTIONS = 16;
const CONE_POINTS = 24;

const powerOf = (field: FarField) => (vector: Vector3) => squareOf(field(directionOf(vector)));

/** The unit vector at an angle from `from`, towards `to`, which is across it. */
export const turned = (from: readonly number[], to: readonly number[], angle: number): Vector3 =>
  moved(times(Math.cos(angle), from), Math.sin(angle), to);

/**
 * Of a peak and its mirror images, the one on the mesh's side: they differ in their hand. One that
 * is as high on a mirror is put exactly there, so that a plane along a ground does not dip below it.
 */
export function peakBefore(mirrors: readonly Side[], field: FarField, peak: Direction): Direction {
  const powerAt = powerOf(field);
  let vector = basisAt(peak).outward;
  for (const { axis, outwards } of mirrors) {
    const normal = [0, 0, 0].with(axis, outwards);
    const flat = across(vector, normal);
    vector = powerAt(unit(flat)) >= (1 - EQUAL_PEAKS) * powerAt(vector)
      ? unit(flat)
      : moved(flat, -Math.abs(vector[axis]), normal);
  }
  return directionOf(vector);
}

/** `degree` is the highest of the spherical harmonics in F. */
export function beamOf(field: FarField, peak: Direction, degree: number): Beam {
  const powerAt = powerOf(field);
  const { outward: axis, south, east } = basisAt(peak);
  const front = powerAt(axis);
  const step = Math.PI / (STEPS_A_PERIOD * degree);

  /** The angle from the axis at which the power first falls to a half, or else 2π. */
  function halfAngle(towards: Vector3): number {
    const isInBeam = (angle: number) => powerAt(turned(axis, towards, angle)) >= front / 2;
    let inside = 0;
    while (isInBeam(inside + step)) {
      inside += step;
      if (inside > 2 * Math.PI) return 2 * Math.PI;
    }
    for (let k = 1; k <= BISECTIONS; k++) {
      if (isInBeam(inside + step / 2 ** k)) inside += step / 2 ** k;
    }
    return inside;
  }

  /** From the second harmonic of the power round a cone on the beam's flank. */
  function narrowest(): Vector3 {
    const opening = Math.min(halfAngle(south), halfAngle(east), Math.PI / 3);
    let [cosines, sines] = [0, 0];
    for (let k = 0; k < CONE_POINTS; k++) {
      const angle = 2 * Math.PI * k / CONE_POINTS;
      const power = powerAt(turned(axis, turned(south, east, angle), opening));
      cosines += power * Math.cos(2 * angle);
      sines += power * Math.sin(2 * angle);
    }
    return turned(south, east, Math.atan2(-sines, -cosines) / 2);
  }

  const width = (side: Vector3) =>
    Math.min(2 * Math.PI, halfAngle(side) + halfAngle(times(-1, side)));
  const reference = isCircular(field(peak)) ? narrowest() : majorAxis(field(peak), peak);
  return {
    axis,
    reference,
    widths: [width(reference), width(cross(axis, reference))],
    frontToBack: front / powerAt(times(-1, axis)),
  };
}
