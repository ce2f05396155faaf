/** Flat polygons, seen in their own plane. */
import { rounded } from "../../base/display.ts";
import { dot } from "../../linalg/dense.ts";
import { AXES, cross, minus, moved, norm, unit } from "../../linalg/vector3.ts";
import type { Vector3 } from "../mesh.ts";

export type Vector2 = readonly [number, number, ...number[]];

/** What rounding may leave of a zero, over the polygon's size. */
const ROUNDING = 1e-10;

/** Each corner with the next one, round the polygon. */
export function sidesOf<T>(corners: readonly T[]): [T, T][] {
  return corners.map((corner, i) => [corner, corners[(i + 1) % corners.length]]);
}

/** The normal, with the area as its length. */
export function areaVector(corners: readonly Vector3[]): Vector3 {
  return sidesOf(corners.map((corner) => minus(corner, corners[0])))
    .reduce((sum: Vector3, [a, b]) => moved(sum, 0.5, cross(a, b)), [0, 0, 0]);
}

/** Two directions of unit length, across each other and across a normal. */
export function tangentsOf(normal: Vector3): [Vector3, Vector3] {
  const first = unit(cross(normal, Math.abs(normal[0]) < 0.5 ? AXES[0] : AXES[1]));
  return [first, cross(normal, first)];
}

/** Gives a point's two coordinates in a plane, and then its height above it. */
export function frameOf(origin: Vector3, normal: Vector3): (point: Vector3) => Vector3 {
  const [u, v] = tangentsOf(normal);
  return (point) => {
    const offset = minus(point, origin);
    return [dot(offset, u), dot(offset, v), dot(offset, normal)];
  };
}

export function distanceToSide(a: Vector2, b: Vector2, x: number, y: number): number {
  const dx = b[0] - a[0];
  const dy = b[1] - a[1];
  const along = ((x - a[0]) * dx + (y - a[1]) * dy) / (dx * dx + dy * dy) || 0;
  const share = Math.max(0, Math.min(1, along));
  return Math.sqrt((x - a[0] - share * dx) ** 2 + (y - a[1] - share * dy) ** 2);
}

/** The distance from the outline, which is negative outside. */
export function depthInOutline(corners: readonly Vector2[], x: number, y: number): number {
  let distance = Infinity;
  let sign = -1;
  let a = corners[corners.length - 1];
  for (const b of corners) {
    distance = Math.min(distance, distanceToSide(a, b, x, y));
    const isAcross = a[1] > y !== b[1] > y;
    if (isAcross && x < a[0] + (y - a[1]) * (b[0] - a[0]) / (b[1] - a[1])) sign = -sign;
    a = b;
  }
  return sign * distance;
}

function sidesMeet([a, b]: Vector2[], [c, d]: Vector2[], slack: number): boolean {
  const sideOf = (p: Vector2, q: Vector2, r: Vector2) =>
    (q[0] - p[0]) * (r[1] - p[1]) - (q[1] - p[1]) * (r[0] - p[0]);
  const parts = (p: Vector2, q: Vector2, r: Vector2, s: Vector2) =>
    sideOf(p, q, r) * sideOf(p, q, s) < -(slack ** 2) * Math.hypot(q[0] - p[0], q[1] - p[1]) ** 2;
  const holds = (p: Vector2, q: Vector2, r: Vector2) => distanceToSide(p, q, r[0], r[1]) < slack;
  return parts(a, b, c, d) && parts(c, d, a, b) ||
    holds(a, b, c) || holds(a, b, d) || holds(c, d, a) || holds(c, d, b);
}

/** Why corners make no polygon, and the mend. Nothing if they make one. */
export function whyNoPolygon(corners: readonly Vector3[]): string | undefined {
  const longest = (vectors: Vector3[]) => vectors.reduce((a, b) => norm(b) > norm(a) ? b : a);
  const offsets = corners.map((corner) => minus(corner, corners[0]));
  const reach = longest(offsets);
  const slack = ROUNDING * norm(reach);
  const twice = sidesOf(corners).findIndex(([a, b]) => norm(minus(a, b)) <= slack);
  if (twice >= 0) return `has its corner ${twice} twice in a row, counted from 0. Keep one.`;
  // The areas of a polygon that crosses itself may cancel, so its widest triangle gives the plane.
  const normal = longest(offsets.map((offset) => cross(reach, offset)));
  if (norm(normal) <= slack * norm(reach)) {
    return "has no area: its corners lie on one line. Move one off it, or draw a wire.";
  }
  const local = corners.map(frameOf(corners[0], unit(normal)));
  const height = local.reduce((most, point) => Math.max(most, Math.abs(point[2])), 0);
  if (height > slack) {
    return `is not flat: a corner lies ${rounded(height, 2)} off the plane of three others. ` +
      'Split it into flat polygons, or draw it along the axes and give it a "turn".';
  }
  const sides = sidesOf(local);
  for (const [i, side] of sides.entries()) {
    const last = i === 0 ? sides.length - 1 : sides.length;
    for (let k = i + 2; k < last; k++) {
      if (!sidesMeet(side, sides[k], slack)) continue;
      return `crosses or touches itself: the sides from its corners ${i} and ${k} meet, counted ` +
        "from 0. List the corners in their order round the outline. A hole is a later shape.";
    }
  }
}
