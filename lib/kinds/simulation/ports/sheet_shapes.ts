/** Recognises a lumped port's sheet as a rectangle or an annulus, or says what is wrong with it. */
import { InputError } from "../../../base/errors.ts";
import type { Domain } from "../../../fem/domain.ts";
import { viewFace } from "../../../fem/face.ts";
import { dot, multiply, solve, transpose } from "../../../linalg/dense.ts";
import { faceArea } from "../../../mesh/measure.ts";
import type { Vector3 } from "../../../mesh/mesh.ts";
import type { Sheet } from "../../../physics/ports/lumped_port.ts";
import { connectedParts, type SheetEdge, sheetEdges } from "../../../physics/ports/sheet_edges.ts";
import { rounded, showPoint } from "../advice/wording.ts";

export type Shape =
  | { sheet: Sheet; length: number; width: number }
  | { sheet: Sheet; radii: [inner: number, outer: number]; angle: number };

/** How far a sheet may be from its shape, as a share of its size. */
const SLACK = 2e-3;
/** The sine of the angle by which a direction may miss the sheet. Curved triangles wobble. */
const TILT = { straight: 0.02, curved: 0.1 };
const JOIN = "Let it reach from one conductor to the other, and join it to them with " +
  'BooleanFragments. A conductor must be named under "boundaries" or "materials".';

const times = (factor: number, [x, y, z]: Vector3): Vector3 => [factor * x, factor * y, factor * z];
const minus = (a: Vector3, b: Vector3): Vector3 => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
const norm = (a: Vector3) => Math.hypot(...a);
const unit = (a: Vector3) => times(1 / norm(a), a);
const without = (a: Vector3, axis: Vector3) => minus(a, times(dot(a, axis), axis));
const angleBetween = (a: Vector3, b: Vector3) => 2 * Math.asin(norm(minus(unit(a), unit(b))) / 2);
const middleOf = ({ ends: [a, b] }: SheetEdge) => a.map((x, axis) => (x + b[axis]) / 2);
const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);

function refuseTilt(domain: Domain, faces: Uint32Array, along: Vector3): void {
  for (const face of faces) {
    const { normal, position, isCurved } = viewFace(domain, face);
    const sine = Math.min(1, Math.abs(dot(normal, along)));
    if (sine <= TILT[isCurved ? "curved" : "straight"]) continue;
    throw new InputError(
      `the direction points out of the port's plane, by ${
        rounded(Math.asin(sine) / Math.PI * 180)
      }` +
        `° at ${showPoint(domain, position)}, where the normal is ` +
        `(${normal.map((x) => rounded(Math.round(1e3 * x) / 1e3)).join(", ")}). Give the ` +
        "direction in the sheet that leads from one conductor to the other.",
    );
  }
}

function refuseShort(domain: Domain, edge: SheetEdge | undefined, mend: string): void {
  if (!edge) return;
  throw new InputError(
    `a conductor runs along the port's direction at ${showPoint(domain, middleOf(edge))}, and ` +
      `shorts it. ${mend} The boundary is "pec" wherever the case does not say otherwise.`,
  );
}

