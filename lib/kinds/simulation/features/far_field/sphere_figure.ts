/** A pattern in three dimensions, as a figure. */
import { rounded } from "../../../../base/display.ts";
import { dot, sum } from "../../../../linalg/dense.ts";
import { AXES, cross, times, unit } from "../../../../linalg/vector3.ts";
import { gridLine, roundChart } from "../../../../results/axes.ts";
import type { Figure, Point, Series } from "../../../../results/figure.ts";
import type { Drawn, StoredBeam } from "./pattern.ts";
import { SPHERE_DECIBELS, surfaceOf } from "./sphere.ts";

/** The eye goes to the other end of an axis if the beam has this much of that end's direction. */
const EYE = { place: [0.74, 0.54, 0.4], follows: 0.3 };
/** On a plot whose peak has the radius 1. */
const AXIS = { end: 1.25, label: 1.36 };
const SCALE = { left: 1.14, right: 1.2, labels: 1.33, height: 1.2, steps: 30, marks: 3 };

const facetsOf = (points: Point[], shades: number[]): Series => (
  { label: "", style: "facets", group: 0, points, shades }
);

export const showLevel = (level: string | number) => String(level).replace("-", "−");

function colourScale(peak: number): Series[] {
  const { left, right, labels, height, steps, marks } = SCALE;
  const y = (share: number) => rounded(height * (share - 0.5));
  const bands = Array.from({ length: steps }, (_, k) => [k / steps, (k + 1) / steps]);
  const corners = bands.flatMap((
    [low, high],
  ): Point[] => [[left, y(low)], [right, y(low)], [right, y(high)], [left, y(high)]]);
  const levels = Array.from({ length: marks + 1 }, (_, k) => {
    const level = peak - SPHERE_DECIBELS * k / marks;
    return gridLine(showLevel(level.toFixed(1)), [[labels, y(1 - k / marks)]]);
  });
  return [facetsOf(corners, bands.map(([low, high]) => rounded((low + high) / 2))), ...levels];
}

/** `peak` is the directivity in dBi. */
export function sphereFigure(
  { name, title }: Pick<Figure, "name" | "title">,
  { sphere }: Drawn,
  beam: StoredBeam,
  peak: number,
): Figure {
  const { directions, radii, points, facets } = surfaceOf(sphere);
  const signs = beam.axis.map((part) => part < -EYE.follows ? -1 : 1);
  const eye = unit(EYE.place.map((part, axis) => signs[axis] * part));
  const right = unit(cross(AXES[2], eye));
  const up = cross(eye, right);
  const project = (point: readonly number[]): Point => {
    const [x, y] = [right, up].map((axis) => Number(dot(point, axis).toFixed(3)));
    return [x, y];
  };
  const flat = points.map(project);
  const facesEye = (corners: number[]) => {
    const [a, b, c, d] = corners.map((k) => flat[k]);
    return (c[0] - a[0]) * (d[1] - b[1]) > (c[1] - a[1]) * (d[0] - b[0]);
  };
  const mean = (corners: number[], of: (k: number) => number) => sum(corners.map(of)) / 4;
  // Along any line of sight, what is nearer lies at a smaller angle from the eye.
  const nearness = (corners: number[]) => mean(corners, (k) => dot(directions[k], eye));
  const seen = facets.filter(facesEye).sort((a, b) => nearness(a) - nearness(b));
  const surface = facetsOf(
    seen.flat().map((k) => flat[k]),
    seen.map((corners) => rounded(mean(corners, (k) => radii[k]), 2)),
  );
  const axes = AXES.flatMap((axis, k) => {
    const along = times(signs[k], axis);
    const piercing = directions.findIndex((direction) => dot(direction, along) > 1 - 1e-9);
    const label = showLevel(`${signs[k] < 0 ? "-" : ""}${"xyz"[k]}`);
    return [
      gridLine("", [flat[piercing], project(times(AXIS.end, along))]),
      gridLine(label, [project(times(AXIS.label, along))]),
    ];
  });
  return {
    name: `${name}-3d`,
    title: `${title}: directivity (dBi) in 3D`,
    caption: `The radius and the colour span ${SPHERE_DECIBELS} dB. To turn the pattern, open ` +
      "patterns.pvd in ParaView.",
    ...roundChart(1.45),
    series: [surface, ...axes, ...colourScale(peak)],
  };
}
