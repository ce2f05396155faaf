/** The layer steps straight tetrahedra only, so the edges of those that reach into it lose their bulge. */
import { layerCells, type LayerShape } from "../../fem/layer.ts";
import { BULGE_NUMBERS } from "../../mesh/cell_map.ts";
import { curveMesh } from "../../mesh/curvature.ts";
import { distance } from "../../mesh/measure.ts";
import { isCurved, type Mesh, pointIn } from "../../mesh/mesh.ts";
import { topologyOf } from "../../mesh/topology.ts";

/** [edges × 3] */
function edgeBulges(mesh: Mesh): Float64Array {
  const { edges, cellEdges } = topologyOf(mesh);
  const { cells, bulges } = mesh.curvature!;
  const values = new Float64Array(3 * edges.length / 2);
  cells.forEach((cell, index) => {
    for (let local = 0; local < 6; local++) {
      const first = BULGE_NUMBERS * index + 3 * local;
      values.set(bulges.subarray(first, first + 3), 3 * cellEdges[6 * cell + local]);
    }
  });
  return values;
}

/** With the number of cells that it changes, and the largest bulge beside its edge. Undefined for none. */
export function straightened(mesh: Mesh, shape: LayerShape) {
  const curved = layerCells(mesh, shape).filter((cell) => isCurved(mesh, cell));
  if (curved.length === 0) return undefined;
  const { edges, cellEdges } = topologyOf(mesh);
  const bulges = edgeBulges(mesh);
  let worst = { edge: 0, bulge: 0, share: 0 };
  for (const cell of curved) {
    for (const edge of cellEdges.subarray(6 * cell, 6 * cell + 6)) {
      const own = bulges.subarray(3 * edge, 3 * edge + 3);
      const bulge = Math.hypot(...own);
      const share = bulge / distance(mesh.points, edges[2 * edge], edges[2 * edge + 1]);
      if (share > worst.share) worst = { edge, bulge, share };
      own.fill(0);
    }
  }
  const point = pointIn(mesh.points, edges, worst.edge, [0.5, 0.5]);
  return { mesh: curveMesh(mesh, bulges).mesh, cells: curved.length, worst: { ...worst, point } };
}
