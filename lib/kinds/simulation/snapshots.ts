/** The field as a VTU file. Each tetrahedron has its own points, so that the field's jumps show. */
import { sampleField } from "../../fem/evaluate.ts";
import { LUMPING_RULE } from "../../fem/quadrature.ts";
import type { System } from "../../fem/system.ts";
import { pointInCell } from "../../mesh/cell_map.ts";
import { encodeVtu, VTK_EDGES } from "../../formats/vtu.ts";

const CORNERS = LUMPING_RULE.points.slice(0, 4);
const MIDPOINTS = VTK_EDGES.map(([a, b]) =>
  CORNERS[a].map((value, i) => (value + CORNERS[b][i]) / 2)
);

/** With `order` 2 a curved cell is drawn curved. `length` is the mesh's unit in the case's, which the curl is taken in. */
export function encodeSnapshot(
  system: System,
  u: Float64Array,
  order: number,
  length: number,
): Uint8Array {
  const { mesh, materialOf } = system.domain;
  const nodes = order === 1 ? CORNERS : [...CORNERS, ...MIDPOINTS];
  const curls = sampleField(system, u, "curls", nodes);
  for (let i = 0; i < curls.length; i++) curls[i] /= length;
  const cells = new Uint32Array(nodes.length * materialOf.length).map((_, i) => i);
  const points = new Float64Array(3 * cells.length);
  for (let i = 0; i < cells.length; i++) {
    const cell = Math.floor(i / nodes.length);
    points.set(pointInCell(mesh, cell, nodes[i % nodes.length]), 3 * i);
  }
  return encodeVtu({
    points,
    cells,
    nodesPerCell: order === 1 ? 4 : 10,
    pointData: { E: sampleField(system, u, "values", nodes), curl_E: curls },
    cellData: { material: materialOf },
  });
}
