/** Where a shape is, by plain geometry. The checks go by this, and no group does. */
import { dot } from "../../linalg/dense.ts";
import { across, AXES, minus, moved, norm, unit } from "../../linalg/vector3.ts";
import { boundingBox, type Box } from "../extent.ts";
import type { Vector3 } from "../mesh.ts";
import {
  areaVector,
  depthInOutline,
  distanceToSide,
  frameOf,
  sidesOf,
  tangentsOf,
  type Vector2,
} from "./outline.ts";
import type { Cone, Disc, Form, Model, Prism, Sheet, Solid } from "./shapes.ts";

export type Distance = (point: Vector3) => number;

/** Shapes that are nearer than this share of the scene's size touch. OpenCASCADE joins them. */
export const TOUCHING = 1e-10;

/** The sine of an angle that is well above the error of `wayTo`. */
const ASIDE = 1e-3;

const EVERYWHERE: Box = {
  min: [-Infinity, -Infinity, -Infinity],
  max: [Infinity, Infinity, Infinity],
};

const axisOf = ({ ends }: Cone) => unit(minus(ends[1], ends[0]));

export function endsOf(cone: Cone): Disc[] {
  const normal = axisOf(cone);
  return cone.ends.map((centre, i) => ({ type: "disc", centre, normal, radius: cone.radii[i] }));
}

/** Its corners. A round shape has some points of its surface, with the outermost on each axis. */
export function landmarksOf(form: Form): Vector3[] {
  const around = (centre: Vector3, radius: number, directions: readonly Vector3[]) =>
    directions.flatMap((direction) => [-radius, radius].map((r) => moved(centre, r, direction)));
  switch (form.type) {
    case "prism":
      return [...form.base, ...form.top];
    case "cone":
      return endsOf(form).flatMap(landmarksOf);
    case "sphere":
      return around(form.centre, form.radius, AXES);
    case "model":
      return [];
    case "polygon":
      return form.corners;
    case "disc": {
      const [any] = tangentsOf(form.normal);
      const outward = AXES.map((axis) => across(axis, form.normal))
        .map((direction) => norm(direction) > TOUCHING ? unit(direction) : any);
      return [form.centre, ...around(form.centre, form.radius, outward)];
    }
    case "wire":
      return form.points;
  }
}

/** The box round all the shapes whose form is known. Nothing if there are none. */
export function knownBox(forms: readonly Form[]): Box | undefined {
  const points = forms.flatMap(landmarksOf);
  return points.length > 0 ? boundingBox(Float64Array.from(points.flat())) : undefined;
}

export const boxOf = (form: Form): Box => knownBox([form]) ?? EVERYWHERE;

/** With a negative margin, one box must reach so far into the other. */
export function boxesMeet(a: Box, b: Box, margin: number): boolean {
  for (let axis = 0; axis < 3; axis++) {
    if (a.min[axis] > b.max[axis] + margin || b.min[axis] > a.max[axis] + margin) return false;
  }
  return true;
}

/** Gives a point's depth within a sheet's outline, negative outside, and its height above it. */
export function placeOnSheet(sheet: Sheet): (point: Vector3) => [depth: number, height: number] {
  if (sheet.type === "disc") {
    const frame = frameOf(sheet.centre, sheet.normal);
    return (point) => {
      const [x, y, height] = frame(point);
      return [sheet.radius - Math.hypot(x, y), height];
    };
  }
  const frame = frameOf(sheet.corners[0], unit(areaVector(sheet.corners)));
  const outline = sheet.corners.map(frame);
  return (point) => {
    const [x, y, height] = frame(point);
    return [depthInOutline(outline, x, y), height];
  };
}

/** A solid holds at least so much. Any other form gives 0. */
export function leastVolumeOf(form: Form): number {
  if (form.type === "sphere") return 4 / 3 * Math.PI * form.radius ** 3;
  if (form.type === "cone") {
    return Math.PI * Math.min(...form.radii) ** 2 * norm(minus(...form.ends));
  }
  if (form.type !== "prism") return 0;
  const way = minus(form.top[0], form.base[0]);
  return Math.min(...[form.base, form.top].map((end) => Math.abs(dot(areaVector(end), way))));
}

