/**
 * Integration over a tetrahedron that touches wires, along rays that start on them. The rays' Jacobian
 * cancels a field that grows as 1/ρ, and a logarithmic spacing its square.
 */
import type { Domain } from "../../fem/domain.ts";
import { simplexRule, SYMMETRIC_RULE } from "../../fem/quadrature.ts";
import { CELL_CORNERS, vertexPoint, verticesOfCell } from "../../fem/simplices.ts";
import { dot } from "../../linalg/dense.ts";
import { minus, moved, unit } from "../../linalg/vector3.ts";
import { pointIn, type Vector3 } from "../../mesh/mesh.ts";
import { LOCAL_EDGES } from "../../mesh/topology.ts";
import { endsOf, type Piece, type PiecesAt } from "./wire.ts";

const RULES = {
  alongWire: simplexRule(1, 9),
  farEdge: simplexRule(1, 11),
  farFace: simplexRule(2, 7),
  inWire: simplexRule(1, 3),
  /** From the wire's surface on, by the number of corners on the wire. */
  outside: [simplexRule(1, 5), simplexRule(1, 13)],
};
const GUESSES = 4;

type Lambda = readonly number[];
/** `share` is of the cell's volume. `lambda` is overwritten by the next point. */
type Visit = (lambda: Float64Array, share: number, isInWire: boolean) => void;

const mixed = (corners: Lambda[], weights: readonly number[]) =>
  CELL_CORNERS.map((_, k) => corners.reduce((sum, one, i) => sum + weights[i] * one[k], 0));

/** Those at the vertices, and the next ones. */
function piecesNear(piecesAt: PiecesAt, vertices: number[]): Piece[] {
  const at = (some: number[]) => some.flatMap((vertex) => piecesAt.get(vertex) ?? []);
  return [...new Set(at(at(vertices).flatMap(endsOf)))];
}

export function integrateRoundWire(
  domain: Domain,
  piecesAt: PiecesAt,
  cell: number,
  visit: Visit,
): void {
  const vertices = [...verticesOfCell(domain, cell)];
  const isOnWire = (point: Lambda) => {
    const own = vertices.filter((_, k) => point[k] > 0);
    return piecesAt.get(own[0])?.some((piece) => own.every((v) => endsOf(piece).includes(v)));
  };
  const place = (point: Lambda) => pointIn(domain.mesh.points, domain.mesh.tetrahedra, cell, point);

  const rods = piecesNear(piecesAt, vertices).map(({ from, to, length, radius }) => {
    const start = vertexPoint(domain, from);
    return { start, along: unit(minus(vertexPoint(domain, to), start)), length, radius };
  });
  /** In radii, from the nearest axis. So a wire's end is round. */
  const distanceOf = (point: Vector3) =>
    rods.reduce((least, { start, along, length, radius }) => {
      const way = minus(point, start);
      const offset = moved(way, -Math.max(0, Math.min(length, dot(way, along))), along);
      return Math.min(least, Math.sqrt(dot(offset, offset)) / radius);
    }, Infinity);
  /** The share of a ray that lies within the wire. */
  const shareInWire = (start: Lambda, end: Lambda) => {
    const origin = place(start);
    const way = minus(place(end), origin);
    let share = 1;
    for (let guess = 0; guess < GUESSES; guess++) {
      share = Math.min(1, share / distanceOf(moved(origin, share, way)));
    }
    return share;
  };

  const lambda = new Float64Array(4);
  const followRay = (start: Lambda, end: Lambda, onWire: number, weight: number) => {
    const visitAt = (t: number, length: number, isInWire: boolean) => {
      for (let k = 0; k < 4; k++) lambda[k] = start[k] + t * (end[k] - start[k]);
      visit(lambda, weight * length * (onWire === 1 ? 3 * t * t : 6 * t * (1 - t)), isInWire);
    };
    const surface = shareInWire(start, end);
    const { inWire, outside: { [onWire - 1]: outside } } = RULES;
    inWire.points.forEach(([x], q) => visitAt(surface * x, surface * inWire.weights[q], true));
    outside.points.forEach(([x], q) => {
      const t = onWire === 1 ? surface + (1 - surface) * x : surface ** x;
      const slope = onWire === 1 ? 1 - surface : -t * Math.log(surface);
      visitAt(t, slope * outside.weights[q], false);
    });
  };

  /** A part is halved until the wires hold one of its corners or one of its edges, and no more. */
  const integrate = (corners: Lambda[], share: number) => {
    const on = corners.filter(isOnWire);
    const middleOf = ([a, b]: readonly number[]) => mixed([corners[a], corners[b]], [0.5, 0.5]);
    const pairs = LOCAL_EDGES.filter((pair) => pair.every((k) => on.includes(corners[k])));
    const halved = pairs.find((pair) => !isOnWire(middleOf(pair))) ?? pairs[1];
    if (halved) {
      for (const k of halved) integrate(corners.with(k, middleOf(halved)), share / 2);
      return;
    }
    const off = corners.filter((corner) => !on.includes(corner));
    const [starts, ends] = on.length === 1
      ? [simplexRule(0, 0), RULES.farFace]
      : [RULES.alongWire, RULES.farEdge];
    starts.points.forEach((start, i) =>
      ends.points.forEach((end, j) => {
        const weight = share * starts.weights[i] * ends.weights[j];
        followRay(mixed(on, start), mixed(off, end), on.length, weight);
      })
    );
  };
  if (vertices.some((vertex) => piecesAt.has(vertex))) return integrate(CELL_CORNERS, 1);
  SYMMETRIC_RULE.points.forEach((point, q) => {
    lambda.set(point);
    visit(lambda, SYMMETRIC_RULE.weights[q], false);
  });
}
