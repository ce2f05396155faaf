/** The field as a VTU file. Each tetrahedron has its own points, so that the field's jumps show. */
import type { Domain } from "../../fem/domain.ts";
import { sampleField } from "../../fem/evaluate.ts";
import { withHalo } from "../../fem/parts/whole.ts";
import { CELL_CORNERS } from "../../fem/simplices.ts";
import type { System } from "../../fem/system.ts";
import { VTK_EDGES, type VtuGrid } from "../../formats/vtu.ts";
import { pointInCell } from "../../mesh/cell_map.ts";

const MIDPOINTS = VTK_EDGES.map(([a, b]) =>
  CELL_CORNERS[a].map((value, i) => (value + CELL_CORNERS[b][i]) / 2)
);

/** The barycentric points at which each tetrahedron is sampled. */
export function snapshotNodes(order: number): number[][] {
  return order === 1 ? CELL_CORNERS : [...CELL_CORNERS, ...MIDPOINTS];
}

/** With `order` 2 a curved cell is drawn curved. */
export function snapshotGrid({ mesh, materialOf }: Domain, order: number): VtuGrid {
  const nodes = snapshotNodes(order);
  const cells = new Uint32Array(nodes.length * materialOf.length).map((_, i) => i);
  const points = new Float64Array(3 * cells.length);
  for (let i = 0; i < cells.length; i++) {
    const cell = Math.floor(i / nodes.length);
    points.set(pointInCell(mesh, cell, nodes[i % nodes.length]), 3 * i);
  }
  return { points, cells, nodesPerCell: order === 1 ? 4 : 10, cellData: { material: materialOf } };
}

/** `length` is the mesh's unit in the case's, which the curl is taken in. */
export function fieldGrid(
  system: System,
  owned: Float64Array,
  order: number,
  length: number,
): VtuGrid {
  const u = withHalo(system, owned);
  const nodes = snapshotNodes(order);
  const curls = sampleField(system, u, "curls", nodes);
  for (let i = 0; i < curls.length; i++) curls[i] /= length;
  const pointData = { E: sampleField(system, u, "values", nodes), curl_E: curls };
  return { ...snapshotGrid(system.domain, order), pointData };
}