/** A cone's section through its axis, and the place of a point in that plane. */
function sectionOf(cone: Cone) {
  const frame = frameOf(cone.ends[0], axisOf(cone));
  const length = norm(minus(cone.ends[1], cone.ends[0]));
  const [lower, upper] = cone.radii;
  const outline: Vector2[] = [[lower, 0], [upper, length], [-upper, length], [-lower, 0]];
  const place = (point: Vector3) => {
    const [x, y, z] = frame(point);
    return [Math.hypot(x, y), z] as const;
  };
  return { outline, place };
}

function depthInPrism({ base, top }: Prism): Distance {
  const frame = frameOf(base[0], unit(areaVector(base)));
  const [lower, upper] = [base.map(frame), top.map(frame)];
  const height = upper[0][2];
  return (point) => {
    const [x, y, z] = frame(point);
    const share = z / height;
    const section = lower.map((corner, i): Vector2 => [
      corner[0] + share * (upper[i][0] - corner[0]),
      corner[1] + share * (upper[i][1] - corner[1]),
    ]);
    return Math.min(Math.abs(height) * Math.min(share, 1 - share), depthInOutline(section, x, y));
  };
}

/** About the distance from a solid's surface, and negative outside. Its sign is exact. */
export function depthIn(solid: Exclude<Solid, Model>): Distance {
  if (solid.type === "prism") return depthInPrism(solid);
  if (solid.type === "sphere") return (point) => solid.radius - norm(minus(point, solid.centre));
  const { outline, place } = sectionOf(solid);
  return (point) => depthInOutline(outline, ...place(point));
}

export function distanceToSegment(a: Vector3, b: Vector3): Distance {
  const way = minus(b, a);
  return (point) => {
    const offset = minus(point, a);
    return norm(moved(offset, -Math.max(0, Math.min(1, dot(offset, way) / dot(way, way))), way));
  };
}

/** The direction from a point to the nearest one of a part. It is NaN on the part. */
export function wayTo(distanceTo: Distance, point: Vector3): Vector3 {
  const step = 1e-4 * distanceTo(point);
  const fall = (axis: Vector3) =>
    distanceTo(moved(point, -step, axis)) - distanceTo(moved(point, step, axis));
  return unit(AXES.map(fall));
}

/** The points of a sphere, or of a form's circles, that face a part. Any other form gives none. */
export function pointsFacing(form: Form, part: Distance): Vector3[] {
  if (form.type === "cone") return endsOf(form).flatMap((end) => pointsFacing(end, part));
  if (form.type !== "sphere" && form.type !== "disc") return [];
  const way = wayTo(part, form.centre);
  const outward = form.type === "disc" ? across(way, form.normal) : way;
  return norm(outward) > ASIDE ? [moved(form.centre, form.radius, unit(outward))] : [];
}

/** Each piece of a wire, by its two ends. */
export const segmentsOf = (points: readonly Vector3[]) => sidesOf(points).slice(0, -1);

/** The ends of a prism, and then its sides. */
export function facesOfPrism({ base, top }: Prism): Vector3[][] {
  const upper = sidesOf(top);
  return [base, top, ...sidesOf(base).map((side, i) => [...side, upper[i][1], upper[i][0]])];
}

function distanceToSheet(sheet: Sheet): Distance {
  const place = placeOnSheet(sheet);
  return (point) => {
    const [depth, height] = place(point);
    return Math.hypot(Math.min(0, depth), height);
  };
}

/** The distance from each face of a solid, from a sheet and its rim, or from each piece of a wire. */
export function distancesToParts(form: Form): Distance[] {
  switch (form.type) {
    case "prism":
      return facesOfPrism(form).map((corners) => distanceToSheet({ type: "polygon", corners }));
    case "cone": {
      const { outline: [lower, upper], place } = sectionOf(form);
      const toSide = (point: Vector3) => distanceToSide(lower, upper, ...place(point));
      return [toSide, ...endsOf(form).map(distanceToSheet)];
    }
    case "sphere":
      return [(point) => Math.abs(norm(minus(point, form.centre)) - form.radius)];
    case "model":
      return [];
    case "polygon":
      return [distanceToSheet(form), ...sidesOf(form.corners).map((s) => distanceToSegment(...s))];
    case "disc": {
      const place = placeOnSheet(form);
      return [distanceToSheet(form), (point) => Math.hypot(...place(point))];
    }
    case "wire":
      return segmentsOf(form.points).map((segment) => distanceToSegment(...segment));
  }
}
