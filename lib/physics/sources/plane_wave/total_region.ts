/** Chooses the cells in which the unknowns hold the total field. */
import type { Domain } from "../../../fem/domain.ts";
import { boundingBox } from "../../../mesh/extent.ts";
import { acrossTwins, type OpenSpace } from "../../open_space/open_space.ts";

/** The axes, and the diagonals of a cube's faces and of the cube itself. */
const HULL_NORMALS = [-1, 0, 1]
  .flatMap((x) => [-1, 0, 1].flatMap((y) => [-1, 0, 1].map((z) => [x, y, z])))
  .filter((normal) => normal.find(Boolean) === 1);
/** A vertex on a side of the hull is in it, to within this share of the hull's width. */
const ROUNDING = 1e-9;

/** [vertices] 1 within a convex hull of 26 sides round the marked vertices. */
function withinHull(points: Float64Array, isMarked: Uint8Array): Uint8Array {
  const isWithin = new Uint8Array(isMarked.length).fill(1);
  const heights = new Float64Array(isMarked.length);
  for (const [x, y, z] of HULL_NORMALS) {
    let low = Infinity;
    let high = -Infinity;
    for (let v = 0; v < heights.length; v++) {
      heights[v] = x * points[3 * v] + y * points[3 * v + 1] + z * points[3 * v + 2];
      if (!isMarked[v]) continue;
      low = Math.min(low, heights[v]);
      high = Math.max(high, heights[v]);
    }
    const slack = ROUNDING * (high - low);
    heights.forEach((height, v) => {
      if (height < low - slack || height > high + slack) isWithin[v] = 0;
    });
  }
  return isWithin;
}

/** [vertices] Those in the middle third of the mesh, or else the one that is nearest to it. */
function middleVertices(points: Float64Array, { isOpen }: OpenSpace): Uint8Array {
  const { min, max } = boundingBox(points);
  const offsets = Float64Array.from(isOpen, (open, vertex) => {
    const shares = min.map((low, axis) => (points[3 * vertex + axis] - low) / (max[axis] - low));
    return open ? Infinity : Math.max(...shares.map((share) => Math.abs(share - 1 / 2)));
  });
  const reach = Math.max(1 / 6, offsets.reduce((a, b) => Math.min(a, b)));
  return isOpen.map((open, vertex) => Number(!open && offsets[vertex] <= reach + ROUNDING));
}

/**
 * [tetrahedra] The cells that touch a body, and those within the bodies' hull: in a shadow or a
 * cavity the field should not be the small difference of two large ones. The region is no larger,
 * since what the mesh does to the wave inside it leaks out. A mesh with no body gets one in its
 * middle, which shows that leakage. `isOnBody` is [vertices].
 */
export function totalRegion(domain: Domain, open: OpenSpace, isOnBody: Uint8Array): Uint8Array {
  const { points, tetrahedra } = domain.mesh;
  const isCore = acrossTwins(
    domain,
    isOnBody.includes(1) ? isOnBody : middleVertices(points, open),
  );
  const isInHull = withinHull(points, isCore);
  return open.isInLayer.map((isInLayer, cell) => {
    const corners = tetrahedra.subarray(4 * cell, 4 * cell + 4);
    const touchesBody = corners.some((vertex) => isCore[vertex]);
    return Number(!isInLayer && (touchesBody || corners.every((vertex) => isInHull[vertex])));
  });
}
