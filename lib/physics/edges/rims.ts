/** The free edges of conducting sheets, cut into straight stretches with like surroundings. */
import { remembered } from "../../base/remembered.ts";
import type { Domain } from "../../fem/domain.ts";
import { conductorFaces } from "../../fem/face_kinds.ts";
import {
  facesAtVertices,
  vertexPoint,
  verticesOfEdge,
  verticesOfFace,
} from "../../fem/simplices.ts";
import { dot } from "../../linalg/dense.ts";
import { across, cross, minus, moved, norm, unit } from "../../linalg/vector3.ts";
import type { Vector3 } from "../../mesh/mesh.ts";
import { buildPointTree, visitLeaves } from "../../mesh/point_tree.ts";

/** A stretch has one pair of factors, so it must be short beside a wavelength. */
const MOST_PIECES = 8;
/** Another rim counts up to so many of a piece's lengths, and up to this slope from its plane. */
const NEAR = { lengths: 10, slope: 0.2 };
/** In a stretch, the least cosine between directions, and the most change of length / distance. */
const ALIKE = { cosine: 1 - 1e-8, nearness: 0.1 };

/** One edge of the mesh. */
export interface RimPiece {
  edge: number;
  /** [2] Its vertices. */
  ends: number[];
  length: number;
  middle: Vector3;
  /** Unit vectors along it, away from the sheet in its plane, and normal to that. */
  axes: [Vector3, Vector3, Vector3];
  /** One over the distance to the next rim across the sheet, and across the gap. */
  nearness: [behind: number, ahead: number];
}

export const coordinatesAt = ({ middle, axes }: RimPiece, point: Vector3) =>
  axes.map((axis) => dot(axis, minus(point, middle)));

export class Rims {
  /** The conducting faces, and the pieces, at each vertex. */
  readonly facesAt: Map<number, number[]>;
  readonly piecesAt = new Map<number, RimPiece[]>();
  readonly #pieces: RimPiece[];

  constructor(readonly domain: Domain, edges: readonly number[]) {
    this.facesAt = facesAtVertices(domain, conductorFaces(domain));
    this.#pieces = edges.map((edge) => this.#pieceOf(edge));
    const middles = buildPointTree(Float64Array.from(this.#pieces.flatMap(({ middle }) => middle)));
    for (const piece of this.#pieces) {
      for (const end of piece.ends) remembered(this.piecesAt, end, () => []).push(piece);
      const box = [-1, 1]
        .flatMap((side) => piece.middle.map((x) => x + side * NEAR.lengths * piece.length));
      visitLeaves(middles, box, (leaf) => leaf.forEach((k) => this.#sight(piece, this.#pieces[k])));
    }
  }

  *stretches(): Generator<RimPiece[]> {
    const left = new Set(this.#pieces);
    for (const first of left) {
      const stretch = [first];
      left.delete(first);
      for (const { ends } of stretch) {
        for (const next of ends.flatMap((end) => this.piecesAt.get(end)!)) {
          const fits = stretch.length < MOST_PIECES && isAlike(first, next);
          if (fits && left.delete(next)) stretch.push(next);
        }
      }
      yield stretch;
    }
  }

  #pieceOf(edge: number): RimPiece {
    const { domain } = this;
    const ends = [...verticesOfEdge(domain, edge)];
    const inner = this.facesAt.get(ends[0])!.map((face) => verticesOfFace(domain, face))
      .find((corners) => corners.includes(ends[1]))!.find((corner) => !ends.includes(corner))!;
    const [from, to, inside] = [...ends, inner].map((vertex) => vertexPoint(domain, vertex));
    const way = minus(to, from);
    const along = unit(way);
    const outward = unit(across(minus(from, inside), along));
    return {
      edge,
      ends,
      length: norm(way),
      middle: moved(from, 1 / 2, way),
      axes: [along, outward, cross(along, outward)],
      nearness: [0, 0],
    };
  }

  /** Notes the other piece, if it lies straight behind or ahead of this one's middle. */
  #sight(piece: RimPiece, other: RimPiece): void {
    const [a, b] = other.ends.map((end) => coordinatesAt(piece, vertexPoint(this.domain, end)));
    if (other === piece || a[0] * b[0] > 0) return;
    const [, ahead, above] = moved(a, a[0] / (a[0] - b[0]), minus(b, a));
    const distance = Math.abs(ahead);
    if (distance < NEAR.lengths * piece.length && Math.abs(above) < NEAR.slope * distance) {
      const side = Number(ahead > 0);
      piece.nearness[side] = Math.max(piece.nearness[side], 1 / distance);
    }
  }
}

function isAlike(a: RimPiece, b: RimPiece): boolean {
  return Math.abs(dot(a.axes[0], b.axes[0])) > ALIKE.cosine &&
    dot(a.axes[1], b.axes[1]) > ALIKE.cosine &&
    a.nearness.every((own, side) => Math.abs(own - b.nearness[side]) * a.length < ALIKE.nearness);
}
