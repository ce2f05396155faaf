/** Makes straight pieces of arcs and helices. */
import { dot } from "../../linalg/dense.ts";
import { across, cross, minus, moved, norm } from "../../linalg/vector3.ts";
import type { Vector3 } from "../mesh.ts";
import { type Axes, imagesIn, reflected } from "../mirrors.ts";
import { boxesMeet, boxOf, type Distance, distancesToParts } from "./distances.ts";
import { type Arc, movePoint, multiple } from "./motion.ts";
import type { Form, Shape } from "./shapes.ts";

/** In degrees. */
export const LONGEST_PIECE = 15;
const ROUNDING = 1e-9;
/** Below this sine a corner moves along a face. */
const SLIDING = 1e-6;
/** Over an arc's radius: no form that is further off can hold a corner back. */
const REACH = 0.03;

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

/** A point of an arc, and by what share of the radius it should stand out. */
interface Corner {
  share: number;
  lift: number;
}

/**
 * A chord of the angle θ runs θ²/12 of the radius inside its arc, on average. The corners between two
 * junctions make up for that, since a coil's inductance and a helix's wave go by the mean radius.
 */
function cornersOf(arc: Arc, junctions: Vector3[]): Corner[] {
  const stops = [0, ...junctions.flatMap((point) => shareAt(arc, point)), 1].sort((a, b) => a - b);
  const degrees = Math.abs(arc.motion.angle);
  const corners = stops.slice(1).flatMap((stop, i) => {
    const span = stop - stops[i];
    const count = Math.ceil((span - ROUNDING) * degrees / LONGEST_PIECE);
    const sag = (span * degrees / count * Math.PI / 180) ** 2 / 12;
    return Array.from({ length: count }, (_, k) => ({
      share: stops[i] + span * (k + 1) / count,
      lift: k + 1 < count ? sag * count / (count - 1) : 0,
    }));
  });
  return [{ share: 0, lift: 0 }, ...corners];
}

/** A corner stays on its arc where it touches another form, which it would else leave or pierce. */
function placeCorners(arc: Arc, corners: Corner[], near: (Form | Arc)[]): Vector3[] {
  const arcs = near.filter((form) => form.type === "arc");
  const forms = near.filter((form) => form.type !== "arc");
  const parts = forms.flatMap(distancesToParts);
  // Where a file's faces lie is not known.
  const isBlind = forms.some(({ type }) => type === "model");
  return corners.map(({ share, lift }, k) => {
    const point = pointAt(arc, share);
    if (lift === 0 || isBlind) return point;
    const outward = across(minus(point, arc.motion.about), arc.motion.axis);
    const [lifted, way] = [moved(point, lift, outward), lift * norm(outward)];
    const touches = (part: Distance) =>
      part(point) < 2 * way && Math.abs(part(lifted) - part(point)) > SLIDING * way;
    const onwards = pointAt(arc, (share + corners[k + 1].share) / 2);
    const crosses = (other: Arc) => shareAt(other, point).length > shareAt(other, onwards).length;
    return parts.some(touches) || arcs.some(crosses) ? point : lifted;
  });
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
  const corners = shapes.map((shape) => shape.type === "arc" ? cornersOf(shape, junctions) : []);
  const boxes = shapes.map((shape, i) => {
    if (shape.type !== "arc") return boxOf(shape);
    const points = corners[i].map(({ share }) => pointAt(shape, share));
    return boxOf({ type: "wire", points, radius: 0 });
  });
  return shapes.map((shape, i) => {
    if (shape.type !== "arc") return shape;
    const margin = REACH * norm(across(minus(shape.from, shape.motion.about), shape.motion.axis));
    const near = shapes.filter((_, k) => k !== i && boxesMeet(boxes[i], boxes[k], margin));
    const { from: _, motion: __, ...rest } = shape;
    return { ...rest, type: "wire", points: placeCorners(shape, corners[i], near) };
  });
}
