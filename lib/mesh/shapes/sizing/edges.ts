/** The lines of a scene along which metal may have an edge. */
import { dot } from "../../../linalg/dense.ts";
import { cross, minus, moved, norm, unit } from "../../../linalg/vector3.ts";
import type { Vector3 } from "../../mesh.ts";
import { boxesMeet, boxOf, endsOf, facesOfPrism } from "../distances.ts";
import { areaVector, sidesOf, tangentsOf } from "../outline.ts";
import type { Disc, Form } from "../shapes.ts";

export interface Edge {
  length: number;
  isRound: boolean;
  /** Both take the share of the way along it. */
  pointAt(share: number): Vector3;
  tangentAt(share: number): Vector3;
}

function straight([from, to]: Vector3[]): Edge {
  const way = minus(to, from);
  const pointAt = (share: number) => moved(from, share, way);
  return { length: norm(way), isRound: false, pointAt, tangentAt: () => unit(way) };
}

function rimOf({ centre, normal, radius }: Disc): Edge {
  const [u, v] = tangentsOf(normal);
  const round = (start: Vector3, r: number, share: number) => {
    const angle = 2 * Math.PI * share;
    return moved(moved(start, r * Math.cos(angle), u), r * Math.sin(angle), v);
  };
  return {
    length: 2 * Math.PI * radius,
    isRound: true,
    pointAt: (share) => round(centre, radius, share),
    tangentAt: (share) => round([0, 0, 0], 1, share + 1 / 4),
  };
}

export function edgesOf(form: Form): Edge[] {
  switch (form.type) {
    case "prism": {
      const { base, top } = form;
      return [...sidesOf(base), ...sidesOf(top), ...base.map((at, i) => [at, top[i]])].map(
        straight,
      );
    }
    case "polygon":
      return sidesOf(form.corners).map(straight);
    case "cone":
      return endsOf(form).filter(({ radius }) => radius > 0).map(rimOf);
    case "disc":
      return [rimOf(form)];
    default:
      return [];
  }
}

function flatFacesOf(form: Form) {
  const outlines = form.type === "prism" ? facesOfPrism(form) : [];
  return [...outlines, ...form.type === "polygon" ? [form.corners] : []].map((corners) => {
    return { corners, normal: unit(areaVector(corners)), box: boxOf({ type: "polygon", corners }) };
  });
}
type Face = ReturnType<typeof flatFacesOf>[number];

/** Where a face's outline meets another's plane. None unless it passes through. */
function piercings(face: Face, { corners: [origin], normal }: Face, slack: number): Vector3[] {
  const marks = face.corners.map((at) => ({ at, height: dot(minus(at, origin), normal) }));
  const isOnBothSides = [1, -1].every((sign) => marks.some(({ height }) => sign * height > slack));
  if (!isOnBothSides) return [];
  return sidesOf(marks).filter(([a, b]) => a.height > 0 !== b.height > 0)
    .map(([a, b]) => moved(a.at, a.height / (a.height - b.height), minus(b.at, a.at)));
}

/** Lines that hold those in which the flat faces of two forms pass through each other. */
export function crossingsOf(one: Form, other: Form, slack: number): Edge[] {
  const others = flatFacesOf(other);
  return flatFacesOf(one).flatMap((a) =>
    others.filter((b) => boxesMeet(a.box, b.box, slack)).flatMap((b) => {
      const along = (point: Vector3) => dot(point, unit(cross(a.normal, b.normal)));
      const byWay = (points: Vector3[]) => points.sort((p, q) => along(p) - along(q));
      const spans = [piercings(a, b, slack), piercings(b, a, slack)].map(byWay);
      if (spans.some(({ length }) => length === 0)) return [];
      const [, from] = byWay(spans.map((span) => span[0]));
      const [to] = byWay(spans.map((span) => span.at(-1)!));
      return along(to) - along(from) > slack ? [straight([from, to])] : [];
    })
  );
}
