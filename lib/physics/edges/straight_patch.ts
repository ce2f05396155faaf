/**
 * The tetrahedra that touch a stretch of rim, in its own coordinates. They are moved so that the sheet
 * is the half plane z = 0, y ≤ 0, even where it bends a little.
 */
import { remembered } from "../../base/remembered.ts";
import { vertexPoint, verticesOfCell, verticesOfFace } from "../../fem/simplices.ts";
import { dot, sum } from "../../linalg/dense.ts";
import { cross, minus, unit } from "../../linalg/vector3.ts";
import { jacobian } from "../../mesh/mesh.ts";
import { LOCAL_EDGES } from "../../mesh/topology.ts";
import { coordinatesAt, type RimPiece, type Rims } from "./rims.ts";

/** The cosine of the greatest bend that is straightened. A sharper one is a corner. */
const GENTLE = Math.cos(0.7);
/** A coordinate below this share of a piece's length is zero. */
const ROUNDING = 1e-3;
/** A cell that straightening leaves less than this share of its volume is left out. */
const CRUSHED = 0.2;

export interface PatchCell {
  cell: number;
  /** [4][3] */
  corners: number[][];
  /** How much of its error is the stretch's to mend, and not that of the next one along the rim. */
  share: number;
  /** Whether one of its edges is on the rim. */
  holdsRim: boolean;
}

export interface Patch {
  cells: PatchCell[];
  /** Those in the half plane. */
  faces: number[];
  /** As a piece has it, but no other rim passes through a cell. */
  nearness: number[];
}

export const isOnRim = ([, y, z]: readonly number[]) => y === 0 && z === 0;

/** Gives a function for a vertex's coordinates. */
function straightened({ domain, piecesAt, facesAt }: Rims, stretch: RimPiece[]) {
  const [first] = stretch;
  const pointOf = (vertex: number) => vertexPoint(domain, vertex);
  const places = new Map<number, number[]>();
  const placeOf = (vertex: number) =>
    remembered(places, vertex, () =>
      coordinatesAt(first, pointOf(vertex))
        .map((x, axis) => axis > 0 && Math.abs(x) < ROUNDING * first.length ? 0 : x));
  for (const [from, end] of stretch.flatMap(({ ends }) => [ends, ends.toReversed()])) {
    const wayTo = (vertex: number) => unit(minus(pointOf(vertex), pointOf(end)));
    placeOf(end).fill(0, 1);
    for (const next of piecesAt.get(end)!.flatMap(({ ends }) => ends)) {
      if (next !== end && -dot(wayTo(from), wayTo(next)) > GENTLE) placeOf(next).fill(0, 1);
    }
    for (const face of facesAt.get(end)!) {
      const others = [...verticesOfFace(domain, face)].filter((vertex) => vertex !== end);
      const normal = unit(cross(wayTo(others[0]), wayTo(others[1])));
      if (Math.abs(dot(normal, first.axes[2])) < GENTLE) continue;
      for (const vertex of others) placeOf(vertex)[2] = 0;
    }
  }
  return placeOf;
}

/** The least and the greatest y at which a cell meets the sheet's plane. */
function spanInPlane(corners: number[][]): number[] {
  const crossings = LOCAL_EDGES.flatMap(([i, j]) => {
    const [[, y0, z0], [, y1, z1]] = [corners[i], corners[j]];
    return z0 * z1 < 0 ? y0 + (y1 - y0) * z0 / (z0 - z1) : [];
  });
  const all = [...crossings, ...corners.flatMap(([, y, z]) => z === 0 ? y : [])];
  return [Math.min(...all), Math.max(...all)];
}

/** Beyond a corner, the half plane or its edge may pass through a cell. */
function isCut(corners: number[][]): boolean {
  const [least, most] = spanInPlane(corners);
  const straddles = corners.some(([, , z]) => z > 0) && corners.some(([, , z]) => z < 0);
  return least < 0 && (straddles || most > 0);
}

export function patchRound(
  rims: Rims,
  stretch: RimPiece[],
  cellsAt: (vertex: number) => number[],
): Patch {
  const { domain, piecesAt } = rims;
  const { mesh, topology: { cellEdges, cellFaces } } = domain;
  const placeOf = straightened(rims, stretch);
  const ends = stretch.flatMap(({ ends }) => ends);
  const j = new Float64Array(9);
  const cells = [...new Set([...new Set(ends)].flatMap(cellsAt))].flatMap((cell) => {
    const vertices = [...verticesOfCell(domain, cell)];
    const corners = vertices.map(placeOf);
    const [a, b, c] = corners.slice(1).map((corner) => minus(corner, corners[0]));
    const kept = dot(a, cross(b, c)) / jacobian(mesh.points, mesh.tetrahedra, cell, j);
    if (kept < CRUSHED || isCut(corners)) return [];
    const holdsRim = corners.filter(isOnRim).length > 1;
    const edges = cellEdges.subarray(6 * cell, 6 * cell + 6);
    const share = holdsRim
      ? Number(stretch.some(({ edge }) => edges.includes(edge)))
      : sum(ends.map((end) => vertices.includes(end) ? 1 / piecesAt.get(end)!.length : 0));
    return { cell, corners, share, holdsRim };
  });
  const isOnSheet = (vertex: number) => placeOf(vertex)[2] === 0 && placeOf(vertex)[1] <= 0;
  const faces = [
    ...new Set(cells.flatMap(({ cell }) => [...cellFaces.subarray(4 * cell, 4 * cell + 4)])),
  ]
    .filter((face) => verticesOfFace(domain, face).every(isOnSheet));
  const spans = cells.map(({ corners }) => spanInPlane(corners));
  const nearness = [0, 1].map((side) =>
    Math.min(
      sum(stretch.map((piece) => piece.nearness[side])) / stretch.length,
      ...spans.map((span) => 1 / Math.abs(span[side])),
    )
  );
  return { cells, faces, nearness };
}
