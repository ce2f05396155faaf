/** Triangles inside tetrahedra, from which pictures of a mesh are made. */
import { type Box, longestSide } from "../extent.ts";
import { determinantOf, type Geometry, jacobian, pointIn, tetrahedronCount } from "../mesh.ts";
import { LOCAL_FACES, type Topology } from "../topology.ts";

export interface Piece {
  cell: number;
  /** [3][4] The barycentric coordinates of its corners. */
  corners: readonly (readonly number[])[];
}

export interface Plane {
  axis: number;
  position: number;
}

const VERTICES = [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]];

/** Each face as a piece that looks into its tetrahedron: the first one for which `isOwner` holds. */
export function facePieces(
  { points, tetrahedra }: Geometry,
  { faceCells, cellFaces }: Topology,
  faces: ArrayLike<number>,
  isOwner: (cell: number) => boolean = () => true,
): Piece[] {
  const j = new Float64Array(9);
  return Array.from(faces, (face) => {
    const cell = faceCells[isOwner(faceCells[2 * face]) ? 2 * face : 2 * face + 1];
    const local = cellFaces.subarray(4 * cell, 4 * cell + 4).indexOf(face);
    const corners = LOCAL_FACES[local].map((vertex) => VERTICES[vertex]);
    jacobian(points, tetrahedra, cell, j);
    // In a right-handed tetrahedron, the faces of odd number look inwards as they are listed.
    const looksIn = determinantOf(j) > 0 === (local % 2 === 1);
    return { cell, corners: looksIn ? corners : corners.reverse() };
  });
}

/** Where a plane cuts the tetrahedra. A curved one is cut as if straight, and the cut bends with it. */
export function cutPieces(mesh: Geometry, { axis, position }: Plane): Piece[] {
  const { points, tetrahedra } = mesh;
  const pieces: Piece[] = [];
  const heights = new Float64Array(4);
  const crossing = (low: number, high: number) => {
    const share = heights[low] / (heights[low] - heights[high]);
    const lambda = [0, 0, 0, 0];
    lambda[low] = 1 - share;
    lambda[high] = share;
    return lambda;
  };
  for (let cell = 0; cell < tetrahedronCount(mesh); cell++) {
    let belowCount = 0;
    for (let corner = 0; corner < 4; corner++) {
      heights[corner] = points[3 * tetrahedra[4 * cell + corner] + axis] - position;
      if (heights[corner] < 0) belowCount++;
    }
    if (belowCount === 0 || belowCount === 4) continue;
    const crossings = [];
    for (let low = 0; low < 4; low++) {
      for (let high = 0; high < 4; high++) {
        if (heights[low] < 0 && heights[high] >= 0) crossings.push(crossing(low, high));
      }
    }
    const [a, b, c, d] = crossings;
    pieces.push({ cell, corners: [a, b, c] });
    if (d) pieces.push({ cell, corners: [b, d, c] });
  }
  return pieces;
}

/** A corner this near to a side of a box, as a share of the box, lies on it. */
const ON_SIDE = 1e-6;

/** The part of a convex polygon that is no higher than 0. */
function partBelow(corners: Piece["corners"], heights: number[]): Piece["corners"] {
  return corners.flatMap((corner, k) => {
    const next = (k + 1) % corners.length;
    const kept = heights[k] <= 0 ? [corner] : [];
    if (heights[k] * heights[next] >= 0) return kept;
    const share = heights[k] / (heights[k] - heights[next]);
    return [...kept, corner.map((weight, v) => weight + share * (corners[next][v] - weight))];
  });
}

/** What lies in a box, facing as it did. A curved piece is cut as if straight. */
export function piecesWithin(mesh: Geometry, pieces: readonly Piece[], box: Box): Piece[] {
  const slack = ON_SIDE * longestSide(box);
  const snapped = (height: number) => Math.abs(height) < slack ? 0 : height;
  const isInside = (point: readonly number[]) =>
    point.every((at, axis) => at - box.max[axis] < slack && box.min[axis] - at < slack);
  return pieces.flatMap((piece) => {
    const { cell } = piece;
    const placed = (lambda: readonly number[]) =>
      pointIn(mesh.points, mesh.tetrahedra, cell, lambda);
    let { corners } = piece;
    let points = corners.map(placed);
    if (points.every(isInside)) return piece;
    for (let side = 0; side < 6; side++) {
      const axis = side >> 1;
      const heights = points.map((point) =>
        snapped(side % 2 ? point[axis] - box.max[axis] : box.min[axis] - point[axis])
      );
      if (heights.every((height) => height <= 0)) continue;
      corners = partBelow(corners, heights);
      points = corners.map(placed);
    }
    return corners.slice(2).map((last, k) => ({
      cell,
      corners: [corners[0], corners[k + 1], last],
    }));
  });
}
