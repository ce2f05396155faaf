/**
 * The functions of a face depend on the order of its vertices. So twin faces can share their
 * unknowns only if the vertices are numbered in the same order on both.
 */
import { dot } from "../../linalg/dense.ts";
import { BULGE_NUMBERS } from "../cell_map.ts";
import type { Curvature, Mesh } from "../mesh.ts";
import { LOCAL_EDGES } from "../topology.ts";
import { Classes } from "./classes.ts";
import { cornersOf, positionOf } from "./matching.ts";

/** No translation that a mesh is likely to have is perpendicular to this. */
const SKEW = [1, Math.PI, Math.PI ** 2];

/** `numbers` [vertices] are the new ones. */
function renumberSimplices(simplices: Uint32Array, corners: number, numbers: Uint32Array) {
  const renumbered = simplices.map((vertex) => numbers[vertex]);
  for (let at = 0; at < renumbered.length; at += corners) {
    renumbered.subarray(at, at + corners).sort();
  }
  return renumbered;
}

/** Moves each bulge to the place that its edge has once the cell's corners are sorted anew. */
function renumberBulges({ tetrahedra }: Mesh, curvature: Curvature, numbers: Uint32Array) {
  const bulges = new Float64Array(curvature.bulges.length);
  curvature.cells.forEach((cell, index) => {
    const corners = tetrahedra.subarray(4 * cell, 4 * cell + 4).map((vertex) => numbers[vertex]);
    const sorted = corners.toSorted();
    LOCAL_EDGES.forEach((ends, edge) => {
      const [a, b] = ends.map((end) => sorted.indexOf(corners[end])).sort();
      const moved = LOCAL_EDGES.findIndex(([from, to]) => from === a && to === b);
      const from = BULGE_NUMBERS * index + 3 * edge;
      bulges.set(curvature.bulges.subarray(from, from + 3), BULGE_NUMBERS * index + 3 * moved);
    });
  });
  return { ...curvature, bulges };
}

/** Each corner of a triangle with that of its twin which lies the same way from the centroid. */
function twinCorners(mesh: Mesh, first: Uint32Array, second: Uint32Array): number[][] {
  const [own, others] = [first, second].map((corners) => {
    const positions = Array.from(corners, (vertex) => positionOf(mesh, vertex));
    const [a, b, c] = positions;
    return positions.map((point) => point.map((x, axis) => x - (a[axis] + b[axis] + c[axis]) / 3));
  });
  return own.map((offset, corner) => {
    const misses = others.map((other) => Math.hypot(...other.map((x, axis) => x - offset[axis])));
    return [first[corner], second[misses.indexOf(Math.min(...misses))]];
  });
}

/** The pairs of vertices that twin triangles [pairs × 2] make one. Some come more than once. */
export function twinVertices(mesh: Mesh, twinTriangles: ArrayLike<number> = []): number[][] {
  const pairs: number[][] = [];
  for (let at = 0; at < twinTriangles.length; at += 2) {
    const first = cornersOf(mesh, twinTriangles[at]);
    pairs.push(...twinCorners(mesh, first, cornersOf(mesh, twinTriangles[at + 1])));
  }
  return pairs;
}

/**
 * The same tetrahedra and triangles, with these twins [pairs × 2]. Vertices are sorted by their
 * class, and within one by their height along a fixed direction. A translation changes neither order.
 */
export function withTwins(mesh: Mesh, twinTriangles: Uint32Array): Mesh {
  const byHeight = (a: number, b: number) =>
    dot(SKEW, positionOf(mesh, a)) - dot(SKEW, positionOf(mesh, b));
  const classes = new Classes(mesh.points.length / 3);
  for (const [vertex, twin] of twinVertices(mesh, twinTriangles)) classes.join(vertex, twin);
  const classOf = classes.representatives();
  const order = classOf.map((_, vertex) => vertex)
    .sort((a, b) => classOf[a] - classOf[b] || byHeight(a, b));
  const numbers = new Uint32Array(order.length);
  const points = new Float64Array(mesh.points.length);
  order.forEach((vertex, number) => {
    numbers[vertex] = number;
    points.set(positionOf(mesh, vertex), 3 * number);
  });
  return {
    ...mesh,
    points,
    tetrahedra: renumberSimplices(mesh.tetrahedra, 4, numbers),
    triangles: renumberSimplices(mesh.triangles, 3, numbers),
    curvature: mesh.curvature && renumberBulges(mesh, mesh.curvature, numbers),
    curves: mesh.curves?.map((curve) => ({ ...curve, lines: curve.lines.map((v) => numbers[v]) })),
    twinTriangles,
  };
}
