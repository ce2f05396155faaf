/** Lengths, areas and volumes. */
import { CellMap } from "./cell_map.ts";
import { meanDeterminant } from "./jacobian_bound.ts";
import {
  barycentricGradients,
  type Geometry,
  isCurved,
  tetrahedronCount,
  type Vector3,
} from "./mesh.ts";
import { simplexRule } from "./simplex_rule.ts";
import { LOCAL_EDGES, onFace, ownerOf, type Topology } from "./topology.ts";

/** The area of a curved face is no polynomial. This leaves far less error than its shape has. */
const AREA_RULE = simplexRule(2, 9);

function difference(points: Float64Array, from: number, to: number): Vector3 {
  const a = 3 * from;
  const b = 3 * to;
  return [points[b] - points[a], points[b + 1] - points[a + 1], points[b + 2] - points[a + 2]];
}

/** Between two vertices, in a straight line. */
export function distance(points: Float64Array, from: number, to: number): number {
  const [x, y, z] = difference(points, from, to);
  return Math.sqrt(x * x + y * y + z * z);
}

export function edgeLengths({ points, tetrahedra }: Geometry, cell: number): number[] {
  const corner = (k: number) => tetrahedra[4 * cell + k];
  return LOCAL_EDGES.map(([a, b]) => distance(points, corner(a), corner(b)));
}

/** Of the flat triangle through the corners. `triangles` is [triangles × 3]. */
export function triangleArea(points: Float64Array, triangles: Uint32Array, index: number): number {
  const origin = triangles[3 * index];
  const [ux, uy, uz] = difference(points, origin, triangles[3 * index + 1]);
  const [vx, vy, vz] = difference(points, origin, triangles[3 * index + 2]);
  return Math.hypot(uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx) / 2;
}

/** −∇λ of the vertex opposite a face, which points out of the cell. `gradients` is ∇λ1, ∇λ2, ∇λ3. */
export function outwardGradient(gradients: Float64Array, local: number): Vector3 {
  const along = (axis: number) =>
    local === 0
      ? gradients[axis] + gradients[3 + axis] + gradients[6 + axis]
      : -gradients[3 * (local - 1) + axis];
  return [along(0), along(1), along(2)];
}

/** Of a face of the topology, flat or curved. */
export function faceArea(mesh: Geometry, topology: Topology, face: number): number {
  const { cell, local } = ownerOf(topology, face);
  if (!isCurved(mesh, cell)) return triangleArea(mesh.points, topology.faces, face);
  const map = new CellMap(mesh).select(cell);
  const gradients = new Float64Array(9);
  return AREA_RULE.points.reduce((sum, point, q) => {
    const { j, determinant } = map.moveTo(onFace(local, point));
    barycentricGradients(j, determinant, gradients);
    const area = Math.abs(determinant) * Math.hypot(...outwardGradient(gradients, local)) / 2;
    return sum + AREA_RULE.weights[q] * area;
  }, 0);
}

/** [tetrahedra] Six times the volume of each. */
function meanDeterminants(mesh: Geometry): Float64Array {
  const map = new CellMap(mesh);
  return new Float64Array(tetrahedronCount(mesh)).map((_, cell) => {
    map.select(cell);
    return Math.abs(map.isCurved ? meanDeterminant(map.corners) : map.determinant);
  });
}

/** [tetrahedra] The volume of each, straight or curved. */
export function cellVolumes(mesh: Geometry): Float64Array {
  return meanDeterminants(mesh).map((determinant) => determinant / 6);
}

export function meshVolume(mesh: Geometry): number {
  return meanDeterminants(mesh).reduce((sum, determinant) => sum + determinant, 0) / 6;
}
