import type { Mesh } from "../mesh.ts";
import type { Contents } from "./contents.ts";
import type { Nodes } from "./nodes.ts";

/** For each listed tetrahedron its number among the distinct ones, in order of first appearance. */
function mergeRepeats(corners: Uint32Array): { cellOf: Int32Array; firsts: Uint32Array } {
  const listed = corners.length / 4;
  const slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * listed))).fill(-1);
  const mask = slots.length - 1;
  const cellOf = new Int32Array(listed);
  const firsts = new Uint32Array(listed);
  const same = (a: number, b: number) =>
    corners[a] === corners[b] && corners[a + 1] === corners[b + 1] &&
    corners[a + 2] === corners[b + 2] && corners[a + 3] === corners[b + 3];
  let count = 0;
  for (let element = 0; element < listed; element++) {
    let hash = 0;
    for (let corner = 0; corner < 4; corner++) {
      hash = Math.imul(hash ^ corners[4 * element + corner], 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    let slot = hash & mask;
    while (slots[slot] >= 0 && !same(4 * firsts[slots[slot]], 4 * element)) slot = slot + 1 & mask;
    if (slots[slot] < 0) firsts[slots[slot] = count++] = element;
    cellOf[element] = slots[slot];
  }
  return { cellOf, firsts: firsts.subarray(0, count) };
}

/** A mesh without triangles and groups yet, and how the file's entries map onto it. */
export interface Cells {
  mesh: Required<Mesh>;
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

  const vertexOf = new Int32Array(nodes.points.length / 3).fill(-1);
  for (let i = 0; i < corners.length; i++) vertexOf[corners[i]] = 0;
  let vertices = 0;
  for (let rank = 0; rank < vertexOf.length; rank++) {
    if (vertexOf[rank] === 0) vertexOf[rank] = vertices++;
  }
  const points = new Float64Array(3 * vertices);
  vertexOf.forEach((vertex, rank) => {
    if (vertex < 0) return;
    for (let axis = 0; axis < 3; axis++) points[3 * vertex + axis] = nodes.points[3 * rank + axis];
  });

  const tetrahedra = new Uint32Array(4 * firsts.length);
  for (let i = 0; i < tetrahedra.length; i++) {
    tetrahedra[i] = vertexOf[corners[4 * firsts[i >> 2] + (i & 3)]];
  }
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
