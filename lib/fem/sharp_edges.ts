/**
 * The energy correction at the free edges of conducting sheets, where the field grows as 1/√r.
 * docs/method.md has the method and its measurements.
 */
import { cross } from "../linalg/vector3.ts";
import { dot } from "../linalg/dense.ts";
import { tetrahedronCount } from "../mesh/mesh.ts";
import { boundaryFaces, edgesOfFace, LOCAL_EDGES } from "../mesh/topology.ts";
import type { Domain } from "./domain.ts";
import { type ByKind, CONDUCTS, type FaceKind, facesWhere, kindOfFace } from "./face_kinds.ts";
import type { Metric } from "./tensor.ts";

/**
 * The factors of ε and of μ⁻¹ in the tetrahedra round a sharp edge. With them the mesh gives the
 * singular field its true energy. They suit a round guide with a vane, on Gmsh's usual cells.
 * `physics/edges` fits others to the actual cells.
 */
export const CORRECTION: Record<Metric, number> = { mass: 0.74, stiffness: 0.82 };

/** The chords of curved cells bend the angle at an edge by less than this. */
const BEND = Math.PI / 6;

/** What a face is to an edge that it meets. An edge with a continuation is not free. */
const AT_EDGE: ByKind<"nothing" | "conductor" | "foil" | "continuation"> = {
  interior: "nothing",
  periodic: "continuation",
  pmc: "nothing",
  pec: "conductor",
  absorbing: "continuation",
  sheet: "continuation",
  metal: "foil",
  port: "continuation",
};

/** The factor of a tetrahedron's metric. */
export function edgeFactor(domain: Domain, metric: Metric, cell: number): number {
  if (!domain.atSharpEdge?.[cell]) return 1;
  return domain.fittedFactors?.[metric][cell] ?? CORRECTION[metric];
}

/** [edges] How many of some faces meet at each. */
function facesAtEdges({ topology }: Domain, faces: Iterable<number>): Uint8Array {
  const counts = new Uint8Array(topology.edges.length / 2);
  for (const face of faces) {
    for (const edge of edgesOfFace(topology, face)) counts[edge]++;
  }
  return counts;
}

export function dihedralAngle(
  { mesh: { points, tetrahedra } }: Domain,
  cell: number,
  local: number,
) {
  const [from, to] = LOCAL_EDGES[local];
  // The edges are listed so that the opposite one is as far from the end.
  const others = LOCAL_EDGES[LOCAL_EDGES.length - 1 - local];
  const at = (corner: number, axis: number) => points[3 * tetrahedra[4 * cell + corner] + axis];
  const towards = (corner: number) => [0, 1, 2].map((axis) => at(corner, axis) - at(from, axis));
  const [first, second] = others.map((corner) => cross(towards(to), towards(corner)));
  return Math.atan2(Math.hypot(...cross(first, second)), dot(first, second));
}

/** [edges] The angle that the mesh fills round each if it is a sheet's free edge, or else zero. */
function anglesIfSharp(domain: Domain): Float64Array {
  const countOf = (...roles: typeof AT_EDGE[FaceKind][]) =>
    facesAtEdges(domain, facesWhere(domain, (kind) => roles.includes(AT_EDGE[kind])));
  const walls = boundaryFaces(domain.topology);
  const conductors = countOf("conductor", "foil");
  const metals = countOf("foil");
  const allWalls = facesAtEdges(domain, walls);
  const conductingWalls = facesAtEdges(
    domain,
    walls.filter((face) => CONDUCTS[kindOfFace(domain, face)]),
  );
  return Float64Array.from(countOf("continuation"), (others, edge) => {
    if (others > 0) return 0;
    const isInSpace = conductors[edge] === 1 && allWalls[edge] === 0;
    // The mesh is slit along a foil of metal, so its two sides are walls.
    const isRimOfFoil = conductors[edge] === 2 && metals[edge] === 2 && conductingWalls[edge] === 2;
    if (isInSpace || isRimOfFoil) return 2 * Math.PI;
    // The image in a magnetic mirror supplies the other half.
    return conductors[edge] === 1 && conductingWalls[edge] === 1 ? Math.PI : 0;
  });
}

/** The free edges of conducting sheets. */
export function sharpEdges(domain: Domain): number[] {
  const wanted = anglesIfSharp(domain);
  const angles = new Float64Array(wanted.length);
  domain.topology.cellEdges.forEach((edge, at) => {
    if (wanted[edge] > 0) angles[edge] += dihedralAngle(domain, Math.floor(at / 6), at % 6);
  });
  const isSharp = (edge: number) =>
    wanted[edge] > 0 && Math.abs(angles[edge] - wanted[edge]) < BEND;
  return [...wanted.keys().filter(isSharp)];
}

/** [tetrahedra] 1 for those that hold one of them. */
export function cellsAtSharpEdges(domain: Domain, edges = sharpEdges(domain)): Uint8Array {
  const { mesh, topology: { cellEdges } } = domain;
  const sharp = new Set(edges);
  return new Uint8Array(tetrahedronCount(mesh)).map((_, cell) =>
    Number(cellEdges.subarray(6 * cell, 6 * cell + 6).some((edge) => sharp.has(edge)))
  );
}
