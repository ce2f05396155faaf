import { InputError } from "../base/errors.ts";
import { remembered } from "../base/remembered.ts";
import { type Mesh, tetrahedronCount } from "./mesh.ts";

/** The local vertices of a tetrahedron's edges. */
export const LOCAL_EDGES = [[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]] as const;
/** The local vertices of its faces: face f is opposite vertex f. */
export const LOCAL_FACES = [[1, 2, 3], [0, 2, 3], [0, 1, 3], [0, 1, 2]] as const;

/** Edges and faces, each with ascending vertices and numbered in lexicographic order. */
export interface Topology {
  /** [edges × 2] Their vertices. */
  edges: Uint32Array;
  /** [faces × 3] Their vertices. */
  faces: Uint32Array;
  /** [tetrahedra × 6] Their edges, in the order of `LOCAL_EDGES`. */
  cellEdges: Uint32Array;
  /** [tetrahedra × 4] Their faces, in the order of `LOCAL_FACES`. */
  cellFaces: Uint32Array;
  /** [faces × 2] Their tetrahedra; the second is −1 on the boundary. */
  faceCells: Int32Array;
}

/** Turns counts stored from index 1 on into the start of each bucket. */
export function accumulate(counts: Uint32Array): Uint32Array {
  for (let i = 1; i < counts.length; i++) counts[i] += counts[i - 1];
  return counts;
}

/** [tetrahedra × simplices of one] The vertex at one corner of each edge or face of each cell. */
function verticesAt(mesh: Mesh, local: readonly (readonly number[])[], corner: number) {
  const { tetrahedra } = mesh;
  const perCell = local.length;
  const vertices = new Uint32Array(perCell * tetrahedronCount(mesh));
  for (let k = 0; k < perCell; k++) {
    for (let i = k, at = local[k][corner]; i < vertices.length; i += perCell, at += 4) {
      vertices[i] = tetrahedra[at];
    }
  }
  return vertices;
}

/** The lexicographic order of tuples, by a radix sort, which is linear whatever the valences. */
function sortByKeys(keys: Uint32Array[], range: number): Uint32Array {
  const total = keys[0].length;
  let order = new Uint32Array(total);
  let spare = new Uint32Array(total);
  for (let i = 0; i < total; i++) order[i] = i;
  for (const key of keys.toReversed()) {
    const next = new Uint32Array(range + 1);
    for (let i = 0; i < total; i++) next[key[i] + 1]++;
    accumulate(next);
    for (let i = 0; i < total; i++) {
      const bucket = key[order[i]];
      spare[next[bucket]] = order[i];
      next[bucket]++;
    }
    [order, spare] = [spare, order];
  }
  return order;
}

/** Numbers the distinct edges or faces: the vertices of each, and each cell's numbers for its own. */
function numberSimplices(mesh: Mesh, local: readonly (readonly number[])[]) {
  const corners = local[0].length;
  const keys = local[0].map((_, corner) => verticesAt(mesh, local, corner));
  const order = sortByKeys(keys, mesh.points.length / 3);
  const total = order.length;
  const numbers = new Uint32Array(total);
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
    const cell = Math.floor(i / 4);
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

const topologies = new WeakMap<Uint32Array, Topology>();

/** The topology, which is built once for all meshes with the same array of tetrahedra. */
export function topologyOf(mesh: Mesh): Topology {
  return remembered(topologies, mesh.tetrahedra, () => buildTopology(mesh));
}

/** The index among `count` sorted items at which `compare` gives zero, or −1. */
function bisect(count: number, compare: (index: number) => number): number {
  let low = 0;
  let high = count - 1;
  while (low <= high) {
    const middle = Math.floor((low + high) / 2);
    const order = compare(middle);
    if (order === 0) return middle;
    if (order < 0) low = middle + 1;
    else high = middle - 1;
  }
  return -1;
}

/** The edge between two vertices, which may come in either order, or −1. */
export function findEdge({ edges }: Topology, from: number, to: number): number {
  const a = Math.min(from, to);
  const b = Math.max(from, to);
  return bisect(edges.length / 2, (i) => edges[2 * i] - a || edges[2 * i + 1] - b);
}

export function edgesOfFace(topology: Topology, face: number): number[] {
  const [a, b, c] = topology.faces.subarray(3 * face, 3 * face + 3);
  return [findEdge(topology, a, b), findEdge(topology, a, c), findEdge(topology, b, c)];
}

/** The face with the ascending vertices a, b, c, or −1. */
export function findFace({ faces }: Topology, a: number, b: number, c: number): number {
  const compare = (i: number) => faces[3 * i] - a || faces[3 * i + 1] - b || faces[3 * i + 2] - c;
  return bisect(faces.length / 3, compare);
}

/** A face's first tetrahedron, and its local number there, which is that of the vertex opposite. */
export function ownerOf(topology: Topology, face: number): { cell: number; local: number } {
  const cell = topology.faceCells[2 * face];
  return { cell, local: topology.cellFaces.indexOf(face, 4 * cell) - 4 * cell };
}

/** A point of a triangle, as a point of the tetrahedron that has it for face `local`. */
export function onFace(local: number, point: readonly number[]): number[] {
  return point.toSpliced(local, 0, 0);
}

export function boundaryFaces({ faceCells }: Topology): Uint32Array {
  const found: number[] = [];
  for (let face = 0; 2 * face < faceCells.length; face++) {
    if (faceCells[2 * face + 1] < 0) found.push(face);
  }
  return Uint32Array.from(found);
}

/** For each of some edges, the first tetrahedron at it that `accepts`, and its local number there. */
export function edgeOwners(
  { cellEdges }: Topology,
  edges: Uint32Array,
  accepts: (cell: number) => boolean = () => true,
): ({ cell: number; local: number } | undefined)[] {
  const unowned = new Set(edges);
  const owners = new Map<number, { cell: number; local: number }>();
  for (let at = 0; at < cellEdges.length && unowned.size > 0; at++) {
    const cell = Math.floor(at / 6);
    if (!unowned.has(cellEdges[at]) || !accepts(cell)) continue;
    unowned.delete(cellEdges[at]);
    owners.set(cellEdges[at], { cell, local: at % 6 });
  }
  return Array.from(edges, (edge) => owners.get(edge));
}
