import { tetrahedronCount } from "../mesh/mesh.ts";
import { cutIntoPatches, type Patches } from "../mesh/patches.ts";
import { accumulate, LOCAL_EDGES } from "../mesh/topology.ts";
import { seededRandom } from "../base/random.ts";
import { packedLength } from "../linalg/packed.ts";
import type { Domain } from "./domain.ts";
import { type Element, FIRST_BUBBLE, FIRST_FACE_FUNCTION, LOCAL_FUNCTIONS } from "./element.ts";

/** A face's block: its two tangential unknowns, then the bubble of each of its two cells. */
export const FACE_BLOCK = 4;

/**
 * The numbering of the unknowns. A vector has one slot for each, and the slots of a mass block (the
 * edges at a vertex, or a face's four) are consecutive. Blocks have even sizes, so some slots hold
 * no unknown; these and the constrained ones are `fixed` at zero.
 *
 * Blocks are grouped in segments, with the vertex blocks of each first. With P patches, segment p
 * holds the blocks that only patch p touches, and segment P + p those that it is the first to share.
 */
export interface Space {
  /** The length of a vector. */
  size: number;
  /** The number of slots that are not fixed. */
  unknowns: number;
  fixed: Uint8Array;
  patches: Patches;
  /** The 24 slots of each tetrahedron of the mesh, in the order of the element's basis. */
  slots: Uint32Array;
  /** For each edge (a, b), the slots of λa ∇λb and of λb ∇λa. */
  edgeSlots: Uint32Array;
  /** The first slot of each block, then `size`. */
  blockStart: Uint32Array;
  /** Where each block starts in a block diagonal matrix of packed triangles, then its length. */
  entryStart: Uint32Array;
  vertexBlock: Uint32Array;
  faceBlock: Uint32Array;
  /** The first block of each segment, then the number of blocks. */
  segmentStart: Uint32Array;
  /** The first face block of each segment. */
  segmentFaceStart: Uint32Array;
}

/** Sorts vertices and faces by segment and, within one, by when the patch order first meets them. */
function numberBlocks({ mesh, topology }: Domain, { order, start }: Patches) {
  const vertices = mesh.points.length / 3;
  const blocks = vertices + topology.faces.length / 3;
  const patches = start.length - 1;
  const segmentOf = new Int32Array(blocks).fill(-1);
  const met = new Uint32Array(blocks);
  let count = 0;
  for (let patch = 0; patch < patches; patch++) {
    for (let i = 8 * start[patch]; i < 8 * start[patch + 1]; i++) {
      const at = 4 * order[i >> 3] + (i & 3);
      const entity = i & 4 ? vertices + topology.cellFaces[at] : mesh.tetrahedra[at];
      if (segmentOf[entity] < 0) segmentOf[met[count++] = entity] = patch;
      else if (segmentOf[entity] < patch) segmentOf[entity] += patches;
    }
  }
  const bucket = (entity: number) => 2 * segmentOf[entity] + (entity < vertices ? 0 : 1);
  const next = new Uint32Array(4 * patches + 1);
  for (let entity = 0; entity < blocks; entity++) next[bucket(entity) + 1]++;
  accumulate(next);
  const segmentStart = next.filter((_, i) => i % 2 === 0);
  const segmentFaceStart = next.filter((_, i) => i % 2 === 1);
  const blockOf = new Uint32Array(blocks);
  for (let i = 0; i < blocks; i++) blockOf[met[i]] = next[bucket(met[i])]++;
  const vertexBlock = blockOf.subarray(0, vertices);
  const faceBlock = blockOf.subarray(vertices);
  return { vertexBlock, faceBlock, segmentStart, segmentFaceStart };
}

/** Fixes the unknowns that make up n × E on the conducting faces. */
function constrain({ topology, conductingFaces }: Domain, slots: Uint32Array, fixed: Uint8Array) {
  for (const face of conductingFaces) {
    const cell = topology.faceCells[2 * face];
    const at = LOCAL_FUNCTIONS * cell;
    const opposite = topology.cellFaces.indexOf(face, 4 * cell) - 4 * cell;
    const fixPair = (first: number) => fixed[slots[at + first]] = fixed[slots[at + first + 1]] = 1;
    fixPair(FIRST_FACE_FUNCTION + 2 * opposite);
    LOCAL_EDGES.forEach(([a, b], edge) => a === opposite || b === opposite || fixPair(2 * edge));
  }
}

export function buildSpace(domain: Domain, element: Element): Space {
  const { edges, cellEdges, cellFaces, faceCells } = domain.topology;
  const patches = cutIntoPatches(domain.mesh);
  const numbering = numberBlocks(domain, patches);
  const { vertexBlock, faceBlock } = numbering;
  const blocks = vertexBlock.length + faceBlock.length;

  const blockStart = new Uint32Array(blocks + 1);
  const entryStart = new Uint32Array(blocks + 1);
  const edgeSlots = edges.map((vertex) => blockStart[vertexBlock[vertex] + 1]++);
  for (let face = 0; face < faceBlock.length; face++) blockStart[faceBlock[face] + 1] = FACE_BLOCK;
  for (let block = 1; block <= blocks; block++) {
    entryStart[block] = packedLength(blockStart[block] += blockStart[block] & 1);
  }
  accumulate(blockStart);
  accumulate(entryStart);
  for (let i = 0; i < edges.length; i++) edgeSlots[i] += blockStart[vertexBlock[edges[i]]];

  const size = blockStart[blocks];
  const cells = tetrahedronCount(domain.mesh);
  const fixed = new Uint8Array(size).fill(1);
  const slots = new Uint32Array(LOCAL_FUNCTIONS * cells);
  for (let cell = 0, at = 0; cell < cells; cell++, at += LOCAL_FUNCTIONS) {
    for (let i = 0; i < FIRST_FACE_FUNCTION; i++) {
      slots[at + i] = edgeSlots[2 * cellEdges[6 * cell + (i >> 1)] + (i & 1)];
    }
    for (let local = 0; local < 4; local++) {
      const face = cellFaces[4 * cell + local];
      const first = blockStart[faceBlock[face]];
      slots[at + FIRST_FACE_FUNCTION + 2 * local] = first;
      slots[at + FIRST_FACE_FUNCTION + 2 * local + 1] = first + 1;
      slots[at + FIRST_BUBBLE + local] = first + (faceCells[2 * face] === cell ? 2 : 3);
    }
    for (let i = 0; i < element.shapes.length; i++) fixed[slots[at + i]] = 0;
  }
  constrain(domain, slots, fixed);
  let unknowns = size;
  for (let slot = 0; slot < size; slot++) unknowns -= fixed[slot];
  return { size, unknowns, fixed, patches, slots, edgeSlots, blockStart, entryStart, ...numbering };
}

/** A vector with a part in every mode, and the same one every time. */
export function seededNoise({ size, fixed }: Space): Float64Array {
  const noise = new Float64Array(size);
  const random = seededRandom(1);
  for (let slot = 0; slot < size; slot++) if (!fixed[slot]) noise[slot] = random() - 0.5;
  return noise;
}
