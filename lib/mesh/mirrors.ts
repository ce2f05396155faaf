/** Planes of symmetry through the origin, each known by its normal's axis. A mesh keeps the positive side. */
import { boundingBox, type Box, longestSide } from "./extent.ts";
import type { Geometry, Vector3 } from "./mesh.ts";

export type Axes = readonly number[];

/** A point this near to a mirror, as a share of the whole, lies in it. */
export const IN_MIRROR = 1e-8;

/** The group of all faces in a mirror. */
export const mirrorGroup = (axis: number) => `mirror ${"xyz"[axis]}`;

export function reflected(point: ArrayLike<number>, axes: Axes): Vector3 {
  const [x, y, z] = Array.from(point, (at, axis) => axes.includes(axis) ? -at : at);
  return [x, y, z];
}

/** For each copy of a mesh, the mirrors that lead there. Its own comes first. */
export function imagesIn<Mirror>(mirrors: readonly Mirror[]): Mirror[][] {
  return mirrors.reduce<Mirror[][]>((all, one) => [...all, ...all.map((to) => [...to, one])], [[]]);
}

/** The image of a point on the side that is kept. */
export const folded = (point: Vector3, axes: Axes) =>
  reflected(point, axes.filter((axis) => point[axis] < 0));

/** The box round a box and its images. */
export function unfoldedBox({ min, max }: Box, axes: Axes): Box {
  const [x, y, z] = max.map((high, k) => axes.includes(k) ? Math.max(high, -min[k]) : high);
  const [a, b, c] = [x, y, z].map((high, k) => axes.includes(k) ? -high : min[k]);
  return { min: [a, b, c], max: [x, y, z] };
}

/** Tells whether a vertex lies in the plane across an axis. */
export function mirrorTest({ points }: Geometry): (vertex: number, axis: number) => boolean {
  const slack = IN_MIRROR * longestSide(boundingBox(points));
  return (vertex, axis) => Math.abs(points[3 * vertex + axis]) <= slack;
}
