import { InputError } from "../base/errors.ts";
import { type Mesh, tetrahedronCount } from "./mesh.ts";

/** The local vertices of a tetrahedron's edges. */
export const LOCAL_EDGES = [[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]] as const;
/** The local vertices of its faces: face f is opposite vertex f. */
export const LOCAL_FACES = [[1, 2, 3], [0, 2, 3], [0, 1, 3], [0, 1, 2]] as const;

/** Edges and faces, each with ascending vertices and numbered in lexicographic order. */
export interface Topology {
  /** Two vertices an edge. */
  edges: Uint32Array;
  /** Three vertices a face. */
  faces: Uint32Array;
  /** Six edges a tetrahedron, in the order of `LOCAL_EDGES`. */
  cellEdges: Uint32Array;
  /** Four faces a tetrahedron, in the order of `LOCAL_FACES`. */
  cellFaces: Uint32Array;
  /** Two tetrahedra a face; the second is −1 on the boundary. */
  faceCells: Int32Array;
}

/** Turns counts stored from index 1 on into the start of each bucket. */
export function accumulate(counts: Uint32Array): Uint32Array {
  for (let i = 1; i < counts.length; i++) counts[i] += counts[i - 1];
  return counts;
}

/** Numbers the distinct sub-simplices by a radix sort, which is linear whatever the valences. */
function numberSimplices(mesh: Mesh, local: readonly (readonly number[])[]) {
  const { tetrahedra } = mesh;
  const perCell = local.length;
  const corners = local[0].length;
  const total = perCell * tetrahedronCount(mesh);
  const keys = Array.from({ length: corners }, (_, corner) => {
    const key = new Uint32Array(total);
    for (let k = 0; k < perCell; k++) {
      for (let i = k, at = local[k][corner]; i < total; i += perCell, at += 4) {
        key[i] = tetrahedra[at];
      }
    }
    return key;
  });
  let order = new Uint32Array(total);
  let spare = new Uint32Array(total);
  for (let i = 0; i < total; i++) order[i] = i;
  for (const key of keys.toReversed()) {
    const next = new Uint32Array(mesh.points.length / 3 + 1);
    for (let i = 0; i < total; i++) next[key[i] + 1]++;
    accumulate(next);
    for (let i = 0; i < total; i++) spare[next[key[order[i]]]++] = order[i];
    [order, spare] = [spare, order];
  }
  const numbers = spare;
  let count = 0;
  for (let i = 0; i < total; i++) {
    let same = i > 0;
    for (let c = 0; same && c < corners; c++) same = keys[c][order[i]] === keys[c][order[i - 1]];
    if (!same) count++;
    numbers[order[i]] = count - 1;
  }
  const vertices = new Uint32Array(corners * count);
  keys.forEach((key, c) => {
    for (let i = 0; i < total; i++) vertices[corners * numbers[i] + c] = key[i];
  });
  return { vertices, numbers };
}

/** Three tetrahedra share one face. */
export class CrowdedFace extends InputError {
  constructor(mesh: Mesh, readonly cells: number[]) {
    const tags = cells.map((cell) => mesh.elementTags?.[cell] ?? cell + 1);
    super(
      `the tetrahedra ${tags.join(", ")} share one face, but a face has at most two cells. ` +
        "Volumes overlap there: join them with BooleanFragments and mesh again.",
    );
  }
}

/** Finds the edges and faces, or throws a `CrowdedFace`. */
export function buildTopology(mesh: Mesh): Topology {
  const edges = numberSimplices(mesh, LOCAL_EDGES);
  const faces = numberSimplices(mesh, LOCAL_FACES);
  const faceCells = new Int32Array(2 * faces.vertices.length / 3).fill(-1);
  for (let i = 0; i < faces.numbers.length; i++) {
    const at = 2 * faces.numbers[i];
    const cell = i >> 2;
    if (faceCells[at + 1] >= 0) {
      throw new CrowdedFace(mesh, [faceCells[at], faceCells[at + 1], cell]);
    }
    faceCells[faceCells[at] < 0 ? at : at + 1] = cell;
  }
  return {
    edges: edges.vertices,
    faces: faces.vertices,
    cellEdges: edges.numbers,
    cellFaces: faces.numbers,
    faceCells,
  };
}

/** The face with the ascending vertices a, b, c, or −1. */
export function findFace({ faces }: Topology, a: number, b: number, c: number): number {
  let low = 0;
  let high = faces.length / 3 - 1;
  while (low <= high) {
    const middle = (low + high) >>> 1;
    const at = 3 * middle;
    const order = faces[at] - a || faces[at + 1] - b || faces[at + 2] - c;
    if (order === 0) return middle;
    if (order < 0) low = middle + 1;
    else high = middle - 1;
  }
  return -1;
}

export function boundaryFaces({ faceCells }: Topology): Uint32Array {
  const found: number[] = [];
  for (let face = 0; 2 * face < faceCells.length; face++) {
    if (faceCells[2 * face + 1] < 0) found.push(face);
  }
  return Uint32Array.from(found);
}
