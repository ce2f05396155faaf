/** Makes straight pieces of arcs and helices. */
import { dot } from "../../linalg/dense.ts";
import { across, cross, minus, norm } from "../../linalg/vector3.ts";
import type { Vector3 } from "../mesh.ts";
import { type Axes, imagesIn, reflected } from "../mirrors.ts";
import { type Arc, movePoint, multiple } from "./motion.ts";
import type { Form, Shape } from "./shapes.ts";

/** In degrees. Such pieces are 0.3 % shorter than their arc. */
export const LONGEST_PIECE = 15;
const ROUNDING = 1e-9;

const pointAt = ({ from, motion }: Arc, share: number) => movePoint(from, multiple(share, motion));

/** The share of the way at which an arc passes through a point, if it does between its ends. */
function shareAt(arc: Arc, point: Vector3): number[] {
  const { angle, axis, about, shift } = arc.motion;
  const [start, own] = [arc.from, point].map((one) => across(minus(one, about), axis));
  const degrees = Math.atan2(dot(cross(start, own), axis), dot(start, own)) * 180 / Math.PI;
  const share = norm(shift) > 0
    ? dot(minus(point, arc.from), shift) / dot(shift, shift)
    : (Math.sign(angle) * degrees + 360) % 360 / Math.abs(angle);
  if (share < ROUNDING || share > 1 - ROUNDING) return [];
  return norm(minus(pointAt(arc, share), point)) < ROUNDING * norm(start) ? [share] : [];
}

function cornersOf(arc: Arc, junctions: Vector3[]): Vector3[] {
  const stops = [0, ...junctions.flatMap((point) => shareAt(arc, point)), 1].sort((a, b) => a - b);
  const shares = stops.slice(1).flatMap((stop, i) => {
    const span = stop - stops[i];
    const count = Math.ceil((span - ROUNDING) * Math.abs(arc.motion.angle) / LONGEST_PIECE);
    return Array.from({ length: count }, (_, k) => stops[i] + span * (k + 1) / count);
  });
  return [0, ...shares].map((share) => pointAt(arc, share));
}

/**
 * An arc has a corner wherever another wire ends on it. So that wire meets its pieces, and a second
 * arc along the same path has the very same ones. The images of those points in the `mirrors` count
 * too, so that the pieces are as symmetric as the arcs.
 */
export function withStraightWires(shapes: Shape<Form | Arc>[], mirrors: Axes = []): Shape[] {
  const ends = shapes.flatMap((shape) => {
    if (shape.type === "arc") return [shape.from, pointAt(shape, 1)];
    return shape.type === "wire" ? shape.points : [];
  });
  const junctions = imagesIn(mirrors).flatMap((axes) => ends.map((end) => reflected(end, axes)));
  return shapes.map((shape) => {
    if (shape.type !== "arc") return shape;
    const { from: _, motion: __, ...rest } = shape;
    return { ...rest, type: "wire", points: cornersOf(shape, junctions) };
  });
}
