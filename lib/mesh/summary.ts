import { type Spread, spreadOf } from "../base/spread.ts";
import { withoutCurvature } from "./curvature.ts";
import { type Box, meshBox } from "./extent.ts";
import { cellVolumes, distance, faceArea, meshVolume, triangleArea } from "./measure.ts";
import type { Group, Mesh } from "./mesh.ts";
import { boundaryFaces, findFace, type Topology, topologyOf } from "./topology.ts";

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
  /** How many of them have a curved edge. */
  curvedTetrahedra: number;
  vertices: number;
  edges: number;
  faces: number;
  boundaryFaces: number;
  volume: number;
  boundingBox: Box;
  groups: GroupSummary[];
  /** The physical curves, with the number of their lines that are edges of the mesh. */
  curves: Pick<GroupSummary, "tag" | "name" | "elements">[];
  /** From corner to corner. */
  edgeLength: Spread;
  /** Three times the inradius over the circumradius, by the corners: 1 if regular, 0 if flat. */
  quality: Spread;
  /** The input's number for the tetrahedron of least quality. */
  worstElement: number;
}

/**
 * The inradius is 3V over the surface. The circumradius is the area of the triangle whose sides are
 * the products of opposite edges, over 6V.
 */
function radiusRatios(mesh: Mesh, topology: Topology, lengths: Float64Array) {
  const { faces, cellEdges, cellFaces } = topology;
  const areas = new Float64Array(faces.length / 3)
    .map((_, face) => triangleArea(mesh.points, faces, face));
  return cellVolumes(withoutCurvature(mesh)).map((volume, cell) => {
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
export function summarizeMesh(mesh: Mesh, topology: Topology = topologyOf(mesh)): MeshSummary {
  const { points, triangles } = mesh;
  const { edges } = topology;
  const volumes = cellVolumes(mesh);
  const areaOf = (triangle: number) => {
    const [a, b, c] = triangles.subarray(3 * triangle, 3 * triangle + 3);
    return faceArea(mesh, topology, findFace(topology, a, b, c));
  };
  const summarizeGroup = ({ members, ...group }: Group): GroupSummary => ({
    ...group,
    elements: members.length,
    measure: members.reduce((sum, i) => sum + (group.dimension === 3 ? volumes[i] : areaOf(i)), 0),
  });
  const lengths = new Float64Array(edges.length / 2)
    .map((_, edge) => distance(points, edges[2 * edge], edges[2 * edge + 1]));
  const ratios = radiusRatios(mesh, topology, lengths);
  const quality = spreadOf(ratios);
  const worst = ratios.indexOf(quality.min);
  return {
    tetrahedra: volumes.length,
    curvedTetrahedra: mesh.curvature?.cells.length ?? 0,
    vertices: points.length / 3,
    edges: lengths.length,
    faces: topology.faces.length / 3,
    boundaryFaces: boundaryFaces(topology).length,
    volume: meshVolume(mesh),
    boundingBox: meshBox(mesh),
    groups: mesh.groups.map(summarizeGroup),
    curves: (mesh.curves ?? []).map(({ lines, strays: _, ...curve }) => (
      { ...curve, elements: lines.length / 2 }
    )),
    edgeLength: spreadOf(lengths),
    quality,
    worstElement: mesh.elementTags?.[worst] ?? worst + 1,
  };
}
