/** Recognises a lumped port's sheet as a rectangle or an annulus, or finds what is wrong with it. */
import type { Domain } from "../../fem/domain.ts";
import { viewFace } from "../../fem/face.ts";
import { connected } from "../../linalg/connected.ts";
import { dot, multiply, solve, sum, transpose } from "../../linalg/dense.ts";
import { across, minus, moved, norm, times, unit } from "../../linalg/vector3.ts";
import { faceArea } from "../../mesh/measure.ts";
import type { Vector3 } from "../../mesh/mesh.ts";
import type { Sheet } from "./lumped_port.ts";
import { type SheetEdge, sheetEdges } from "./sheet_edges.ts";

export type Shape =
  | { sheet: Sheet; length: number; width: number }
  | { sheet: Sheet; radii: [inner: number, outer: number]; angle: number };

export type ShapeFault =
  | { fault: "tilted"; point: Vector3; normal: Vector3; angle: number }
  | { fault: "no rectangle" | "shorted rectangle"; point: Vector3 }
  | { fault: "loose ends"; points: Vector3[] }
  | { fault: "bent" | "no annulus" | "shorted annulus"; point: Vector3 }
  | { fault: "contacts"; count: number };

/** How far a sheet may be from its shape, as a share of its size. */
const SLACK = 2e-3;
/** The sine of the angle by which a direction may miss the sheet. Curved triangles wobble. */
const TILT = { straight: 0.02, curved: 0.1 };

const angleBetween = (a: Vector3, b: Vector3) => 2 * Math.asin(norm(minus(unit(a), unit(b))) / 2);
const middleOf = ({ ends: [a, b] }: SheetEdge) => times(1 / 2, moved(a, 1, b));

/** The sheet may be bent about its direction, as the gap in a round wire is. */
export function rectangle(
  domain: Domain,
  faces: Uint32Array,
  direction: Vector3,
): Shape | ShapeFault {
  const along = unit(direction);
  for (const face of faces) {
    const { normal, position: point, isCurved } = viewFace(domain, face);
    const sine = Math.min(1, Math.abs(dot(normal, along)));
    if (sine <= TILT[isCurved ? "curved" : "straight"]) continue;
    return { fault: "tilted", point, normal, angle: Math.asin(sine) };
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
  if (stray) return { fault: "no rectangle", point: middleOf(stray) };
  const short = edges.find((edge) => edge.isShorted && !isEnd(edge));
  if (short) return { fault: "shorted rectangle", point: middleOf(short) };
  const loose = [low, high].map((height) => edges.filter((edge) => isAt(height, edge)))
    .filter((end) => !end.some(({ isContact }) => isContact));
  if (loose.length > 0) {
    return {
      fault: "loose ends",
      points: loose.map(([edge]) => middleOf(edge)),
    };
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

/** It may be a sector between two magnetic walls. The inner conductor is the positive one. */
export function annulus(domain: Domain, faces: Uint32Array): Shape | ShapeFault {
  const views = Array.from(faces, (face) => viewFace(domain, face));
  const { normal } = views[0];
  const bent = views.find((view) => norm(across(view.normal, normal)) > TILT.straight);
  if (bent) return { fault: "bent", point: bent.position };
  const edges = sheetEdges(domain, faces);
  const contacts = edges.filter(({ isRim, isContact }) => isRim && isContact);
  const rims = connected(contacts, ({ vertices }) => vertices);
  if (rims.length !== 2) return { fault: "contacts", count: rims.length };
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
    return { fault: "no annulus", point: middleOf(stray ?? rims[0][0]) };
  }
  const short = edges.find((edge) => edge.isShorted && !isOnCircle(edge));
  if (short) return { fault: "shorted annulus", point: middleOf(short) };
  const innerRim = rims[radii.indexOf(inner)];
  const angle = sum(innerRim.map(({ ends: [a, b] }) => angleBetween(fromAxis(a), fromAxis(b))));
  const profile = (position: Vector3) => {
    const radial = fromAxis(position);
    return times(1 / (angle * dot(radial, radial)), radial);
  };
  return { sheet: { faces, profile }, radii: [inner, outer], angle };
}
