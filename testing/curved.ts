/** Curved meshes whose true shape is known. */
import { curveMesh } from "../lib/mesh/curvature.ts";
import type { Mesh } from "../lib/mesh/mesh.ts";
import { topologyOf } from "../lib/mesh/topology.ts";

type Bend = (position: number[]) => number[];

/** A mesh's image under a map, with quadratic cells. It is exact if the map is quadratic. */
export function bentMesh(mesh: Mesh, bend: Bend): Mesh {
  const { edges } = topologyOf(mesh);
  const vertex = (v: number) => [...mesh.points.subarray(3 * v, 3 * v + 3)];
  const points = new Float64Array(mesh.points.length);
  for (let v = 0; 3 * v < points.length; v++) points.set(bend(vertex(v)), 3 * v);
  const bulges = new Float64Array(3 * edges.length / 2);
  for (let edge = 0; 2 * edge < edges.length; edge++) {
    const [a, b] = edges.subarray(2 * edge, 2 * edge + 2);
    const middle = bend(vertex(a).map((x, axis) => (x + vertex(b)[axis]) / 2));
    const bulge = middle.map((x, axis) => x - (points[3 * a + axis] + points[3 * b + axis]) / 2);
    if (Math.hypot(...bulge) > 1e-14) bulges.set(bulge, 3 * edge);
  }
  return curveMesh({ ...mesh, points }, bulges).mesh;
}

/** Leaves x ≤ 1/2 alone and bends the rest, so that a unit cube has cells of both kinds. */
export const bendHalf: Bend = ([x, y, z]) => {
  const past = Math.max(0, x - 0.5);
  return [x + 0.6 * past * y * (1 - z), y + 0.5 * past * past, z + 0.4 * past * y];
};

/** A quadratic map with the Jacobian determinant 1 + x/2. It takes the unit cube to a volume of 5/4. */
export const bendAll: Bend = ([x, y, z]) => [x, y + 0.3 * x * x, z * (1 + x / 2) + 0.2 * y * y];
