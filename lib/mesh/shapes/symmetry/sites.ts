/** The places on a shape at which a scene is compared with its image. */
import { dot } from "../../../linalg/dense.ts";
import { across, AXES, cross, minus, moved, norm, times, unit } from "../../../linalg/vector3.ts";
import { thinned } from "../../../signal/spacing.ts";
import { longestSide } from "../../extent.ts";
import type { Vector3 } from "../../mesh.ts";
import { boxOf, endsOf, facesOfPrism, segmentsOf } from "../distances.ts";
import { areaVector, sidesOf, tangentsOf } from "../outline.ts";
import type { Cone, Disc, Form, Model, Sphere } from "../shapes.ts";

/** A point, and a short step across its face or along its wire. */
export interface Site {
  at: Vector3;
  step: Vector3;
}

/** Over the shape's size. No gap is as thin. Like the others, it is no number that one would type. */
export const STEP = 1.13e-5;
const BETWEEN = Math.SQRT2 - 1;
const INSET = { fromSide: 1.37, fromEnd: 2.31 };
const MOST_STOPS = { straight: 32, round: 8 };
const ANGLES = Array.from({ length: 12 }, (_, k) => 2 * Math.PI * (k + BETWEEN) / 12);
/** The sides of a prism with more corners are so narrow that its ends show all. */
const MANY_CORNERS = 16;

/** `marks` are the corners of the shapes nearby, and of their images. */
type Survey = { marks: Vector3[]; step: number };

/** One value in each stretch between the marks, and one near each end. */
function stations(marks: number[], [low, high]: number[], step: number, most: number): number[] {
  const inner = marks.filter((mark) => low + step < mark && mark < high - step);
  const all = [low, ...inner.sort((a, b) => a - b), high];
  const stops = thinned(all.filter((stop, k) => !(stop - all[k - 1] < step)), most);
  const between = stops.slice(1).map((stop, k) => stops[k] + BETWEEN * (stop - stops[k]));
  return [low + INSET.fromEnd * step, ...between, high - INSET.fromEnd * step];
}

function along([from, to]: Vector3[], { marks, step }: Survey, most = MOST_STOPS.straight) {
  const way = minus(to, from);
  const tangent = unit(way);
  const places = marks.map((mark) => dot(minus(mark, from), tangent));
  const lengths = stations(places, [0, norm(way)], step, most);
  return { tangent, lengths, points: lengths.map((length) => moved(from, length, tangent)) };
}

function onPolygon(corners: Vector3[], survey: Survey): Site[] {
  const { marks, step } = survey;
  const normal = unit(areaVector(corners));
  const rim = sidesOf(corners).flatMap((side) => {
    const { tangent, points } = along(side, survey);
    return points.map((point) => moved(point, INSET.fromSide * step, cross(normal, tangent)));
  });
  const u = unit(minus(corners[1], corners[0]));
  const v = cross(normal, u);
  const [xs, ys] = [u, v].map((axis) => {
    const [own, others] = [corners, marks]
      .map((points) => points.map((point) => dot(minus(point, corners[0]), axis)));
    return stations(others, [Math.min(...own), Math.max(...own)], step, MOST_STOPS.straight)
      .slice(1, -1);
  });
  const inside = xs.flatMap((x) => ys.map((y) => moved(moved(corners[0], x, u), y, v)));
  return [...rim, ...inside].map((at) => ({ at, step: times(step, normal) }));
}

function spokesRound(axis: Vector3): Vector3[] {
  const [u, v] = tangentsOf(axis);
  return ANGLES.map((angle) => moved(times(Math.cos(angle), u), Math.sin(angle), v));
}

function onDisc({ centre, normal, radius }: Disc, { marks, step }: Survey): Site[] {
  const radii = marks.map((mark) => norm(across(minus(mark, centre), normal)));
  return stations(radii, [0, radius], step, MOST_STOPS.round).slice(1).flatMap((r) =>
    spokesRound(normal).map((spoke) => ({ at: moved(centre, r, spoke), step: times(step, normal) }))
  );
}

/** On the face that a profile sweeps round an axis. */
function onTurned(ends: Vector3[], radiusAt: (length: number) => number, survey: Survey): Site[] {
  const { tangent, lengths, points } = along(ends, survey, MOST_STOPS.round);
  const spokes = spokesRound(tangent);
  return points.flatMap((centre, k) =>
    spokes.map((spoke) => (
      { at: moved(centre, radiusAt(lengths[k]), spoke), step: times(survey.step, spoke) }
    ))
  );
}

function onCone(cone: Cone, survey: Survey): Site[] {
  const { ends, radii: [first, last] } = cone;
  const slope = (last - first) / norm(minus(...ends));
  return [
    ...onTurned(ends, (length) => first + slope * length, survey),
    ...endsOf(cone).filter(({ radius }) => radius > 0).flatMap((end) => onDisc(end, survey)),
  ];
}

function onSphere({ centre, radius }: Sphere, survey: Survey): Site[] {
  return AXES.flatMap((axis) => {
    const poles = [-radius, radius].map((r) => moved(centre, r, axis));
    return onTurned(poles, (length) => Math.sqrt(length * (2 * radius - length)), survey);
  });
}

/** Every region in which a scene differs from its image is bounded by faces, and so has some sites. */
export function sitesOn(form: Exclude<Form, Model>, marks: Vector3[]): Site[] {
  const survey = { marks, step: STEP * longestSide(boxOf(form)) };
  switch (form.type) {
    case "prism":
      return facesOfPrism(form).slice(0, form.base.length > MANY_CORNERS ? 2 : undefined)
        .flatMap((face) => onPolygon(face, survey));
    case "polygon":
      return onPolygon(form.corners, survey);
    case "cone":
      return onCone(form, survey);
    case "sphere":
      return onSphere(form, survey);
    case "disc":
      return onDisc(form, survey);
    case "wire":
      return segmentsOf(form.points).flatMap((segment) => {
        const { tangent, points } = along(segment, survey);
        return [...segment, ...points].map((at) => ({ at, step: times(survey.step, tangent) }));
      });
  }
}
