/**
 * The energy correction at the free edges of conducting sheets, where the field grows as 1/√r.
 * docs/sharp_edges.md has the method and its measurements.
 */
import { cross } from "../linalg/cross.ts";
import { dot } from "../linalg/dense.ts";
import { tetrahedronCount } from "../mesh/mesh.ts";
import { boundaryFaces, findEdge, LOCAL_EDGES } from "../mesh/topology.ts";
import type { Domain } from "./domain.ts";
import type { Metric } from "./tensor.ts";

/**
 * The factors of ε and of μ⁻¹ in the tetrahedra round a sharp edge. With them the mesh gives the
 * singular field its true energy. They were fitted to the modes of a round guide with a vane.
 */
const CORRECTION: Record<Metric, number> = { mass: 0.74, stiffness: 0.82 };

/** A sheet on a magnetic mirror has an angle of π at its edge. Curved cells' chords bend that. */
const FLAT_WITHIN = Math.PI / 6;

/** The factor of a tetrahedron's metric. */
export function edgeFactor({ atSharpEdge }: Domain, metric: Metric, cell: number): number {
  return atSharpEdge?.[cell] ? CORRECTION[metric] : 1;
}

/** [edges] How many of some faces meet at each. */
function facesAtEdges({ topology }: Domain, faces: Iterable<number>): Uint8Array {
  const counts = new Uint8Array(topology.edges.length / 2);
  for (const face of new Set(faces)) {
    const [a, b, c] = topology.faces.subarray(3 * face, 3 * face + 3);
    for (const [from, to] of [[a, b], [a, c], [b, c]]) counts[findEdge(topology, from, to)]++;
  }
  return counts;
}

function dihedralAngle({ mesh: { points, tetrahedra } }: Domain, cell: number, local: number) {
  const [from, to] = LOCAL_EDGES[local];
  // The edges are listed so that the opposite one is as far from the end.
  const others = LOCAL_EDGES[LOCAL_EDGES.length - 1 - local];
  const at = (corner: number, axis: number) => points[3 * tetrahedra[4 * cell + corner] + axis];
  const towards = (corner: number) => [0, 1, 2].map((axis) => at(corner, axis) - at(from, axis));
  const [first, second] = others.map((corner) => cross(towards(to), towards(corner)));
  return Math.atan2(Math.hypot(...cross(first, second)), dot(first, second));
}

/** [edges] 1 where one conducting face ends, and no port, other sheet or open boundary goes on. */
function freeEdges(domain: Domain, conducting: ReadonlySet<number>): Uint8Array {
  const { absorbingFaces, conductions = [], periodic, topology } = domain;
  const sheets = conductions.flatMap(({ place }) => "faces" in place ? [...place.faces] : []);
  const joined = periodic ? boundaryFaces(topology).filter((f) => periodic.twinOf[f] >= 0) : [];
  const others = [...absorbingFaces, ...sheets, ...joined].filter((face) => !conducting.has(face));
  const otherCounts = facesAtEdges(domain, others);
  return facesAtEdges(domain, conducting).map((count, edge) =>
    Number(count === 1 && otherCounts[edge] === 0)
  );
}

/**
 * [tetrahedra] 1 for those that hold a sharp edge. That is a free edge with space all round it, or
 * one of a sheet that lies in a magnetic mirror, whose image supplies the other half.
 */
export function cellsAtSharpEdges(domain: Domain): Uint8Array {
  const { mesh, topology, conductingFaces, metalFaces = [] } = domain;
  const conducting = new Set([...conductingFaces, ...metalFaces]);
  const isFree = freeEdges(domain, conducting);
  const angles = new Float64Array(isFree.length);
  topology.cellEdges.forEach((edge, at) => {
    if (isFree[edge]) angles[edge] += dihedralAngle(domain, Math.floor(at / 6), at % 6);
  });
  const walls = boundaryFaces(topology);
  const atWall = facesAtEdges(domain, walls);
  const atConductingWall = facesAtEdges(domain, walls.filter((face) => conducting.has(face)));
  const isSharp = (edge: number) =>
    isFree[edge] &&
    (!atWall[edge] || (atConductingWall[edge] && Math.abs(angles[edge] - Math.PI) < FLAT_WITHIN));
  return new Uint8Array(tetrahedronCount(mesh))
    .map((_, cell) => Number(topology.cellEdges.subarray(6 * cell, 6 * cell + 6).some(isSharp)));
}
