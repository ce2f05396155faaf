/** Vectors in three dimensions. */
import { dot } from "./dense.ts";

type Given = ArrayLike<number>;
type Triple = [number, number, number];

export const AXES = [[1, 0, 0], [0, 1, 0], [0, 0, 1]] as const;
/** Side 2a of a box is the lower one along the axis a, and side 2a + 1 the upper one. */
export const SIDES = ["xmin", "xmax", "ymin", "ymax", "zmin", "zmax"] as const;

/** a + factor · b */
export function moved(a: Given, factor: number, b: Given): Triple {
  return [a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]];
}

export const minus = (a: Given, b: Given) => moved(a, -1, b);
export const times = (factor: number, a: Given) => moved([0, 0, 0], factor, a);
export const norm = (a: Given) => Math.hypot(a[0], a[1], a[2]);
export const unit = (a: Given) => times(1 / norm(a), a);

/** The part of a vector that is across a direction of unit length. */
export const across = (a: Given, direction: Given) => moved(a, -dot(a, direction), direction);

export function cross(a: Given, b: Given): Triple {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}
