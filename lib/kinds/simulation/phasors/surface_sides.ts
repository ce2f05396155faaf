/** The tetrahedra beside a surface, through which its power can be found in the weak form. */
import { neighbourOf } from "../../../fem/domain.ts";
import { dispersionOf } from "../../../physics/media/permittivity.ts";
import type { OrientedSurface } from "../../../physics/radiation/surface_power.ts";
import { type OpenSpace, verticesOfFace } from "../plane_wave/bodies.ts";
import type { Setting } from "./setting.ts";
import { sheetFaces, verticesOfFaces, verticesOfSource } from "./vertices.ts";

/** A side is left out if power is lost or given in it, or can leave it by another way. */
export function sidesOf(
  { domain, sources }: Setting,
  { isInLayer }: OpenSpace,
  { faces, signs }: Pick<OrientedSurface, "faces" | "signs">,
): OrientedSurface["sides"] {
  const { mesh, topology: { faceCells, cellFaces }, materials, materialOf } = domain;
  const cutoff = new Float64Array(mesh.points.length / 3);
  for (const vertex of verticesOfFaces(domain, faces)) cutoff[vertex] = 1;
  const touches = (vertices: Iterable<number>) =>
    Iterator.from(vertices).some((vertex) => cutoff[vertex] > 0);
  // A plane wave's loads are not felt by the total field.
  if (sources.some((source) => !("wave" in source) && touches(verticesOfSource(domain, source)))) {
    return [];
  }

  const closed = new Set([...faces, ...domain.conductingFaces]);
  const draining = new Set([...sheetFaces(domain), ...domain.absorbingFaces]);
  const isLossy = materials.map(({ sigma }, material) =>
    sigma > 0 || dispersionOf(domain, material).length > 0
  );
  const explore = (sign: number) => {
    const adjacent = Array.from(
      faces,
      (face, i) => faceCells[2 * face + (signs[i] === sign ? 1 : 0)],
    );
    const cells = new Set(adjacent.filter((cell) => cell >= 0));
    let isTight = !adjacent.includes(-1);
    // The set grows as it is walked.
    for (const cell of cells) {
      if (isInLayer[cell] || isLossy[materialOf[cell]]) isTight = false;
      for (const [local, face] of cellFaces.subarray(4 * cell, 4 * cell + 4).entries()) {
        if (closed.has(face) || !touches(verticesOfFace(domain, face))) continue;
        if (draining.has(face)) isTight = false;
        const neighbour = neighbourOf(domain, cell, local);
        if (neighbour >= 0) cells.add(neighbour);
      }
    }
    return { cells, sign, isTight };
  };
  const [before, behind] = [-1, 1].map(explore);
  if (!before.cells.isDisjointFrom(behind.cells)) return [];
  return [before, behind].filter(({ isTight }) => isTight)
    .map(({ cells, sign }) => ({ shell: { cutoff, cells: Uint32Array.from(cells).sort() }, sign }));
}
