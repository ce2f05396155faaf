/** Where a mesh ends in open space: at its matched layer and its absorbing faces. */
import type { Domain } from "../../../fem/domain.ts";
import { layerCells } from "../../../fem/layer.ts";

export function layerCellsOf({ mesh, layer }: Domain): Uint32Array {
  return layer ? layerCells(mesh, layer) : new Uint32Array(0);
}

/** Whether the layer covers the side of the mesh's box with this index in `SIDES`. */
export function hasLayerAt({ layer }: Domain, side: number): boolean {
  return Number.isFinite(layer?.inner[side % 2 === 0 ? "min" : "max"][Math.floor(side / 2)]);
}

export const cornersOf = ({ mesh }: Domain, cell: number) =>
  mesh.tetrahedra.subarray(4 * cell, 4 * cell + 4);

export const verticesOf = ({ topology }: Domain, face: number) =>
  topology.faces.subarray(3 * face, 3 * face + 3);

/** The tetrahedra in the layer or at an absorbing face. */
export function openCells(domain: Domain): number[] {
  const { faceCells } = domain.topology;
  return [...layerCellsOf(domain), ...domain.absorbingFaces.map((face) => faceCells[2 * face])];
}

/** [vertices] Marks those of the layer's tetrahedra and of the absorbing faces. */
export function openVertices(domain: Domain): Uint8Array {
  const isOpen = new Uint8Array(domain.mesh.points.length / 3);
  const mark = (vertices: Uint32Array) => vertices.forEach((vertex) => isOpen[vertex] = 1);
  layerCellsOf(domain).forEach((cell) => mark(cornersOf(domain, cell)));
  domain.absorbingFaces.forEach((face) => mark(verticesOf(domain, face)));
  return isOpen;
}
