/** Finds the translation between two sets of triangles, and the twin of each triangle. */
import { boundingBox } from "../extent.ts";
import { distance, triangleArea } from "../measure.ts";
import { type Mesh, pointIn, type Vector3 } from "../mesh.ts";

/** Twin vertices may miss each other by this share of the shortest edge of the triangles. */
const MISS = 1e-3;
/** Two coordinates that differ by this share of a surface's size are the same. */
const ROUNDING = 1e-9;
/** Two meshes of one curved outline have centroids within this share of its size. */
const FACETING = 1e-2;
const CENTROID = [1 / 3, 1 / 3, 1 / 3];

export function cornersOf({ triangles }: Mesh, triangle: number): Uint32Array {
  return triangles.subarray(3 * triangle, 3 * triangle + 3);
}

export function positionOf({ points }: Pick<Mesh, "points">, vertex: number): Vector3 {
  return [points[3 * vertex], points[3 * vertex + 1], points[3 * vertex + 2]];
}

function verticesOf(mesh: Mesh, triangles: Uint32Array): number[] {
  return [...new Set([...triangles].flatMap((triangle) => [...cornersOf(mesh, triangle)]))];
}

/** What two meshes of one surface have in common. */
export function outlineOf(mesh: Mesh, triangles: Uint32Array) {
  const positions = verticesOf(mesh, triangles).flatMap((vertex) => positionOf(mesh, vertex));
  const { min, max } = boundingBox(Float64Array.from(positions));
  const moment = [0, 0, 0];
  let area = 0;
  for (const triangle of triangles) {
    const own = triangleArea(mesh.points, mesh.triangles, triangle);
    area += own;
    pointIn(mesh.points, mesh.triangles, triangle, CENTROID).forEach((x, axis) => {
      moment[axis] += own * x;
    });
  }
  const size = Math.hypot(...max.map((high, axis) => high - min[axis]));
  return { min, max, size, area, centroid: moment.map((part) => part / area) };
}

/** The translation from one set of triangles to the other, also if they are meshed differently. */
export function shiftBetween(mesh: Mesh, from: Uint32Array, to: Uint32Array): Vector3 {
  const first = outlineOf(mesh, from);
  const second = outlineOf(mesh, to);
  const [x, y, z] = [0, 1, 2].map((axis) => {
    const ofLows = second.min[axis] - first.min[axis];
    const ofHighs = second.max[axis] - first.max[axis];
    if (Math.abs(ofLows - ofHighs) > ROUNDING * first.size) {
      const ofCentroids = second.centroid[axis] - first.centroid[axis];
      return Math.abs(ofCentroids) < FACETING * first.size ? 0 : ofCentroids;
    }
    return Math.abs(ofLows) < ROUNDING * first.size ? 0 : ofLows;
  });
  return [x, y, z];
}

function shortestEdge(mesh: Mesh, triangles: Uint32Array): number {
  let shortest = Infinity;
  for (const triangle of triangles) {
    const [a, b, c] = cornersOf(mesh, triangle);
    for (const [from, to] of [[a, b], [a, c], [b, c]]) {
      shortest = Math.min(shortest, distance(mesh.points, from, to));
    }
  }
  return shortest;
}

/** Returns a function that gives the one of some vertices that lies at a point, if any does. */
function vertexFinder(mesh: Mesh, vertices: number[], tolerance: number) {
  // In a grid of this width, the surroundings of a point meet at most two cubes along each axis.
  const cubeOf = (x: number) => Math.floor(x / (2 * tolerance));
  const grid = Map.groupBy(vertices, (vertex) => String(positionOf(mesh, vertex).map(cubeOf)));
  return (point: readonly number[]): number | undefined => {
    const [xs, ys, zs] = point.map((x) => [cubeOf(x - tolerance), cubeOf(x + tolerance)]);
    const near = xs.flatMap((x) => ys.flatMap((y) => zs.map((z) => grid.get(`${x},${y},${z}`))));
    return near.flatMap((found) => found ?? []).find((vertex) =>
      positionOf(mesh, vertex).every((x, axis) => Math.abs(x - point[axis]) <= tolerance)
    );
  };
}

/** For each triangle of `from`, the one of `to` that it is translated onto, or undefined. */
export function matchTriangles(
  mesh: Mesh,
  from: Uint32Array,
  to: Uint32Array,
): (number | undefined)[] {
  // If they match, their centroids differ by the translation itself.
  const [start, end] = [from, to].map((triangles) => outlineOf(mesh, triangles).centroid);
  const shift = from.length === to.length
    ? end.map((x, axis) => x - start[axis])
    : shiftBetween(mesh, from, to);
  const vertexAt = vertexFinder(mesh, verticesOf(mesh, to), MISS * shortestEdge(mesh, from));
  const twinOf = new Map(
    verticesOf(mesh, from).map((vertex) => {
      return [vertex, vertexAt(positionOf(mesh, vertex).map((x, axis) => x + shift[axis])) ?? -1];
    }),
  );
  const triangleWith = new Map([...to].map((one) => [String(cornersOf(mesh, one)), one]));
  return Array.from(from, (triangle) => {
    const corners = Int32Array.from(cornersOf(mesh, triangle), (vertex) => twinOf.get(vertex)!);
    return triangleWith.get(String(corners.sort()));
  });
}
