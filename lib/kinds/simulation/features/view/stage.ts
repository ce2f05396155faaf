/** Turns a mesh's faces and points into the shapes of a scene. */
import { formatQuantity, type Scales } from "../../../../case/units.ts";
import { faceCentre } from "../../../../fem/simplices.ts";
import { moved, times } from "../../../../linalg/vector3.ts";
import { facePieces, type Piece, piecesWithin } from "../../../../mesh/drawing/pieces.ts";
import {
  joinPieces,
  outlined,
  type Surface,
  thinned,
  unfolded,
} from "../../../../mesh/drawing/surface.ts";
import { boundingBox, type Box, longestSide } from "../../../../mesh/extent.ts";
import { type Geometry, isCurved, type Vector3 } from "../../../../mesh/mesh.ts";
import { type Axes, IN_MIRROR } from "../../../../mesh/mirrors.ts";
import type { Topology } from "../../../../mesh/topology.ts";
import { type Part, type Scene, SCENE_SIZE, type Shape } from "../../../../results/scene.ts";

/** The points of all parts together. Each part has a share by its faces, and at least the least. */
const POINTS = { all: 40000, least: 2000 };
const CURVED_DIVISIONS = 3;

export interface Solid {
  mesh: Geometry;
  topology: Topology;
}

/** A part that is given by faces. `isOwner` says which side of an inner face it belongs to. */
export interface FacePart extends Pick<Part, "label" | "role"> {
  solid: Solid;
  faces: ArrayLike<number>;
  isOwner?(cell: number): boolean;
  /** Written at its middle. */
  pin?: string;
}

export const NO_SHAPE: Shape = { points: [], triangles: [], lines: [] };

/** The faces between the tetrahedra for which `isInside` holds and all else. */
export function skinOf({ faceCells }: Topology, isInside: (cell: number) => boolean): number[] {
  const holds = (cell: number) => cell >= 0 && isInside(cell);
  const faces = [];
  for (let face = 0; 2 * face < faceCells.length; face++) {
    if (holds(faceCells[2 * face]) !== holds(faceCells[2 * face + 1])) faces.push(face);
  }
  return faces;
}

/** It shows what lies in its box, and cuts faces off there. A mesh gets its images in the `mirrors`. */
export class Stage {
  constructor(
    readonly box: Box,
    private readonly scales: Pick<Scales, "si" | "length">,
    readonly mirrors: Axes = [],
  ) {}

  /** In the scene's coordinates. */
  place(point: Vector3): [number, number, number] {
    const { min, max } = this.box;
    const factor = SCENE_SIZE / longestSide(this.box);
    const [x, y, z] = point.map((at, axis) => (at - (min[axis] + max[axis]) / 2) * factor);
    return [Math.round(x), Math.round(y), Math.round(z)];
  }

  /** A length of the mesh, for a reader. */
  showLength(length: number, digits?: number): string {
    const isZero = Math.abs(length) < longestSide(this.box) / SCENE_SIZE;
    return isZero
      ? "0"
      : formatQuantity(length * this.scales.length, "length", this.scales.si, digits);
  }

  shapeOf({ points, triangles, lines }: Pick<Surface, "points" | "triangles" | "lines">): Shape {
    return { points: points.flatMap((point) => this.place(point)), triangles, lines };
  }

  /** `ends` has two points for each line. */
  linesOf(ends: Vector3[]): Shape {
    return this.shapeOf({ points: ends, triangles: [], lines: [...ends.keys()] });
  }

  /** The same for lines of the mesh. */
  meshLinesOf(ends: Vector3[]): Shape {
    const own = { points: ends, triangles: [], lines: [...ends.keys()] };
    return this.shapeOf(unfolded(own, this.box, this.mirrors));
  }

  #liesInMirror(solid: Solid, face: number): boolean {
    const slack = IN_MIRROR * longestSide(this.box);
    return this.mirrors.some((axis) => Math.abs(faceCentre(solid, face)[axis]) <= slack);
  }

  drawFaces(parts: readonly FacePart[]): Part[] {
    const shown = parts.map((part) => {
      const { solid, isOwner } = part;
      const { mesh, topology } = solid;
      // A body goes on as its image.
      const faces = Array.from(part.faces).filter((face) =>
        !isOwner || !this.#liesInMirror(solid, face)
      );
      return {
        part,
        pieces: piecesWithin(mesh, facePieces(mesh, topology, faces, isOwner), this.box),
      };
    }).filter(({ pieces }) => pieces.length > 0);
    const total = shown.reduce((sum, { pieces }) => sum + pieces.length, 0);
    return shown.map(({ part, pieces }) =>
      this.#draw(part, pieces, Math.max(POINTS.least, POINTS.all * pieces.length / total))
    );
  }

  /** A scene without a field. */
  scene(parts: Part[]): Scene {
    const { min, max } = this.box;
    const side = (axis: number) => `${"xyz"[axis]}: ${this.showLength(max[axis] - min[axis], 3)}`;
    const sides: Scene["sides"] = [side(0), side(1), side(2)];
    return { format: 1, reach: this.place(max), sides, parts, slices: [], films: [] };
  }

  #draw(
    { label, role, solid, faces, isOwner, pin }: FacePart,
    pieces: Piece[],
    budget: number,
  ): Part {
    const { mesh, topology } = solid;
    // A surface has about half as many points as triangles.
    const affordable = Math.max(
      1,
      Math.floor(Math.sqrt(2 * budget / pieces.length / 2 ** this.mirrors.length)),
    );
    const isBent = pieces.some(({ cell }) => isCurved(mesh, cell));
    const divisions = isBent ? Math.min(CURVED_DIVISIONS, affordable) : 1;
    const own = joinPieces(mesh, this.box, pieces, () => divisions);
    const whole = outlined(unfolded(own, this.box, this.mirrors));
    const isOuter = (face: number) =>
      topology.faceCells[2 * face + 1] < 0 && !this.#liesInMirror(solid, face);
    const pinned = role === "limit" ? own : whole;
    return {
      label,
      role,
      ...this.shapeOf(thinned(whole, this.box, budget)),
      isWall: !isOwner && Array.from(faces).every(isOuter),
      pins: pin === undefined ? [] : [{ at: this.place(middleOf(pinned.points)), text: pin }],
    };
  }
}

export const boxAround = (points: readonly Vector3[]) =>
  boundingBox(Float64Array.from(points.flat()));

/** The middle of the points' bounding box. */
export function middleOf(points: readonly Vector3[]): Vector3 {
  const { min, max } = boxAround(points);
  return times(1 / 2, moved(min, 1, max));
}
