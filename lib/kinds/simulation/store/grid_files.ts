/**
 * A field on the mesh as one VTU file or, from a team, as a PVTU file with a piece from each process.
 * Each tetrahedron has its own points, so that the field's jumps show.
 */
import { join, posix } from "node:path";
import { exists, writeAtomically } from "../../../base/files.ts";
import { isLeader, sumEach, type Team } from "../../../base/team.ts";
import type { Domain } from "../../../fem/domain.ts";
import { CELL_CORNERS } from "../../../fem/simplices.ts";
import type { Space } from "../../../fem/space.ts";
import { formatPvtu, piecesOfPvtu } from "../../../formats/pvtu.ts";
import { encodeVtu, VTK_EDGES, type VtuGrid } from "../../../formats/vtu.ts";
import { pointInCell } from "../../../mesh/cell_map.ts";

/** Bounds the XML of a file with its line in an index. */
const FRAME_BYTES = 2048;

const MIDPOINTS = VTK_EDGES.map(([a, b]) =>
  CELL_CORNERS[a].map((value, i) => (value + CELL_CORNERS[b][i]) / 2)
);

/** The barycentric points at which each tetrahedron is sampled. */
export function gridNodes(order: number): number[][] {
  return order === 1 ? CELL_CORNERS : [...CELL_CORNERS, ...MIDPOINTS];
}

/** With `order` 2 a curved cell is drawn curved. */
export function gridOf({ mesh, materialOf }: Domain, order: number): VtuGrid {
  const nodes = gridNodes(order);
  const cells = new Uint32Array(nodes.length * materialOf.length).map((_, i) => i);
  const points = new Float64Array(3 * cells.length);
  for (let i = 0; i < cells.length; i++) {
    const cell = Math.floor(i / nodes.length);
    points.set(pointInCell(mesh, cell, nodes[i % nodes.length]), 3 * i);
  }
  return { points, cells, nodesPerCell: order === 1 ? 4 : 10, cellData: { material: materialOf } };
}

/** Each point has its place, so many vectors and an index, each cell 9 bytes more, all in base64. */
export function gridBytes({ materialOf }: Domain, order: number, vectors: number): number {
  const cellBytes = gridNodes(order).length * (3 * (1 + vectors) * 8 + 4) + 9;
  return FRAME_BYTES + Math.ceil(4 / 3 * cellBytes * materialOf.length);
}

export const numberedGrid = (folder: string, index: number) =>
  `${folder}/${String(index).padStart(4, "0")}.vtu`;

const stemOf = (file: string) => file.replace(/\.vtu$/, "");

/** The files that stand for the VTU file `file`. The first is the one to open. */
export function gridFiles(file: string, team?: Team): string[] {
  if (!team) return [file];
  // With their number in the name, the pieces of two teams never mix.
  const piece = (_: unknown, rank: number) => `${stemOf(file)}_${rank + 1}_of_${team.size}.vtu`;
  return [`${stemOf(file)}.pvtu`, ...Array.from({ length: team.size }, piece)];
}

/** The same for what any run has written to a folder; undefined unless it is whole. */
export async function findGridFiles(folder: string, file: string): Promise<string[] | undefined> {
  if (await exists(join(folder, file))) return [file];
  const index = `${stemOf(file)}.pvtu`;
  const text = await Deno.readTextFile(join(folder, index)).catch(() => "");
  const pieces = piecesOfPvtu(text).map((piece) => posix.join(posix.dirname(file), piece));
  const found = await Promise.all(pieces.map((piece) => exists(join(folder, piece))));
  return pieces.length > 0 && found.every(Boolean) ? [index, ...pieces] : undefined;
}

/** For a grid in which each cell has its own points, in order. */
function ownCells(grid: VtuGrid, ownsCell: Uint8Array): VtuGrid {
  const isOwned = (length: number) => (_: number, at: number) =>
    ownsCell[Math.floor(at * ownsCell.length / length)] === 1;
  const owned = (named: VtuGrid["pointData"] = {}) =>
    Object.fromEntries(
      Object.entries(named).map(([name, values]) => [name, values.filter(isOwned(values.length))]),
    );
  const points = grid.points.filter(isOwned(grid.points.length));
  return {
    points,
    cells: grid.cells.subarray(0, points.length / 3),
    nodesPerCell: grid.nodesPerCell,
    pointData: owned(grid.pointData),
    cellData: owned(grid.cellData),
  };
}

/** `grid` has every tetrahedron of the space. */
export async function writeGrid(
  folder: string,
  file: string,
  { part }: Space,
  grid: VtuGrid,
): Promise<void> {
  if (!part) return await writeAtomically(join(folder, file), encodeVtu(grid));
  const { team, ownsCell } = part;
  const [index, ...pieces] = gridFiles(file, team);
  const hasPiece = new Float64Array(team.size);
  if (ownsCell.includes(1)) {
    await writeAtomically(join(folder, pieces[team.rank]), encodeVtu(ownCells(grid, ownsCell)));
    hasPiece[team.rank] = 1;
  }
  // This also makes the index wait for every piece.
  sumEach(team, hasPiece);
  if (!isLeader(team)) return;
  const names = pieces.filter((_, rank) => hasPiece[rank]).map((piece) => posix.basename(piece));
  await writeAtomically(join(folder, index), formatPvtu(grid, names));
}
