import {
  barycentricGradients,
  jacobian,
  type Mesh,
  tetrahedronCount,
  type Vector3,
} from "./mesh.ts";

/** A point of a tetrahedron, in barycentric coordinates. */
export interface Location {
  cell: number;
  lambda: number[];
}

/** How far outside a tetrahedron, relative to its size, a point still counts as on it. */
const SLACK = 1e-9;

/**
 * For each point, the tetrahedra that hold it: several on a face, an edge or a vertex, and none
 * outside the mesh. One pass over the mesh serves all the points.
 */
export function locatePoints(mesh: Mesh, targets: readonly Vector3[]): Location[][] {
  const { points, tetrahedra } = mesh;
  const found = targets.map((): Location[] => []);
  const low = new Float64Array(3);
  const high = new Float64Array(3);
  const j = new Float64Array(9);
  const gradients = new Float64Array(9);
  const barycentric = (cell: number, target: Vector3) => {
    barycentricGradients(j, jacobian(points, tetrahedra, cell, j), gradients);
    const [x, y, z] = target.map((value, axis) => value - points[3 * tetrahedra[4 * cell] + axis]);
    const rest = [0, 3, 6].map((i) =>
      gradients[i] * x + gradients[i + 1] * y + gradients[i + 2] * z
    );
    return [1 - rest[0] - rest[1] - rest[2], ...rest];
  };
  for (let cell = 0; cell < tetrahedronCount(mesh); cell++) {
    for (let axis = 0; axis < 3; axis++) {
      let least = Infinity;
      let most = -Infinity;
      for (let at = 4 * cell; at < 4 * cell + 4; at++) {
        least = Math.min(least, points[3 * tetrahedra[at] + axis]);
        most = Math.max(most, points[3 * tetrahedra[at] + axis]);
      }
      low[axis] = least - 4 * SLACK * (most - least);
      high[axis] = most + 4 * SLACK * (most - least);
    }
    for (let i = 0; i < targets.length; i++) {
      const p = targets[i];
      if (p[0] < low[0] || p[0] > high[0] || p[1] < low[1] || p[1] > high[1]) continue;
      if (p[2] < low[2] || p[2] > high[2]) continue;
      const lambda = barycentric(cell, p);
      if (lambda.every((value) => value >= -SLACK)) found[i].push({ cell, lambda });
    }
  }
  return found;
}
