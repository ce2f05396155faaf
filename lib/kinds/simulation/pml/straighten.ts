/** The layer steps straight tetrahedra only, so the edges of those that reach into it lose their bulge. */
import { layerCells, type LayerShape } from "../../../fem/layer.ts";
import { BULGE_NUMBERS } from "../../../mesh/cell_map.ts";
import { curveMesh } from "../../../mesh/curvature.ts";
import { formatPoint, meshBox } from "../../../mesh/extent.ts";
import { distance } from "../../../mesh/measure.ts";
import { isCurved, type Mesh, pointIn } from "../../../mesh/mesh.ts";
import { topologyOf } from "../../../mesh/topology.ts";
import { placed, rounded, showLength } from "../advice/wording.ts";
import type { CaseReader } from "../reading.ts";

/**
 * A bulge of this share of its edge belongs to a circle of 12 edges. The polygon has 4.5 % less
 * area, and a coaxial line reflects about 1 % where it turns into such a polygon.
 */
const NOTABLE_BULGE = 0.066;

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

export function straightenInLayer(
  read: CaseReader,
  mesh: Mesh,
  shape: LayerShape,
): { mesh: Mesh; warnings: string[] } {
  const curved = layerCells(mesh, shape).filter((cell) => isCurved(mesh, cell));
  if (curved.length === 0) return { mesh, warnings: [] };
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
  const straightened = curveMesh(mesh, bulges).mesh;
  if (worst.share <= NOTABLE_BULGE) return { mesh: straightened, warnings: [] };
  const where = formatPoint(meshBox(mesh), pointIn(mesh.points, edges, worst.edge, [0.5, 0.5]));
  const message = `${curved.length} curved tetrahedra reach into the layer, which makes them ` +
    `straight. That moves the surface near ${where} by ${showLength(read, worst.bulge)}, or ` +
    `${rounded(100 * worst.share, 2)} % of an edge. Refine the surface there, or keep it a cell ` +
    "away from the layer.";
  return { mesh: straightened, warnings: [placed(read, ["pml"], message)] };
}