/** The sheet may be bent about its direction, as the gap in a round wire is. */
export function rectangle(domain: Domain, faces: Uint32Array, direction: Vector3): Shape {
  const along = unit(direction);
  refuseTilt(domain, faces, along);
  const edges = sheetEdges(domain, faces);
  const heights = edges.flatMap(({ ends }) => ends.map((end) => dot(end, along)));
  const low = heights.reduce((a, b) => Math.min(a, b));
  const high = heights.reduce((a, b) => Math.max(a, b));
  const length = high - low;
  const isAt = (height: number, { ends }: SheetEdge) =>
    ends.every((end) => Math.abs(dot(end, along) - height) <= SLACK * length);
  const isEnd = (edge: SheetEdge) => isAt(low, edge) || isAt(high, edge);
  const isSide = ({ ends: [a, b] }: SheetEdge) => norm(without(unit(minus(b, a)), along)) <= SLACK;

  const stray = edges.find((edge) => edge.isRim && !isEnd(edge) && !isSide(edge));
  if (stray) {
    throw new InputError(
      "the port is no rectangle with two sides along its direction: its outline at " +
        `${showPoint(domain, middleOf(stray))} is neither such a side nor an end. Check the ` +
        'direction. Give each of several rectangles a group of its own, and an annulus "radial".',
    );
  }
  refuseShort(
    domain,
    edges.find((edge) => edge.isShorted && !isEnd(edge)),
    'Turn the direction so that it leads from one conductor to the other, or make that face "pmc".',
  );
  const loose = [low, high].map((height) => edges.filter((edge) => isAt(height, edge)))
    .filter((end) => !end.some(({ isContact }) => isContact));
  if (loose.length > 0) {
    const where = loose.map(([edge]) => showPoint(domain, middleOf(edge))).join(" and ");
    const ends = loose.length > 1 ? "ends" : "end";
    throw new InputError(`the port touches no conductor at its ${ends} near ${where}. ${JOIN}`);
  }
  const width = sum([...faces].map((face) => faceArea(domain.mesh, domain.topology, face))) /
    length;
  const profile = times(1 / width, along);
  return { sheet: { faces, profile: () => profile }, length, width };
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

function flatNormal(domain: Domain, faces: Uint32Array): Vector3 {
  const { normal } = viewFace(domain, faces[0]);
  for (const face of faces) {
    const view = viewFace(domain, face);
    if (norm(without(view.normal, normal)) <= TILT.straight) continue;
    throw new InputError(
      `a "radial" port must be a flat annulus, and this one bends at ` +
        `${showPoint(domain, view.position)}. Keep only the cable's cross-section in its group.`,
    );
  }
  return normal;
}

/** It may be a sector between two magnetic walls. The inner conductor is the positive one. */
export function annulus(domain: Domain, faces: Uint32Array): Shape {
  const normal = flatNormal(domain, faces);
  const edges = sheetEdges(domain, faces);
  const rims = connectedParts(edges.filter(({ isRim, isContact }) => isRim && isContact));
  if (rims.length === 0) throw new InputError(`the port touches no conductor. ${JOIN}`);
  const noAnnulus = (cause: string) =>
    new InputError(
      `a "radial" port must be an annulus between two conductors, but ${cause}. For a rectangle ` +
        "give the direction as [x, y, z], and for a cable of another shape use a wave port.",
    );
  if (rims.length !== 2) {
    throw noAnnulus(`its outline touches ${rims.length === 1 ? "only one" : rims.length}`);
  }
  const circles = rims.map((rim) => rim.flatMap(({ ends }) => ends));
  const centre = commonCentre(circles, normal);
  const fromAxis = (point: Vector3) => without(minus(point, centre), normal);
  const radii = circles.map((points) => sum(points.map((p) => norm(fromAxis(p)))) / points.length);
  const [inner, outer] = radii.toSorted((a, b) => a - b);
  const isOnCircle = ({ ends }: SheetEdge) =>
    radii.some((r) => ends.every((end) => Math.abs(norm(fromAxis(end)) - r) <= SLACK * r));
  const isSpoke = ({ ends }: SheetEdge) =>
    angleBetween(fromAxis(ends[0]), fromAxis(ends[1])) < SLACK;
  const stray = edges.find((edge) => edge.isRim && !isOnCircle(edge) && !isSpoke(edge));
  if (stray || !(outer - inner > SLACK * outer)) {
    const where = showPoint(domain, middleOf(stray ?? rims[0][0]));
    throw noAnnulus(`its outline at ${where} lies on neither of two circles about one centre`);
  }
  refuseShort(
    domain,
    edges.find((edge) => edge.isShorted && !isOnCircle(edge)),
    'Make a plane of symmetry "pmc".',
  );
  const innerRim = rims[radii.indexOf(inner)];
  const angle = sum(innerRim.map(({ ends: [a, b] }) => angleBetween(fromAxis(a), fromAxis(b))));
  const profile = (position: Vector3) => {
    const radial = fromAxis(position);
    return times(1 / (angle * dot(radial, radial)), radial);
  };
  return { sheet: { faces, profile }, radii: [inner, outer], angle };
}
