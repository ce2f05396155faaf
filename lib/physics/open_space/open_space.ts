/** Where waves leave a mesh, the medium that they leave through, and the faces in their way. */
import type { Domain } from "../../fem/domain.ts";
import { type ByKind, type FaceKind, facesOfKind, facesWhere } from "../../fem/face_kinds.ts";
import { layerCells } from "../../fem/layer.ts";
import { verticesOfCell, verticesOfFace } from "../../fem/simplices.ts";
import { isotropic, type Tensor } from "../../fem/tensor.ts";
import { dispersionOf } from "../media/permittivity.ts";

/** Where waves leave the mesh. */
export interface OpenSpace {
  /** [vertices] 1 on the absorbing faces and in the cells of the matched layer. */
  isOpen: Uint8Array;
  /** [tetrahedra] 1 for the cells of the matched layer. */
  isInLayer: Uint8Array;
  /** [materials] How many cells of each are in the layer or at an absorbing face. */
  cellCounts: number[];
}

/** [vertices] The marks, also on the periodic twins of the marked vertices. */
export function acrossTwins({ periodic }: Domain, isMarked: Uint8Array): Uint8Array {
  if (!periodic) return isMarked;
  const marked = new Set(periodic.vertexClass.filter((_, vertex) => isMarked[vertex]));
  return Uint8Array.from(periodic.vertexClass, (first) => Number(marked.has(first)));
}

export function openSpaceOf(domain: Domain): OpenSpace {
  const { mesh, topology, materials, materialOf } = domain;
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
  for (const face of facesOfKind(domain, "absorbing")) {
    open(topology.faceCells[2 * face], verticesOfFace(domain, face));
  }
  return { isOpen: acrossTwins(domain, isOpen), isInLayer, cellCounts };
}

const areEqual = (a: Tensor, b: Tensor) => a.every((entry, i) => entry === b[i]);

/** What keeps a plane wave from crossing a material unchanged. */
export type Impurity = "conducting" | "dispersive" | "anisotropic";

/** What a face is to a wave that meets it. Only a "pec" or a "pmc" one can be a mirror. */
export const SEEN_AS: ByKind<"nothing" | "pec" | "pmc" | "sheet"> = {
  interior: "nothing",
  periodic: "nothing",
  pmc: "pmc",
  pec: "pec",
  absorbing: "nothing",
  sheet: "sheet",
  metal: "sheet",
  port: "sheet",
};

export const facesSeenAs = (domain: Domain, seen: typeof SEEN_AS[FaceKind]) =>
  facesWhere(domain, (kind) => SEEN_AS[kind] === seen);

export function impurityOf(domain: Domain, material: number): Impurity | undefined {
  const { epsilon, mu, sigma } = domain.materials[material];
  if (sigma > 0) return "conducting";
  if (dispersionOf(domain, material).length > 0) return "dispersive";
  const isIsotropic = [epsilon, mu].every((tensor) => areEqual(tensor, isotropic(tensor[0])));
  return isIsotropic ? undefined : "anisotropic";
}

/** The material of most tetrahedra in open space. Undefined in a closed mesh. */
export function backgroundOf({ cellCounts }: OpenSpace): number | undefined {
  return cellCounts.some(Boolean) ? cellCounts.indexOf(Math.max(...cellCounts)) : undefined;
}

export function isLike(domain: Domain, material: number, background: number): boolean {
  const [own, other] = [material, background].map((index) => domain.materials[index]);
  return !impurityOf(domain, material) && areEqual(own.epsilon, other.epsilon) &&
    areEqual(own.mu, other.mu);
}
