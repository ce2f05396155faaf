/** Recognises a lumped port's sheet as a rectangle or an annulus, or says what is wrong with it. */
import { rounded } from "../../../../base/display.ts";
import type { Domain } from "../../../../fem/domain.ts";
import { viewFace } from "../../../../fem/face.ts";
import { vertexPoint, verticesOfFace } from "../../../../fem/simplices.ts";
import { connected } from "../../../../linalg/connected.ts";
import { dot, multiply, solve, sum, transpose } from "../../../../linalg/dense.ts";
import { across, cross, minus, moved, norm, times, unit } from "../../../../linalg/vector3.ts";
import type { Vector3 } from "../../../../mesh/mesh.ts";
import { type Sheet, squares } from "../../../../physics/ports/lumped_port.ts";
import { type SheetEdge, sheetEdges } from "../../../../physics/ports/sheet_edges.ts";
import { sheetInductance } from "../../../../physics/ports/sheet_inductance.ts";
import type { Show } from "../../core/reader.ts";
import { showPoint, tuple } from "../../core/wording.ts";
import type { Stretch } from "./mirrored_sheets.ts";

/** The faces of a sheet, and the means to word its size and to refuse it. */
interface Drawn {
  domain: Domain;
  faces: Uint32Array;
  stretch: Stretch;
  show: Show;
  refuse(message: string): Error;
}

export interface Shape extends Sheet {
  description: string;
  /** The edges at which its current starts, and those at which it ends. */
  terminals: SheetEdge[][];
  /** An estimate of what it adds in series. An annulus has its line's field, and adds none. */
  inductance: number;
}

/** How far a sheet may be from its shape, as a share of its size. */
const SLACK = 2e-3;
/** The sine of the angle by which a direction may miss the sheet, and at most a single triangle. */
const TILT = { straight: 0.02, curved: 0.1, most: 0.99 };

const angleBetween = (a: Vector3, b: Vector3) => 2 * Math.asin(norm(minus(unit(a), unit(b))) / 2);
const placeOf = (domain: Domain, { ends: [a, b] }: SheetEdge) =>
  showPoint(domain, times(1 / 2, moved(a, 1, b)));

const inDegrees = (angle: number) => rounded(angle / Math.PI * 180);

const JOIN = "Let it reach from one conductor to the other, and join it to them with " +
  'BooleanFragments. A conductor must be named under "boundaries" or "materials".';

const shorted = (where: string, mend: string) =>
  `a conductor runs along the port's direction at ${where}, and shorts it. ${mend} The ` +
  'boundary is "pec" wherever the case does not say otherwise.';

const noAnnulus = (cause: string) =>
  `a "radial" port must be an annulus between two conductors, but ${cause}. For a rectangle ` +
  "give the direction as [x, y, z], and for a cable of another shape use a wave port.";

/**
 * A face that the direction leaves, if any. The flat triangles on a cylinder are tilted too, by any
 * angle, but to and fro. So one counts only if all that it touches lean the same way.
 */
function leaningFace({ domain, faces }: Drawn, along: Vector3) {
  const facets = Array.from(faces, (face) => {
    const vertices = [...verticesOfFace(domain, face)];
    const [a, b, c] = vertices.map((vertex) => vertexPoint(domain, vertex));
    const normal = unit(cross(minus(b, a), minus(c, a)));
    const lean = times(dot(normal, along), across(normal, along));
    const sine = Math.min(1, Math.abs(dot(normal, along)));
    const isTilted = sine > TILT[viewFace(domain, face).isCurved ? "curved" : "straight"];
    return { face, vertices, lean, sine, isTilted };
  });
  const facetsAt = Map.groupBy(
    facets.flatMap((facet) => facet.vertices.map((vertex) => ({ vertex, facet }))),
    ({ vertex }) => vertex,
  );
  return facets.find(({ vertices, lean, sine }) =>
    sine > TILT.most || vertices.flatMap((vertex) => facetsAt.get(vertex)!)
      .every(({ facet }) => facet.isTilted && dot(facet.lean, lean) > 0)
  );
}

