import { CellMap } from "../mesh/cell_map.ts";
import { outwardGradient } from "../mesh/measure.ts";
import { barycentricGradients, type Vector3 } from "../mesh/mesh.ts";
import { onFace, ownerOf } from "../mesh/topology.ts";
import type { Domain, Material } from "./domain.ts";
import { FACE_CENTRE } from "./simplices.ts";
import { meanValue } from "./tensor.ts";

/** A face at one of its points, seen from the first of its tetrahedra. */
export interface FaceView {
  cell: number;
  /** The cell's local number for the face, which is that of the vertex opposite. */
  local: number;
  /** If the cell is straight, only `position` depends on the point. */
  isCurved: boolean;
  position: Vector3;
  /** Of unit length, out of the cell. */
  normal: Vector3;
  /** What a rule's weight at the point is multiplied by. For a flat triangle it is its area. */
  area: number;
  /** [3 × 3] The parts along the face of ∇λ1, ∇λ2, ∇λ3: they turn a reference value into its trace. */
  tangents: Float64Array;
}

/** `point` has three barycentric coordinates, for the face's vertices in ascending order. */
export function viewFace(
  { mesh, topology }: Pick<Domain, "mesh" | "topology">,
  face: number,
  point: readonly number[] = FACE_CENTRE,
): FaceView {
  const { cell, local } = ownerOf(topology, face);
  const map = new CellMap(mesh).select(cell).moveTo(onFace(local, point));
  const g = new Float64Array(9);
  barycentricGradients(map.j, map.determinant, g);
  const outward = outwardGradient(g, local);
  const length = Math.hypot(...outward);
  const tangents = g.map((value, i) => {
    const at = i - i % 3;
    const along = g[at] * outward[0] + g[at + 1] * outward[1] + g[at + 2] * outward[2];
    return value - along * outward[i % 3] / length ** 2;
  });
  return {
    cell,
    local,
    isCurved: map.isCurved,
    position: [map.position[0], map.position[1], map.position[2]],
    normal: [outward[0] / length, outward[1] / length, outward[2] / length],
    area: Math.abs(map.determinant) * length / 2,
    tangents,
  };
}

/** √(ε/μ), which makes the absorbing condition exact for a wave at normal incidence. */
export function admittance({ epsilon, mu }: Material): number {
  return Math.sqrt(meanValue(epsilon) / meanValue(mu));
}
