/** Finds how near each straight piece of a wire runs to other metal. */
import { dot } from "../../../linalg/dense.ts";
import { minus, moved, norm, unit } from "../../../linalg/vector3.ts";
import type { Vector3 } from "../../mesh.ts";
import { buildPointTree, visitLeaves } from "../../point_tree.ts";
import { type Distance, distanceToSegment, segmentsOf, wayTo } from "../distances.ts";
import { isWire, type Shape } from "../shapes.ts";
import type { Metal } from "./metal.ts";
import { BESIDE } from "./sharp_edges.ts";

/** Over a piece's length: what is nearer touches it. */
const TOUCH = 1e-5;

/** `reachAt` says how far to look from a point. A gap beyond that is infinite. */
export function findWireGaps(shapes: Shape[], metal: Metal, reachAt: (point: Vector3) => number) {
  const pieces = shapes.filter(isWire).flatMap((wire) =>
    segmentsOf(wire.points).map(([from, to]) => {
      const way = minus(to, from);
      return {
        wire,
        from,
        to,
        middle: moved(from, 0.5, way),
        length: norm(way),
        tangent: unit(way),
      };
    })
  );
  const tree = buildPointTree(Float64Array.from(pieces.flatMap(({ middle }) => middle)));
  const longest = pieces.reduce((most, { length }) => Math.max(most, length), 0);
  return pieces.map((piece) => {
    const { middle, length, tangent } = piece;
    const reach = reachAt(middle);
    const gapTo = (part: Distance) => {
      const gap = part(middle);
      const isNear = gap > TOUCH * length && gap < reach;
      return isNear && Math.abs(dot(wayTo(part, middle), tangent)) <= BESIDE ? gap : Infinity;
    };
    let gap = Infinity;
    const box = [-1, 1].flatMap((sign) => middle.map((x) => x + sign * (reach + longest / 2)));
    visitLeaves(tree, box, (leaf) => {
      for (const k of leaf) {
        gap = Math.min(gap, gapTo(distanceToSegment(pieces[k].from, pieces[k].to)));
      }
    });
    const among = metal.near({ min: middle, max: middle }, reach);
    for (const part of among.flatMap(({ parts }) => parts)) {
      const own = gapTo(part);
      if (own >= gap) continue;
      const foot = moved(middle, own, wayTo(part, middle));
      if (metal.look(among, foot, tangent, TOUCH * length).profile !== "clear") gap = own;
    }
    return { ...piece, gap };
  });
}
