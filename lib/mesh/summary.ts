import { type Spread, spreadOf } from "../base/spread.ts";
import { jacobian, type Mesh, meshVolume, tetrahedronCount, type Vector3 } from "./mesh.ts";
import { boundaryFaces, buildTopology, type Topology } from "./topology.ts";

export interface GroupSummary {
  dimension: 2 | 3;
  tag: number;
  name?: string;
  /** The number of its tetrahedra or triangles. */
  elements: number;
  /** Its volume or area. */
  measure: number;
}

/** Plain data about a mesh, in the mesh's own unit. */
export interface MeshSummary {
  tetrahedra: number;
  vertices: number;
  edges: number;
  faces: number;
  boundaryFaces: number;
  volume: number;
  boundingBox: { min: Vector3; max: Vector3 };
  groups: GroupSummary[];
  edgeLength: Spread;
  /** Three times the inradius over the circumradius: 1 if regular, 0 if flat. */
  quality: Spread;
  /** The input's number for the tetrahedron of least quality. */
  worstElement: number;
}

function difference(points: Float64Array, from: number, to: number): Vector3 {
  const a = 3 * from;
  const b = 3 * to;
  return [points[b] - points[a], points[b + 1] - points[a + 1], points[b + 2] - points[a + 2]];
}

export function distance(points: Float64Array, from: number, to: number): number {
  const [x, y, z] = difference(points, from, to);
  return Math.sqrt(x * x + y * y + z * z);
}

function triangleArea(points: Float64Array, triangles: Uint32Array, index: number): number {
  const origin = triangles[3 * index];
  const [ux, uy, uz] = difference(points, origin, triangles[3 * index + 1]);
  const [vx, vy, vz] = difference(points, origin, triangles[3 * index + 2]);
  return Math.hypot(uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx) / 2;
}

export function boundingBox(points: Float64Array): MeshSummary["boundingBox"] {
  const min: [number, number, number] = [Infinity, Infinity, Infinity];
  const max: [number, number, number] = [-Infinity, -Infinity, -Infinity];
  points.forEach((value, i) => {
    min[i % 3] = Math.min(min[i % 3], value);
    max[i % 3] = Math.max(max[i % 3], value);
  });
  return { min, max };
}

/**
 * The inradius is 3V over the surface. The circumradius is the area of the triangle whose sides are
 * the products of opposite edges, over 6V.
 */
function radiusRatios(
  mesh: Mesh,
  topology: Topology,
  lengths: Float64Array,
  volumes: Float64Array,
) {
  const { faces, cellEdges, cellFaces } = topology;
  const areas = new Float64Array(faces.length / 3)
    .map((_, face) => triangleArea(mesh.points, faces, face));
  return volumes.map((volume, cell) => {
    let surface = 0;
    for (let face = 0; face < 4; face++) surface += areas[cellFaces[4 * cell + face]];
    const [a, b, c] = [0, 1, 2].map((edge) =>
      lengths[cellEdges[6 * cell + edge]] * lengths[cellEdges[6 * cell + 5 - edge]]
    );
    const area = Math.sqrt((a + b + c) * (a + b - c) * (a - b + c) * (b + c - a)) / 4;
    // Rounding can take a sliver's area to zero or below, and its quality is then next to nothing.
    return area > 0 ? 54 * volume * volume / (surface * area) : 0;
  });
}

/** Counts, extent, groups and shape statistics of a mesh. */
export function summarizeMesh(mesh: Mesh, topology: Topology = buildTopology(mesh)): MeshSummary {
  const { points } = mesh;
  const { edges } = topology;
  const j = new Float64Array(9);
  const volumes = new Float64Array(tetrahedronCount(mesh))
    .map((_, cell) => Math.abs(jacobian(points, mesh.tetrahedra, cell, j)) / 6);
  const lengths = new Float64Array(edges.length / 2)
    .map((_, edge) => distance(points, edges[2 * edge], edges[2 * edge + 1]));
  const ratios = radiusRatios(mesh, topology, lengths, volumes);
  const quality = spreadOf(ratios);
  const worst = ratios.indexOf(quality.min);
  return {
    tetrahedra: volumes.length,
    vertices: points.length / 3,
    edges: lengths.length,
    faces: topology.faces.length / 3,
    boundaryFaces: boundaryFaces(topology).length,
    volume: meshVolume(mesh),
    boundingBox: boundingBox(points),
    groups: mesh.groups.map(({ members, ...group }) => ({
      ...group,
      elements: members.length,
      measure: members.reduce(
        (sum, i) =>
          sum + (group.dimension === 3 ? volumes[i] : triangleArea(points, mesh.triangles, i)),
        0,
      ),
    })),
    edgeLength: spreadOf(lengths),
    quality,
    worstElement: mesh.elementTags?.[worst] ?? worst + 1,
  };
}
