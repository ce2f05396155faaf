import { barycentricGradients, jacobian } from "../mesh/mesh.ts";
import type { Domain, Material } from "./domain.ts";
import { meanValue } from "./tensor.ts";

/** A face, seen from the first of its tetrahedra. */
export interface FaceView {
  cell: number;
  /** The cell's local number for the face, which is that of the vertex opposite. */
  local: number;
  area: number;
  /** The parts along the face of ∇λ1, ∇λ2, ∇λ3: they turn a reference value into its trace. */
  tangents: Float64Array;
}

export function viewFace({ mesh, topology }: Domain, face: number): FaceView {
  const cell = topology.faceCells[2 * face];
  const local = topology.cellFaces.indexOf(face, 4 * cell) - 4 * cell;
  const j = new Float64Array(9);
  const g = new Float64Array(9);
  const determinant = jacobian(mesh.points, mesh.tetrahedra, cell, j);
  barycentricGradients(j, determinant, g);
  const normal = [0, 1, 2].map((axis) =>
    local === 0 ? g[axis] + g[3 + axis] + g[6 + axis] : g[3 * local - 3 + axis]
  );
  const length = Math.hypot(...normal);
  const tangents = g.map((value, i) => {
    const at = i - i % 3;
    const along = g[at] * normal[0] + g[at + 1] * normal[1] + g[at + 2] * normal[2];
    return value - along * normal[i % 3] / length ** 2;
  });
  return { cell, local, area: Math.abs(determinant) * length / 2, tangents };
}

/** A rule's point on a triangle, as a point of the tetrahedron that has it for face `local`. */
export function onFace(local: number, point: readonly number[]): number[] {
  return point.toSpliced(local, 0, 0);
}

/** √(ε/μ), which makes the absorbing condition exact for a wave at normal incidence. */
export function admittance({ epsilon, mu }: Material): number {
  return Math.sqrt(meanValue(epsilon) / meanValue(mu));
}
