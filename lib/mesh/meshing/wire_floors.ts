/** Keeps the cells at thin wires wider than the wires, however large their errors are. */
import { cellVolumes } from "../measure.ts";
import type { Mesh } from "../mesh.ts";
import { cellsOfPart, type Refinement, sizeOfVolume } from "../sizes.ts";

/** The least size at a wire. Below three radii its model fails, and Gmsh's cells scatter. */
export const LEAST_RADII = 4;
/** A cell within this factor of its least size has no refinement left. */
const AT_FLOOR = 1.5;

/** [tetrahedra] The least size of each: zero unless it touches a wire. */
function floorsOfCells({ points, tetrahedra, curves = [] }: Mesh): Float64Array {
  const atVertices = new Float64Array(points.length / 3);
  for (const { lines, radius = 0 } of curves) {
    for (const vertex of lines) {
      atVertices[vertex] = Math.max(atVertices[vertex], LEAST_RADII * radius);
    }
  }
  const floors = new Float64Array(tetrahedra.length / 4);
  tetrahedra.forEach((vertex, at) => {
    floors[at >> 2] = Math.max(floors[at >> 2], atVertices[vertex]);
  });
  return floors;
}

/** The refinement without the errors that it may not mend, and what raises sizes to their floors. */
export function sparingWires(refinement: Refinement) {
  const { whole, errors } = refinement;
  const floors = floorsOfCells(whole);
  const volumes = cellVolumes(whole);
  const mendable = Float64Array.from(
    cellsOfPart(refinement),
    (cell, i) => sizeOfVolume(volumes[cell]) < AT_FLOOR * floors[cell] ? 0 : errors[i],
  );
  /** `sizes` is [vertices]. */
  const floored = (sizes: Float64Array) => {
    const raised = sizes.slice();
    whole.tetrahedra.forEach((vertex, at) => {
      raised[vertex] = Math.max(raised[vertex], floors[at >> 2]);
    });
    return raised;
  };
  return { spared: { ...refinement, errors: mendable }, floored };
}
