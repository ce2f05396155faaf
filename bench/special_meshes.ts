/** Meshes that show what curved cells and local steps cost. */
import { cubeMesh } from "../lib/mesh/cube.ts";
import { curveMesh } from "../lib/mesh/curvature.ts";
import type { Mesh } from "../lib/mesh/mesh.ts";
import { topologyOf } from "../lib/mesh/topology.ts";

/**
 * The unit cube, drawn towards its corner at the origin: x becomes x · |x|^power, in the maximum
 * norm. Its cells keep their shape, and shrink `cells`^power times.
 */
export function gradedCube(cells: number, power: number): Mesh {
  const cube = cubeMesh("regular", cells);
  const points = cube.points.map((coordinate, i) => {
    const first = i - i % 3;
    return coordinate * Math.max(...cube.points.subarray(first, first + 3)) ** power;
  });
  return { ...cube, points };
}

/** The same mesh with every edge bent by a fiftieth of its length. */
export function allCurved(mesh: Mesh): Mesh {
  const { edges } = topologyOf(mesh);
  const bulges = new Float64Array(3 * edges.length / 2);
  for (let edge = 0; 2 * edge < edges.length; edge++) {
    const along = (axis: number) =>
      mesh.points[3 * edges[2 * edge + 1] + axis] - mesh.points[3 * edges[2 * edge] + axis];
    for (let axis = 0; axis < 3; axis++) bulges[3 * edge + axis] = along((axis + 1) % 3) / 50;
  }
  return curveMesh(mesh, bulges).mesh;
}
