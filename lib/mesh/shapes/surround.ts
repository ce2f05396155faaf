/** The space round a device: how far it reaches, and the shapes that fill it. */
import { dot } from "../../linalg/dense.ts";
import { minus, moved, SIDES, times, unit } from "../../linalg/vector3.ts";
import { type Box, longestSide } from "../extent.ts";
import type { Vector3 } from "../mesh.ts";
import { boxOf, depthIn, landmarksOf } from "./distances.ts";
import { areaVector } from "./outline.ts";
import { type Form, isSheet, isSolid, type Prism, type Shape, type Sheet } from "./shapes.ts";

/** A cap's thickness, and how far beside a port solids are looked for, over the port's width. */
const CAP = { thickness: 0.25, probe: 1e-5 };

export const ALL_SIDES = [...SIDES.keys()];
export const axisOf = (side: number) => side >> 1;
/** Where a box ends on one of `SIDES`. */
export const levelOf = ({ min, max }: Box, side: number) => (side % 2 ? max : min)[axisOf(side)];

export function boxFrom(level: (side: number) => number): Box {
  return { min: [level(0), level(2), level(4)], max: [level(1), level(3), level(5)] };
}

export function widened(box: Box, sides: readonly number[], by: number): Box {
  return boxFrom((side) => levelOf(box, side) + (sides.includes(side) ? side % 2 ? by : -by : 0));
}

/** An endless cylinder lies along an axis, and has no directions to find landmarks with. */
function outermostOf(form: Form): readonly number[][] {
  if (form.type !== "cone" || form.ends.flat().every(Number.isFinite)) {
    return landmarksOf(form).map((point) => [...point]);
  }
  const { ends: [from, to], radii: [radius] } = form;
  return form.ends.flatMap((end) =>
    [-radius, radius].map((offset) => end.map((x, k) => from[k] === to[k] ? x + offset : x))
  );
}

/** Whether a form runs on without end towards a side. */
export function runsTo(form: Form, side: number): boolean {
  return outermostOf(form).some((at) => at[axisOf(side)] === (side % 2 ? Infinity : -Infinity));
}

/** The box round all finite coordinates. Its sides are infinite where an axis has none. */
export function finiteExtent(forms: readonly Form[], points: readonly Vector3[] = []): Box {
  const all = [...forms.flatMap(outermostOf), ...points];
  return boxFrom((side) =>
    all.map((point) => point[axisOf(side)]).filter(Number.isFinite)
      .reduce((a, b) => side % 2 ? Math.max(a, b) : Math.min(a, b), side % 2 ? -Infinity : Infinity)
  );
}

/** Ends an endless shape at the walls. */
export function endedAt({ min, max }: Box, shape: Shape): Shape {
  const end = (point: Vector3): Vector3 => {
    const [x, y, z] = point.map((at, k) => Number.isFinite(at) ? at : (at > 0 ? max : min)[k]);
    return [x, y, z];
  };
  switch (shape.type) {
    case "prism":
      return { ...shape, base: shape.base.map(end), top: shape.top.map(end) };
    case "polygon":
      return { ...shape, corners: shape.corners.map(end) };
    case "cone":
      return { ...shape, ends: [end(shape.ends[0]), end(shape.ends[1])] };
    default:
      return shape;
  }
}

export function prismOf({ min, max }: Box): Prism {
  const face = (z: number) =>
    [[min, min], [max, min], [max, max], [min, max]].map(([a, b]): Vector3 => [a[0], b[1], z]);
  return { type: "prism", base: face(min[2]), top: face(max[2]) };
}

/** Whether a shape is a sheet in one side of a box. */
export function liesIn(box: Box, side: number, shape: Shape): boolean {
  if (!isSheet(shape)) return false;
  const level = levelOf(box, side);
  const slack = 1e-12 * Math.abs(level);
  return landmarksOf(shape).every((point) => Math.abs(point[axisOf(side)] - level) <= slack);
}

/**
 * A plate on the back of a port: the side that none of the `shapes` fills, or else the one that faces
 * out of their `extent`. Nothing if they fill both.
 */
export function capBehind(port: Sheet, shapes: readonly Shape[], extent: Box): Form | undefined {
  const normal = port.type === "disc" ? port.normal : unit(areaVector(port.corners));
  const marks = landmarksOf(port);
  const centre = marks.reduce((sum: Vector3, at) => moved(sum, 1 / marks.length, at), [0, 0, 0]);
  const width = longestSide(boxOf(port));
  const probes = [centre, ...marks.map((mark) => moved(mark, 1e-3, minus(centre, mark)))];
  const depths = shapes.filter(isSolid).flatMap((one) => one.type === "model" ? [] : depthIn(one));
  const [isAhead, isBehind] = [1, -1].map((sign) =>
    probes.map((probe) => moved(probe, sign * CAP.probe * width, normal))
      .some((point) => depths.some((depth) => depth(point) > 0))
  );
  if (isAhead && isBehind) return undefined;
  const middle = times(0.5, moved(extent.min, 1, extent.max));
  const looksAhead = isAhead || !isBehind && dot(minus(middle, centre), normal) > 0;
  const way = times((looksAhead ? -1 : 1) * CAP.thickness * width, normal);
  if (port.type === "disc") {
    const ends: [Vector3, Vector3] = [port.centre, moved(port.centre, 1, way)];
    return { type: "cone", ends, radii: [port.radius, port.radius] };
  }
  return { type: "prism", base: port.corners, top: port.corners.map((at) => moved(at, 1, way)) };
}
