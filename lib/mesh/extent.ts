/** The box around a mesh, and positions as text with enough digits to tell places in it apart. */
import { rounded } from "../base/display.ts";
import { minus } from "../linalg/vector3.ts";
import { BULGE_NUMBERS } from "./cell_map.ts";
import type { Geometry, Vector3 } from "./mesh.ts";
import { LOCAL_EDGES } from "./topology.ts";

export interface Box {
  min: Vector3;
  max: Vector3;
}

/** The digits that a position gets within the mesh's extent. */
const DIGITS = 6;
const MOST_DIGITS = 17;
/** A coordinate below this share of the extent is what rounding has left of a zero. */
const ROUNDING = 1e-13;

/** `points` is [points × 3]. */
export function boundingBox(points: Float64Array): Box {
  const min: [number, number, number] = [Infinity, Infinity, Infinity];
  const max: [number, number, number] = [-Infinity, -Infinity, -Infinity];
  for (let axis = 0; axis < 3; axis++) {
    for (let i = axis; i < points.length; i += 3) {
      min[axis] = Math.min(min[axis], points[i]);
      max[axis] = Math.max(max[axis], points[i]);
    }
  }
  return { min, max };
}

/** The box around the vertices and the middles of the curved edges. */
export function meshBox({ points, tetrahedra, curvature }: Geometry): Box {
  const box = boundingBox(points);
  if (!curvature) return box;
  const { cells, bulges } = curvature;
  const all = new Float64Array(bulges.length + 6);
  for (let at = 0; at < bulges.length; at += 3) {
    const first = 4 * cells[Math.floor(at / BULGE_NUMBERS)];
    const ends = LOCAL_EDGES[at % BULGE_NUMBERS / 3];
    const a = 3 * tetrahedra[first + ends[0]];
    const b = 3 * tetrahedra[first + ends[1]];
    for (let k = 0; k < 3; k++) all[at + k] = (points[a + k] + points[b + k]) / 2 + bulges[at + k];
  }
  all.set([...box.min, ...box.max], bulges.length);
  return boundingBox(all);
}

export function longestSide({ min, max }: Box): number {
  return Math.max(...minus(max, min));
}

/** Far from the origin, as in map coordinates, the leading digits are the same all over the box. */
function formatCoordinate({ min, max }: Box, value: number, axis: number): string {
  const extent = max[axis] - min[axis];
  if (Math.abs(value) < ROUNDING * extent) return "0";
  const shared = Math.max(0, Math.floor(Math.log10(Math.abs(value) / extent)) || 0);
  return String(rounded(value, Math.min(MOST_DIGITS, DIGITS + shared)));
}

/** A point in or near a box, as "(0.25, 4200000.4, 1)". */
export function formatPoint(box: Box, point: ArrayLike<number>): string {
  return `(${Array.from(point, (value, axis) => formatCoordinate(box, value, axis)).join(", ")})`;
}

/** As "x = 0 to 1, y = 4200000 to 4200000.8, z = 0 to 2". */
export function formatExtent(box: Box): string {
  const range = (axis: number) =>
    [box.min, box.max].map((corner) => formatCoordinate(box, corner[axis], axis)).join(" to ");
  return [..."xyz"].map((name, axis) => `${name} = ${range(axis)}`).join(", ");
}
