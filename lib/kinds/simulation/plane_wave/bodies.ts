/** What a plane wave meets: the open space that it comes from, and all that scatters it. */
import { type Domain, neighbourOf } from "../../../fem/domain.ts";
import { viewFace } from "../../../fem/face.ts";
import { layerCells } from "../../../fem/layer.ts";
import { isotropic, type Tensor } from "../../../fem/tensor.ts";
import { cross } from "../../../linalg/cross.ts";
import { dot } from "../../../linalg/dense.ts";
import { meshBox } from "../../../mesh/extent.ts";
import type { Vector3 } from "../../../mesh/mesh.ts";
import { boundaryFaces, ownerOf } from "../../../mesh/topology.ts";
import { dispersionOf } from "../../../physics/media/permittivity.ts";
import type { GivenWave } from "./read.ts";

/** A tetrahedron of another material than the background, or a face that the wave notices. */
export type Scatterer =
  | { kind: "material"; material: number; vertices: Uint32Array }
  | { kind: "pec" | "pmc" | "sheet"; face: number; vertices: Uint32Array };

/** Where waves leave the mesh. */
export interface OpenSpace {
  /** [vertices] 1 on the absorbing faces and in the cells of the matched layer. */
  isOpen: Uint8Array;
  /** [tetrahedra] 1 for the cells of the matched layer. */
  isInLayer: Uint8Array;
  /** [materials] How many cells of each are in the layer or at an absorbing face. */
  cellCounts: number[];
}

/** The sine of the angle within which a mirror's normal lies along the wave's E or H. */
const ALIGNED = 1e-5;
/** Points of a triangle, at which a curved face has different normals. */
const NORMAL_POINTS = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];

export const verticesOfCell = ({ mesh }: Domain, cell: number) =>
  mesh.tetrahedra.subarray(4 * cell, 4 * cell + 4);
export const verticesOfFace = ({ topology }: Domain, face: number) =>
  topology.faces.subarray(3 * face, 3 * face + 3);

/** [vertices] The marks, also on the periodic twins of the marked vertices. */
export function acrossTwins({ periodic }: Domain, isMarked: Uint8Array): Uint8Array {
  if (!periodic) return isMarked;
  const marked = new Set(periodic.vertexClass.filter((_, vertex) => isMarked[vertex]));
  return Uint8Array.from(periodic.vertexClass, (first) => Number(marked.has(first)));
}

export function openSpaceOf(domain: Domain): OpenSpace {
  const { mesh, topology, materials, materialOf, absorbingFaces } = domain;
  const isOpen = new Uint8Array(mesh.points.length / 3);
  const isInLayer = new Uint8Array(materialOf.length);
  const cellCounts = materials.map(() => 0);
  const open = (cell: number, vertices: Uint32Array) => {
    cellCounts[materialOf[cell]]++;
    for (const vertex of vertices) isOpen[vertex] = 1;
  };
  for (const cell of domain.layer ? layerCells(mesh, domain.layer) : []) {
    isInLayer[cell] = 1;
    open(cell, verticesOfCell(domain, cell));
  }
  for (const face of absorbingFaces) {
    open(topology.faceCells[2 * face], verticesOfFace(domain, face));
  }
  return { isOpen: acrossTwins(domain, isOpen), isInLayer, cellCounts };
}

const areEqual = (a: Tensor, b: Tensor) => a.every((entry, i) => entry === b[i]);

/** What keeps a plane wave from crossing a material unchanged, if anything does. */
export function faultAsBackground(domain: Domain, material: number): string | undefined {
  const { epsilon, mu, sigma } = domain.materials[material];
  if (sigma > 0) return "conducts";
  if (dispersionOf(domain, material).length > 0) return "is lossy or dispersive";
  const isIsotropic = [epsilon, mu].every((tensor) => areEqual(tensor, isotropic(tensor[0])));
  return isIsotropic ? undefined : "is anisotropic";
}

export function isLike(domain: Domain, material: number, background: number): boolean {
  const [own, other] = [material, background].map((index) => domain.materials[index]);
  return !faultAsBackground(domain, material) && areEqual(own.epsilon, other.epsilon) &&
    areEqual(own.mu, other.mu);
}

function isNormalTo(domain: Domain, face: number, vector: Vector3): boolean {
  return NORMAL_POINTS.every((point) =>
    Math.hypot(...cross(viewFace(domain, face, point).normal, vector)) < ALIGNED
  );
}

/** Returns a test for the outer walls behind the layer, which only the scattered field meets. */
function backWallTest(domain: Domain, { isInLayer }: OpenSpace): (face: number) => boolean {
  const { min, max } = meshBox(domain.mesh);
  return (face) => {
    const { faceCells } = domain.topology;
    if (faceCells[2 * face + 1] >= 0 || !isInLayer[faceCells[2 * face]]) return false;
    const { position, normal } = viewFace(domain, face);
    return dot(normal, position.map((x, axis) => x - (min[axis] + max[axis]) / 2)) > 0;
  };
}

/** A pec face across E and a pmc face across H are mirrors of the wave, which does not see them. */
export function* scatterersOf(
  domain: Domain,
  open: OpenSpace,
  background: number,
  { direction, polarization }: GivenWave,
): Generator<Scatterer> {
  const { topology, materials, materialOf, conductingFaces, conductions = [] } = domain;
  const isBackground = materials.map((_, material) => isLike(domain, material, background));
  for (const [cell, material] of materialOf.entries()) {
    if (isBackground[material]) continue;
    yield { kind: "material", material, vertices: verticesOfCell(domain, cell) };
  }
  const sheets = conductions.flatMap(({ place }) => "faces" in place ? [...place.faces] : []);
  const bound = new Set([...conductingFaces, ...domain.absorbingFaces, ...sheets]);
  const free = boundaryFaces(topology).filter((face) => {
    const { cell, local } = ownerOf(topology, face);
    return !bound.has(face) && neighbourOf(domain, cell, local) < 0;
  });
  const surfaces = [
    { kind: "sheet", faces: sheets, mirrored: undefined },
    { kind: "pec", faces: conductingFaces, mirrored: polarization },
    { kind: "pmc", faces: free, mirrored: cross(direction, polarization) },
  ] as const;
  const isBackWall = backWallTest(domain, open);
  for (const { kind, faces, mirrored } of surfaces) {
    for (const face of faces) {
      if (isBackWall(face) || (mirrored && isNormalTo(domain, face, mirrored))) continue;
      yield { kind, face, vertices: verticesOfFace(domain, face) };
    }
  }
}
