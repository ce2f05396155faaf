/** How the pieces of all wires meet each other and the faces. */
import type { Domain } from "../../fem/domain.ts";
import { viewFace } from "../../fem/face.ts";
import { CONDUCTS, type FaceKind, facesWhere, kindOfFace } from "../../fem/face_kinds.ts";
import { facesAtVertices, vertexPoint } from "../../fem/simplices.ts";
import { connected } from "../../linalg/connected.ts";
import { dot } from "../../linalg/dense.ts";
import { minus, moved, times, unit } from "../../linalg/vector3.ts";
import type { Vector3 } from "../../mesh/mesh.ts";
import {
  endsOf,
  otherEnd,
  type Piece,
  type PiecesAt,
  piecesAtVertices,
  walksAlong,
} from "./wire.ts";

/** Below this sine a piece lies along a face. */
const GRAZING = 1e-3;

/** An end of a wire on a face. */
export interface Foot {
  /** The other end of its piece. */
  inner: number;
  /** The direction in which the wire goes on: as its image, or straight into a sheet's rim. */
  onwards: Vector3;
  /** Of the face that makes the image. */
  normal?: Vector3;
}

export class Wiring {
  /**
   * The connected wires. A conductor parts those that meet on it, since it takes up their currents.
   * Their pieces are turned so that a current flows on through each joint.
   */
  readonly parts: Piece[][];
  readonly piecesAt: PiecesAt;
  readonly #facesAt: Map<number, number[]>;

  /** No two of the pieces have the same edge. */
  constructor(private readonly domain: Domain, pieces: readonly Piece[]) {
    this.#facesAt = facesAtVertices(domain, facesWhere(domain, (kind) => kind !== "interior"));
    const jointsOf = (piece: Piece) => endsOf(piece).filter((v) => !this.conductorsAt(v).length);
    this.parts = connected(walksAlong(pieces).flat(), jointsOf);
    this.piecesAt = piecesAtVertices(this.parts.flat());
  }

  /** By vertex. Where a wire passes through a sheet, the parts on both sides have one. */
  feetOf(part: readonly Piece[]): Map<number, Foot> {
    const feet = new Map<number, Foot>();
    for (const [vertex, own] of piecesAtVertices(part)) {
      const foot = own.length === 1 && this.#footAt(vertex, otherEnd(own[0], vertex));
      if (foot) feet.set(vertex, foot);
    }
    return feet;
  }

  /** The walls, sheets and ports at any vertex of the mesh. */
  facesAt(vertex: number, holds: (kind: FaceKind) => boolean = () => true): number[] {
    return this.#facesAt.get(vertex)?.filter((face) => holds(kindOfFace(this.domain, face))) ?? [];
  }

  conductorsAt(vertex: number): number[] {
    return this.facesAt(vertex, (kind) => CONDUCTS[kind]);
  }

  /** Whether a wire ends there in space. */
  isTip(vertex: number): boolean {
    const own = this.piecesAt.get(vertex)!;
    return own.length === 1 && !this.feetOf(own).has(vertex);
  }

  #footAt(vertex: number, inner: number): Foot | undefined {
    const { domain } = this;
    const along = unit(minus(vertexPoint(domain, vertex), vertexPoint(domain, inner)));
    const sineAt = (normal: Vector3) => Math.abs(dot(normal, along));
    const [normal] = this.facesAt(vertex).map((face) => viewFace(domain, face).normal)
      .filter((one) => sineAt(one) > GRAZING).sort((a, b) => sineAt(b) - sineAt(a));
    if (normal) {
      return { inner, normal, onwards: moved(times(-1, along), 2 * dot(normal, along), normal) };
    }
    const isOnSheet = this.facesAt(vertex, (kind) => kind !== "pmc").length > 0;
    return isOnSheet ? { inner, onwards: along } : undefined;
  }
}

/** For each vertex that the pieces join to a start, how far it is along them. */
export function distancesAlong(piecesAt: PiecesAt, start: number, most = Infinity) {
  const distances = new Map([[start, 0]]);
  // The list grows on the way.
  const waiting = [start];
  for (const vertex of waiting) {
    for (const piece of piecesAt.get(vertex) ?? []) {
      const [next, distance] = [otherEnd(piece, vertex), distances.get(vertex)! + piece.length];
      if (distance >= (distances.get(next) ?? most)) continue;
      distances.set(next, distance);
      waiting.push(next);
    }
  }
  return distances;
}
