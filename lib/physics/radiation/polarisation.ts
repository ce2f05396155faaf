/** The polarisation of a far field, for e^(iωt). Each pair of parts adds up to |F|². */
import { add, magnitude, scale } from "../../linalg/complex.ts";
import { dot } from "../../linalg/dense.ts";
import { moved, times } from "../../linalg/vector3.ts";
import type { Vector3 } from "../../mesh/mesh.ts";
import { basisAt, type Direction, type FarVector } from "./directions.ts";

/** The axial ratio ends at 40 dB, where the minor axis is lost in the error of any usual mesh. */
export const MOST_AXIAL_RATIO = 100;
/** Up to an axial ratio of 3 dB a field counts as circular, as data sheets have it. */
const CIRCULAR = 10 ** (3 / 20);
/** Within this of 1 + cos = 0 a direction is straight behind the beam. */
const BEHIND = 1e-12;

/** In IEEE's sense: the right hand, θ̂ − iφ̂, turns clockwise as seen from the antenna. */
export function circularParts({ theta, phi }: FarVector): { right: number; left: number } {
  const part = (hand: number) =>
    ((theta.re - hand * phi.im) ** 2 + (theta.im + hand * phi.re) ** 2) / 2;
  return { right: part(1), left: part(-1) };
}

/** The major axis of the field's ellipse over the minor one. */
export function axialRatio(field: FarVector): number {
  const [right, left] = Object.values(circularParts(field)).map(Math.sqrt);
  return Math.min(MOST_AXIAL_RATIO, (right + left) / Math.abs(right - left));
}

export const isCircular = (field: FarVector) => axialRatio(field) <= CIRCULAR;

/** A unit vector, of either sign. */
export function majorAxis({ theta, phi }: FarVector, direction: Direction): Vector3 {
  const { south, east } = basisAt(direction);
  const slanted = 2 * (theta.re * phi.re + theta.im * phi.im);
  const tilt = Math.atan2(slanted, magnitude(theta) ** 2 - magnitude(phi) ** 2) / 2;
  return moved(times(Math.cos(tilt), south), Math.sin(tilt), east);
}

/**
 * Ludwig's third definition: the co-polar vector is `reference` on the `axis`, and is carried from
 * there along great circles. Those meet behind, where it is the limit in the principal planes.
 */
export function ludwigParts(
  field: FarVector,
  direction: Direction,
  { axis, reference }: Record<"axis" | "reference", readonly number[]>,
): { co: number; cross: number } {
  const { outward, south, east } = basisAt(direction);
  const nearness = 1 + dot(outward, axis);
  const carried = nearness < BEHIND
    ? reference
    : moved(reference, -dot(outward, reference) / nearness, moved(outward, 1, axis));
  const tilt = Math.atan2(dot(carried, east), dot(carried, south));
  const along = (angle: number) =>
    magnitude(add(scale(Math.cos(angle), field.theta), scale(Math.sin(angle), field.phi))) ** 2;
  return { co: along(tilt), cross: along(tilt + Math.PI / 2) };
}
