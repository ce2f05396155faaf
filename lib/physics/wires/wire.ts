/** A thin wire along edges of the mesh, and the currents that it can carry. */
import type { Domain, WirePlace } from "../../fem/domain.ts";
import { conductorFaces } from "../../fem/face_kinds.ts";
import { dihedralAngle } from "../../fem/sharp_edges.ts";
import { verticesOfFace } from "../../fem/simplices.ts";
import { connected } from "../../linalg/connected.ts";
import { sum } from "../../linalg/dense.ts";
import { distance } from "../../mesh/measure.ts";
import { type Axes, mirrorTest } from "../../mesh/mirrors.ts";
import { edgesOfFace, findEdge } from "../../mesh/topology.ts";

/** An edge of a wire. It runs from the first vertex to the second. */
export interface Piece {
  edge: number;
  from: number;
  to: number;
  length: number;
  radius: number;
}

export interface Wire {
  /** In the order of the mesh's curve. */
  pieces: Piece[];
  /** How many more lie in a conducting face, and so are part of that. */
  shorted: number;
}

export const endsOf = ({ from, to }: Piece) => [from, to];
export const otherEnd = ({ from, to }: Piece, vertex: number) => from + to - vertex;
const reversed = (piece: Piece): Piece => ({ ...piece, from: piece.to, to: piece.from });
export const backwards = (walk: readonly Piece[]) => walk.map(reversed).reverse();
export const lengthOf = (pieces: readonly Piece[]) => sum(pieces.map(({ length }) => length));

/** The edges of those of some faces that touch the vertices. */
function edgesAt(domain: Domain, faces: Uint32Array, vertices: Set<number>): Set<number> {
  const touching = faces.filter((face) =>
    verticesOfFace(domain, face).some((v) => vertices.has(v))
  );
  return new Set([...touching].flatMap((face) => edgesOfFace(domain.topology, face)));
}

/** `lines` is [lines × 2]. */
export function wireAlong(domain: Domain, lines: Uint32Array, radius: number): Wire {
  const byEdge = new Map<number, Piece>();
  for (let at = 0; at < lines.length; at += 2) {
    const [from, to] = lines.subarray(at, at + 2);
    const edge = findEdge(domain.topology, from, to);
    byEdge.set(edge, { edge, from, to, length: distance(domain.mesh.points, from, to), radius });
  }
  const inConductors = edgesAt(domain, conductorFaces(domain), new Set(lines));
  const pieces = [...byEdge.values().filter(({ edge }) => !inConductors.has(edge))];
  return { pieces, shorted: byEdge.size - pieces.length };
}

/** [pieces] The mean of a cell's value round each. Beyond a wall it counts as zero. */
export function meansRound(
  domain: Domain,
  pieces: readonly Piece[],
  valueOf: (cell: number) => number,
): number[] {
  const means = new Map(pieces.map(({ edge }) => [edge, 0]));
  domain.topology.cellEdges.forEach((edge, at) => {
    if (!means.has(edge)) return;
    const cell = Math.floor(at / 6);
    const share = dihedralAngle(domain, cell, at % 6) / (2 * Math.PI);
    means.set(edge, means.get(edge)! + share * valueOf(cell));
  });
  return pieces.map(({ edge }) => means.get(edge)!);
}

/**
 * The place of an admittance that belongs to `spanOf` a piece's length. The mesh holds only a share
 * of a wire in a magnetic mirror, and with it that share of its current.
 */
function placeOn(
  domain: Domain,
  pieces: readonly Piece[],
  kind: WirePlace["kind"],
  spanOf: (piece: Piece) => number,
): WirePlace {
  const shares = meansRound(domain, pieces, () => 1);
  return {
    kind,
    edges: Uint32Array.from(pieces, ({ edge }) => edge),
    weights: Float64Array.from(pieces, (one, k) => shares[k] * spanOf(one) / one.length),
  };
}

/** For the admittance of a unit length. */
export const metalPlace = (domain: Domain, { pieces }: Wire) =>
  placeOn(domain, pieces, "metal", () => 1);

/**
 * Each connected part of the wire has the admittance, from end to end. One that meets some of the
 * `mirrors` goes on as its images in those.
 */
export function loadPlace(domain: Domain, { pieces }: Wire, mirrors: Axes = []): WirePlace {
  const liesIn = mirrorTest(domain.mesh);
  const wholeLength = (part: Piece[]) => {
    const met = mirrors.filter((axis) => part.flatMap(endsOf).some((end) => liesIn(end, axis)));
    const leaves = (piece: Piece) =>
      met.filter((axis) => !endsOf(piece).every((end) => liesIn(end, axis)));
    return sum(part.map((piece) => piece.length * 2 ** leaves(piece).length));
  };
  const spans = new Map(
    connected(pieces, endsOf).flatMap((part) => {
      const span = wholeLength(part);
      return part.map((piece) => [piece, span]);
    }),
  );
  return placeOn(domain, pieces, "load", (piece) => spans.get(piece)!);
}

/** For each vertex on a wire, the pieces that meet there. */
export type PiecesAt = Map<number, Piece[]>;

export function piecesAtVertices(pieces: readonly Piece[]): PiecesAt {
  const meetings = pieces.flatMap((piece) => endsOf(piece).map((vertex) => ({ vertex, piece })));
  const groups = Map.groupBy(meetings, ({ vertex }) => vertex);
  return new Map(groups.entries().map(([vertex, own]) => [vertex, own.map(({ piece }) => piece)]));
}

/**
 * The pieces as the fewest walks, in each of which every piece starts where the last has ended. A
 * wire without branches is one walk.
 */
export function walksAlong(pieces: readonly Piece[]): Piece[][] {
  const piecesAt = piecesAtVertices(pieces);
  const left = new Set(pieces);
  const leaving = (vertex: number) => piecesAt.get(vertex)!.filter((piece) => left.has(piece));
  const walks: Piece[][] = [];
  const walkFrom = (start: number) => {
    const walk: Piece[] = [];
    for (let at = start, [next] = leaving(at); next; [next] = leaving(at)) {
      left.delete(next);
      walk.push(next.from === at ? next : reversed(next));
      at = walk.at(-1)!.to;
    }
    walks.push(walk);
  };
  for (const vertex of piecesAt.keys()) if (leaving(vertex).length % 2 === 1) walkFrom(vertex);
  for (const piece of left) walkFrom(piece.from);
  return walks;
}

/** The walk along pieces that have two ends and no branch. It leads the way that the first does. */
export function simpleWalk(pieces: readonly Piece[]): Piece[] | undefined {
  const [walk, ...others] = walksAlong(pieces);
  if (others.length > 0 || new Set(pieces.flatMap(endsOf)).size <= pieces.length) return undefined;
  return walk.includes(pieces[0]) ? walk : backwards(walk);
}
