/** Makes a mesh's curvature from the bulges of its edges, and keeps every cell's map one to one. */
import { placesByKey } from "../linalg/sparse.ts";
import { BULGE_NUMBERS, writeCornerJacobians } from "./cell_map.ts";
import { staysAbove } from "./jacobian_bound.ts";
import { type Curvature, jacobian, type Mesh, tetrahedronCount } from "./mesh.ts";
import { type Topology, topologyOf } from "./topology.ts";

/**
 * A cell is safe if its Jacobian's determinant is nowhere below this share of the straight cell's.
 * It lies just below the 0.1 that Gmsh's own optimiser aims at.
 */
export const SAFE_JACOBIAN = 0.09;
/** A mended cell gets this much. The time step falls with the share, to about 0.6 at this one. */
const MENDED_JACOBIAN = 0.3;
const BISECTIONS = 8;
const ALL_EDGES = [0, 1, 2, 3, 4, 5];

/** The bulges of all edges, and tests of the cells that they make. */
class Bulges {
  readonly #own = new Float64Array(BULGE_NUMBERS);
  readonly #straight = new Float64Array(9);
  readonly #corners = new Float64Array(36);

  /** `values` is [edges × 3]. */
  constructor(readonly mesh: Mesh, readonly topology: Topology, readonly values: Float64Array) {}

  edgeOf(cell: number, local: number): number {
    return this.topology.cellEdges[6 * cell + local];
  }

  squaredSize(edge: number): number {
    const { values } = this;
    return values[3 * edge] ** 2 + values[3 * edge + 1] ** 2 + values[3 * edge + 2] ** 2;
  }

  curvedCells(): Uint32Array {
    const all = new Uint32Array(tetrahedronCount(this.mesh)).map((_, cell) => cell);
    return all.filter((cell) => ALL_EDGES.some((i) => this.squaredSize(this.edgeOf(cell, i)) > 0));
  }

  /** Writes a cell's six bulges from `first` on. */
  gather(cell: number, out: Float64Array, first: number): void {
    for (let local = 0; local < 6; local++) {
      const from = 3 * this.edgeOf(cell, local);
      for (let axis = 0; axis < 3; axis++) out[first + 3 * local + axis] = this.values[from + axis];
    }
  }

  /** Whether a cell keeps `share` of its determinant, with the bulges of `edges` times `factor`. */
  keeps(cell: number, share: number, edges: readonly number[] = [], factor = 1): boolean {
    this.gather(cell, this.#own, 0);
    for (const local of edges) scaleVector(this.#own, local, factor);
    const determinant = jacobian(this.mesh.points, this.mesh.tetrahedra, cell, this.#straight);
    writeCornerJacobians(this.#straight, this.#own, 0, this.#corners);
    return staysAbove(this.#corners, share * determinant);
  }
}

function scaleVector(vectors: Float64Array, index: number, factor: number): void {
  for (let axis = 0; axis < 3; axis++) vectors[3 * index + axis] *= factor;
}

/** The shrinking of one bulge, or of all six alike, that mends a cell with the least movement. */
function gentlestMend(bulges: Bulges, cell: number): { edges: number[]; factor: number } {
  let best = { edges: ALL_EDGES, factor: 0, cost: Infinity };
  for (const edges of [ALL_EDGES, ...ALL_EDGES.map((local) => [local])]) {
    if (!bulges.keeps(cell, MENDED_JACOBIAN, edges, 0)) continue;
    let factor = 0;
    for (let i = 1; i <= BISECTIONS; i++) {
      if (bulges.keeps(cell, MENDED_JACOBIAN, edges, factor + 2 ** -i)) factor += 2 ** -i;
    }
    const size = edges.reduce((sum, i) => sum + bulges.squaredSize(bulges.edgeOf(cell, i)), 0);
    const cost = (1 - factor) ** 2 * size;
    if (cost < best.cost) best = { edges, factor, cost };
  }
  return best;
}

/** Shrinks bulges until all cells are safe, and returns the cells that were not. */
function straightenUnsafeCells(bulges: Bulges): number[] {
  const { cellEdges, edges: allEdges } = bulges.topology;
  const unsafe = bulges.curvedCells().filter((cell) => !bulges.keeps(cell, SAFE_JACOBIAN));
  if (unsafe.length === 0) return [];
  const { start, places } = placesByKey(cellEdges, allEdges.length / 2);
  const mended = new Set<number>();
  // A set's iterator also visits what is added on the way. Bulges only shrink, so this ends.
  const pending = new Set(unsafe);
  for (const cell of pending) {
    pending.delete(cell);
    if (bulges.keeps(cell, SAFE_JACOBIAN)) continue;
    mended.add(cell);
    const { edges, factor } = gentlestMend(bulges, cell);
    for (const local of edges) {
      const edge = bulges.edgeOf(cell, local);
      scaleVector(bulges.values, edge, factor);
      for (const place of places.subarray(start[edge], start[edge + 1])) {
        pending.add(Math.floor(place / 6));
      }
    }
  }
  return [...new Set([...unsafe, ...mended])];
}

function collectCurvature(bulges: Bulges): Curvature | undefined {
  const cells = bulges.curvedCells();
  if (cells.length === 0) return undefined;
  const indexOf = new Int32Array(tetrahedronCount(bulges.mesh)).fill(-1);
  const values = new Float64Array(BULGE_NUMBERS * cells.length);
  cells.forEach((cell, index) => {
    indexOf[cell] = index;
    bulges.gather(cell, values, BULGE_NUMBERS * index);
  });
  return { cells, indexOf, bulges: values };
}

/**
 * Gives a mesh curved edges. `edgeBulges` is [edges × 3], by the mesh's topology. Cells that would
 * not be safe are straightened as far as they need, and listed.
 */
export function curveMesh(
  mesh: Mesh,
  edgeBulges: Float64Array,
): { mesh: Mesh; straightened: number[] } {
  const bulges = new Bulges(mesh, topologyOf(mesh), edgeBulges.slice());
  const straightened = straightenUnsafeCells(bulges);
  const curvature = collectCurvature(bulges);
  return { mesh: { ...withoutCurvature(mesh), ...curvature && { curvature } }, straightened };
}

/** The mesh of the straight tetrahedra through the same corners. */
export function withoutCurvature({ curvature: _, ...straight }: Mesh): Mesh {
  return straight;
}
