import { keepCorners, type Mesh } from "../mesh.ts";
import type { Contents } from "./contents.ts";
import type { Nodes } from "./nodes.ts";

/** Fibonacci hashing of the four vertices that start at `first`. */
function hashOf(corners: Uint32Array, first: number): number {
  let hash = 0;
  for (let i = first; i < first + 4; i++) {
    hash = Math.imul(hash ^ corners[i], 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return hash;
}

/**
 * For each listed tetrahedron its number among the distinct ones, in order of first appearance, and
 * for each distinct one that appearance. `corners` is [listed tetrahedra × 4].
 */
function mergeRepeats(corners: Uint32Array): { cellOf: Int32Array; firsts: Uint32Array } {
  const listed = corners.length / 4;
  // A hash table with linear probing. Its size is a power of two.
  const table = new Int32Array(2 ** Math.ceil(Math.log2(2 * listed))).fill(-1);
  const wrap = (index: number) => index & (table.length - 1);
  const cellOf = new Int32Array(listed);
  const firsts = new Uint32Array(listed);
  const same = (a: number, b: number) =>
    corners[a] === corners[b] && corners[a + 1] === corners[b + 1] &&
    corners[a + 2] === corners[b + 2] && corners[a + 3] === corners[b + 3];
  let count = 0;
  for (let element = 0; element < listed; element++) {
    let at = wrap(hashOf(corners, 4 * element));
    while (table[at] >= 0 && !same(4 * firsts[table[at]], 4 * element)) at = wrap(at + 1);
    if (table[at] < 0) {
      table[at] = count;
      firsts[count] = element;
      count++;
    }
    cellOf[element] = table[at];
  }
  return { cellOf, firsts: firsts.subarray(0, count) };
}

/** A mesh without triangles and groups yet, and how the file's entries map onto it. */
export interface Cells {
  mesh: Mesh & { elementTags: Float64Array };
  /** The mesh's tetrahedron for each listed one. */
  cellOf: Int32Array;
  /** Where each of the mesh's tetrahedra starts in the file. */
  offsets: Float64Array;
  /** The vertex for each node's rank, or −1 for a node that is no tetrahedron's corner. */
  vertexOf: Int32Array;
}

export function collectCells({ tetrahedra: listed }: Contents, nodes: Nodes): Cells {
  const corners = nodes.sortedCorners(listed);
  const { cellOf, firsts } = mergeRepeats(corners);

  const { points, vertexOf } = keepCorners(nodes.points, corners);
  const tetrahedra = new Uint32Array(4 * firsts.length);
  firsts.forEach((element, cell) => {
    for (let i = 0; i < 4; i++) tetrahedra[4 * cell + i] = vertexOf[corners[4 * element + i]];
  });
  const ofFirsts = (values: Float64Array) =>
    new Float64Array(firsts.length).map((_, cell) => values[firsts[cell]]);
  const elementTags = ofFirsts(listed.tags.values);
  return {
    mesh: { points, tetrahedra, triangles: new Uint32Array(), groups: [], elementTags },
    cellOf,
    offsets: ofFirsts(listed.offsets.values),
    vertexOf,
  };
}
