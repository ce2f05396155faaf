/** The corners and centres of a domain's tetrahedra and faces, all taken as straight. */
import { remembered } from "../base/remembered.ts";
import { placesByKey } from "../linalg/sparse.ts";
import { type Geometry, pointIn, type Vector3 } from "../mesh/mesh.ts";
import { edgesOfFace, LOCAL_EDGES, type Topology } from "../mesh/topology.ts";

type Meshed = { mesh: Geometry; topology: Topology };

export const FACE_CENTRE = [1 / 3, 1 / 3, 1 / 3];
export const CELL_CENTRE = [0.25, 0.25, 0.25, 0.25];

export const CELL_CORNERS = [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]];

export const EDGE_MIDDLES = LOCAL_EDGES.map(([a, b]) =>
  CELL_CORNERS[a].map((value, i) => (value + CELL_CORNERS[b][i]) / 2)
);

export const faceCentre = ({ mesh, topology }: Meshed, face: number) =>
  pointIn(mesh.points, topology.faces, face, FACE_CENTRE);

export const cellCentre = ({ mesh }: Meshed, cell: number) =>
  pointIn(mesh.points, mesh.tetrahedra, cell, CELL_CENTRE);

export function vertexPoint({ mesh: { points } }: Meshed, vertex: number): Vector3 {
  return [points[3 * vertex], points[3 * vertex + 1], points[3 * vertex + 2]];
}

export const verticesOfCell = ({ mesh }: Meshed, cell: number) =>
  mesh.tetrahedra.subarray(4 * cell, 4 * cell + 4);

export const verticesOfFace = ({ topology }: Meshed, face: number) =>
  topology.faces.subarray(3 * face, 3 * face + 3);

export const verticesOfEdge = ({ topology }: Meshed, edge: number) =>
  topology.edges.subarray(2 * edge, 2 * edge + 2);

export const verticesOfCells = (meshed: Meshed, cells: Iterable<number>) =>
  Iterator.from(cells).flatMap((cell) => verticesOfCell(meshed, cell));

export const verticesOfFaces = (meshed: Meshed, faces: Iterable<number>) =>
  Iterator.from(faces).flatMap((face) => verticesOfFace(meshed, face));

/** Gives a function for the tetrahedra at a vertex. */
export function cellFinder({ mesh }: Meshed): (vertex: number) => number[] {
  const { start, places } = placesByKey(mesh.tetrahedra, mesh.points.length / 3);
  return (vertex) =>
    Array.from(places.subarray(start[vertex], start[vertex + 1]), (at) => Math.floor(at / 4));
}

/** For each vertex of some faces, those of them that meet there. */
export function facesAtVertices(meshed: Meshed, faces: Iterable<number>): Map<number, number[]> {
  const facesAt = new Map<number, number[]>();
  for (const face of faces) {
    for (const vertex of verticesOfFace(meshed, face)) {
      remembered(facesAt, vertex, () => []).push(face);
    }
  }
  return facesAt;
}

/** One on the boundary, and two inside. */
export function cellsAtFace({ topology }: Meshed, face: number): number[] {
  return [...topology.faceCells.subarray(2 * face, 2 * face + 2)].filter((cell) => cell >= 0);
}

export const isInnerFace = ({ topology }: Meshed, face: number) =>
  topology.faceCells[2 * face + 1] >= 0;

/** The edges that a few faces share with any of the `others`. */
export function sharedEdges(meshed: Meshed, faces: Uint32Array, others: Iterable<number>) {
  const vertices = new Set(verticesOfFaces(meshed, faces));
  const touching = [...others].filter((face) =>
    verticesOfFace(meshed, face).some((vertex) => vertices.has(vertex))
  );
  const edgesOf = (some: number[]) =>
    new Set(some.flatMap((face) => edgesOfFace(meshed.topology, face)));
  return edgesOf([...faces]).intersection(edgesOf(touching));
}