/** The sheet may be bent about its direction, as the gap in a round wire is. */
export function rectangle(drawn: Drawn, direction: Vector3): Shape {
  const { domain, faces, stretch, show, refuse } = drawn;
  const along = unit(direction);
  const leaning = leaningFace(drawn, along);
  if (leaning) {
    const { normal, position } = viewFace(domain, leaning.face);
    const shown = tuple(normal.map((x) => rounded(Math.round(1e3 * x) / 1e3)));
    throw refuse(
      `the direction points out of the port's plane, by ${
        inDegrees(Math.asin(leaning.sine))
      }° at ` +
        `${showPoint(domain, position)}, where the normal is ${shown}. Give the direction in the ` +
        "sheet that leads from one conductor to the other.",
    );
  }
  const edges = sheetEdges(domain, faces);
  const heights = edges.flatMap(({ ends }) => ends.map((end) => dot(end, along)));
  const low = heights.reduce((a, b) => Math.min(a, b));
  const high = heights.reduce((a, b) => Math.max(a, b));
  const length = high - low;
  const isAt = (height: number, { ends }: SheetEdge) =>
    ends.every((end) => Math.abs(dot(end, along) - height) <= SLACK * length);
  const isEnd = (edge: SheetEdge) => isAt(low, edge) || isAt(high, edge);
  const isSide = ({ ends: [a, b] }: SheetEdge) => norm(across(unit(minus(b, a)), along)) <= SLACK;

  const stray = edges.find((edge) => edge.isRim && !isEnd(edge) && !isSide(edge));
  if (stray) {
    throw refuse(
      "the port is no rectangle with two sides along its direction: its outline at " +
        `${placeOf(domain, stray)} is neither such a side nor an end. Check the direction. Give ` +
        'each of several rectangles a group of its own, and an annulus "radial".',
    );
  }
  const short = edges.find((edge) => edge.isShorted && !isEnd(edge));
  const turnIt =
    'Turn the direction so that it leads from one conductor to the other, or make that face "pmc".';
  if (short) throw refuse(shorted(placeOf(domain, short), turnIt));
  const terminals = [low, high].map((height) => edges.filter((edge) => isAt(height, edge)));
  const loose = terminals.filter((end) => !end.some(({ isContact }) => isContact));
  if (loose.length > 0) {
    const near = loose.map(([edge]) => placeOf(domain, edge)).join(" and ");
    const ends = loose.length > 1 ? "ends" : "end";
    throw refuse(`the port touches no conductor at its ${ends} near ${near}. ${JOIN}`);
  }
  // A tilted triangle counts for less, so that the voltage of a uniform field stays exact.
  const width = squares(domain, { faces, profile: () => along }) / length;
  const profile = times(1 / width, along);
  const whole = { length: stretch.length * length, width: stretch.width * width };
  const description = `${show.length(whole.length)} long and ${show.length(whole.width)} wide`;
  const inductance = sheetInductance(domain, faces, { along, length: whole.length, width });
  return { faces, profile: () => profile, description, terminals, inductance };
}

/** The centre that fits two sets of points in a plane best, as that of two circles. */
function commonCentre(circles: Vector3[][], normal: Vector3): Vector3 {
  const origin = circles[0][0];
  const size = norm(minus(circles[1][0], origin));
  // |p|² = 2 c·p + (a constant for each circle), and c lies in the plane.
  const rows = [[...normal, 0, 0]];
  const targets = [[0]];
  circles.forEach((points, circle) => {
    for (const point of points) {
      const p = times(1 / size, minus(point, origin));
      rows.push([...times(2, p), 1 - circle, circle]);
      targets.push([dot(p, p)]);
    }
  });
  const columns = transpose(rows);
  const [[x], [y], [z]] = solve(multiply(columns, rows), multiply(columns, targets));
  return minus(origin, times(-size, [x, y, z]));
}

/** It may be a sector between two magnetic walls. The inner conductor is the positive one. */
export function annulus({ domain, faces, stretch, show, refuse }: Drawn): Shape {
  const views = Array.from(faces, (face) => viewFace(domain, face));
  const { normal } = views[0];
  const bent = views.find((view) => norm(across(view.normal, normal)) > TILT.straight);
  if (bent) {
    throw refuse(
      'a "radial" port must be a flat annulus, and this one bends at ' +
        `${showPoint(domain, bent.position)}. Keep only the cable's cross-section in its group.`,
    );
  }
  const edges = sheetEdges(domain, faces);
  const contacts = edges.filter(({ isRim, isContact }) => isRim && isContact);
  const rims = connected(contacts, ({ vertices }) => vertices);
  if (rims.length === 0) throw refuse(`the port touches no conductor. ${JOIN}`);
  if (rims.length === 1) throw refuse(noAnnulus("its outline touches only one"));
  if (rims.length > 2) throw refuse(noAnnulus(`its outline touches ${rims.length}`));
  const circles = rims.map((rim) => rim.flatMap(({ ends }) => ends));
  const centre = commonCentre(circles, normal);
  const fromAxis = (point: Vector3) => across(minus(point, centre), normal);
  const radii = circles.map((points) => sum(points.map((p) => norm(fromAxis(p)))) / points.length);
  const [inner, outer] = radii.toSorted((a, b) => a - b);
  const isOnCircle = ({ ends }: SheetEdge) =>
    radii.some((r) => ends.every((end) => Math.abs(norm(fromAxis(end)) - r) <= SLACK * r));
  const isSpoke = ({ ends }: SheetEdge) =>
    angleBetween(fromAxis(ends[0]), fromAxis(ends[1])) < SLACK;
  const stray = edges.find((edge) => edge.isRim && !isOnCircle(edge) && !isSpoke(edge));
  if (stray || !(outer - inner > SLACK * outer)) {
    const at = placeOf(domain, stray ?? rims[0][0]);
    throw refuse(noAnnulus(`its outline at ${at} lies on neither of two circles about one centre`));
  }
  const short = edges.find((edge) => edge.isShorted && !isOnCircle(edge));
  if (short) throw refuse(shorted(placeOf(domain, short), 'Make a plane of symmetry "pmc".'));
  const innerRim = rims[radii.indexOf(inner)];
  const angle = sum(innerRim.map(({ ends: [a, b] }) => angleBetween(fromAxis(a), fromAxis(b))));
  const profile = (position: Vector3) => {
    const radial = fromAxis(position);
    return times(1 / (angle * dot(radial, radial)), radial);
  };
  const degrees = inDegrees(stretch.width * angle);
  const sector = degrees < 360 ? `, over ${degrees}°` : "";
  const description = `radii ${show.length(inner)} and ${show.length(outer)}${sector}`;
  const terminals = [innerRim, rims[radii.indexOf(outer)]];
  return { faces, profile, description, terminals, inductance: 0 };
}
