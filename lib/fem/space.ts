/** The numbering of the unknowns. docs/contributing.md defines slot, block, patch and segment. */
import { seededRandom } from "../base/random.ts";
import { packedLength } from "../linalg/packed.ts";
import { tetrahedronCount } from "../mesh/mesh.ts";
import { cutIntoPatches, type Patches } from "../mesh/patches.ts";
import { accumulate, LOCAL_EDGES, ownerOf } from "../mesh/topology.ts";
import type { Domain } from "./domain.ts";
import { type Element, FIRST_BUBBLE, FIRST_FACE_FUNCTION, LOCAL_FUNCTIONS } from "./element.ts";
import { facesOfKind } from "./face_kinds.ts";
import type { Part } from "./space_part.ts";

/** A face's block: its two tangential unknowns, then the bubble of each of its two cells. */
export const FACE_BLOCK = 4;

/**
 * Mass blocks in a row. The slots of a block are consecutive, and their number is even.
 *
 * Blocks are grouped in segments, with the vertex blocks of each first. With P patches, segment p
 * holds the blocks that only patch p touches, and segment P + p those that it is the first to share.
 */
export interface BlockNumbering {
  /** The length of a vector. */
  size: number;
  /** [blocks + 1] The first slot of each block. */
  blockStart: Uint32Array;
  /** [blocks + 1] Where each block starts in a block diagonal matrix of packed triangles. */
  entryStart: Uint32Array;
  /** [segments + 1] The first block of each segment. */
  segmentStart: Uint32Array;
  /** [segments] The first face block of each segment. */
  segmentFaceStart: Uint32Array;
}

/**
 * A vector has one slot for each unknown. The slots that only pad a block, and those that a
 * conductor constrains, are `fixed` at zero. Periodic twins share their slots and their blocks.
 */
export interface Space extends BlockNumbering {
  /** The number of slots that are not fixed. */
  unknowns: number;
  /** [size] */
  fixed: Uint8Array;
  patches: Patches;
  /** [tetrahedra × 24] The slots of each tetrahedron, in the order of the element's basis. */
  slots: Uint32Array;
  /** [edges × 2] For the edge (a, b), the slots of λa ∇λb and of λb ∇λa. */
  edgeSlots: Uint32Array;
  /** [vertices] */
  vertexBlock: Uint32Array;
  /** [faces] */
  faceBlock: Uint32Array;
  /** Present if other processes have the rest of the mesh. */
  part?: Part;
}

/**
 * Entities are the vertices and then the faces. Of those that periodic faces make one, only the
 * lowest counts. Returns the segment of each, and all in the order in which the patches first meet them.
 */
function visitEntities({ mesh, topology, periodic }: Domain, { order, start }: Patches) {
  const corners = periodic ? mesh.tetrahedra.map((v) => periodic.vertexClass[v]) : mesh.tetrahedra;
  const faces = periodic
    ? topology.cellFaces.map((f) => periodic.faceClass[f])
    : topology.cellFaces;
  const vertices = mesh.points.length / 3;
  const patches = start.length - 1;
  const segmentOf = new Int32Array(vertices + topology.faces.length / 3).fill(-1);
  const inOrder = new Uint32Array(segmentOf.length);
  let count = 0;
  const visit = (entity: number, patch: number) => {
    if (segmentOf[entity] < 0) {
      segmentOf[entity] = patch;
      inOrder[count++] = entity;
    } else if (segmentOf[entity] < patch) {
      segmentOf[entity] += patches;
    }
  };
  for (let patch = 0; patch < patches; patch++) {
    for (let i = start[patch]; i < start[patch + 1]; i++) {
      const first = 4 * order[i];
      for (let k = 0; k < 4; k++) visit(corners[first + k], patch);
      for (let k = 0; k < 4; k++) visit(vertices + faces[first + k], patch);
    }
  }
  return { segmentOf, inOrder: inOrder.subarray(0, count) };
}

/** Sorts vertices and faces by segment and, within one, by when the patches first meet them. */
export function numberBlocks(domain: Domain, patches: Patches) {
  const vertices = domain.mesh.points.length / 3;
  const { segmentOf, inOrder } = visitEntities(domain, patches);
  // Each segment has a bucket for its vertices and one for its faces.
  const bucket = (entity: number) => 2 * segmentOf[entity] + (entity < vertices ? 0 : 1);
  const next = new Uint32Array(4 * patches.depths.length + 1);
  for (let i = 0; i < inOrder.length; i++) next[bucket(inOrder[i]) + 1]++;
  accumulate(next);
  const segmentStart = next.filter((_, i) => i % 2 === 0);
  const segmentFaceStart = next.filter((_, i) => i % 2 === 1);
  const blockOf = new Uint32Array(segmentOf.length);
  for (let i = 0; i < inOrder.length; i++) blockOf[inOrder[i]] = next[bucket(inOrder[i])]++;
  const vertexBlock = blockOf.subarray(0, vertices);
  const faceBlock = blockOf.subarray(vertices);
  if (domain.periodic) {
    vertexBlock.set(domain.periodic.vertexClass.map((vertex) => vertexBlock[vertex]));
    faceBlock.set(domain.periodic.faceClass.map((face) => faceBlock[face]));
  }
  return { vertexBlock, faceBlock, segmentStart, segmentFaceStart };
}

/** Where blocks of these sizes start, in a vector and in a matrix. */
export function placeBlocks(sizes: Uint32Array) {
  const blockStart = new Uint32Array(sizes.length + 1);
  const entryStart = new Uint32Array(sizes.length + 1);
  for (let block = 0; block < sizes.length; block++) {
    blockStart[block + 1] = blockStart[block] + sizes[block];
    entryStart[block + 1] = entryStart[block] + packedLength(sizes[block]);
  }
  return { size: blockStart[sizes.length], blockStart, entryStart };
}

/** [tetrahedra × 24] */
function cellSlots(
  { mesh, topology: { cellEdges, cellFaces, faceCells }, periodic }: Domain,
  { edgeSlots, blockStart, faceBlock }: Pick<Space, "edgeSlots" | "blockStart" | "faceBlock">,
): Uint32Array {
  const cells = tetrahedronCount(mesh);
  const slots = new Uint32Array(LOCAL_FUNCTIONS * cells);
  for (let cell = 0; cell < cells; cell++) {
    const at = LOCAL_FUNCTIONS * cell;
    for (let local = 0; local < 6; local++) {
      const edge = cellEdges[6 * cell + local];
      slots[at + 2 * local] = edgeSlots[2 * edge];
      slots[at + 2 * local + 1] = edgeSlots[2 * edge + 1];
    }
    for (let local = 0; local < 4; local++) {
      const face = cellFaces[4 * cell + local];
      const first = blockStart[faceBlock[face]];
      slots[at + FIRST_FACE_FUNCTION + 2 * local] = first;
      slots[at + FIRST_FACE_FUNCTION + 2 * local + 1] = first + 1;
      const isFirstCell = faceCells[2 * face] === cell &&
        (periodic?.faceClass[face] ?? face) === face;
      slots[at + FIRST_BUBBLE + local] = first + (isFirstCell ? 2 : 3);
    }
  }
  return slots;
}

/** [size] Fixes the slots that no function has, and those of n × E on some faces. */
export function fixSlots(
  domain: Domain,
  faces: Uint32Array,
  element: Element,
  slots: Uint32Array,
  size: number,
): Uint8Array {
  const fixed = new Uint8Array(size).fill(1);
  for (let at = 0; at < slots.length; at += LOCAL_FUNCTIONS) {
    for (let i = 0; i < element.shapes.length; i++) fixed[slots[at + i]] = 0;
  }
  for (const face of faces) {
    const { cell, local: opposite } = ownerOf(domain.topology, face);
    const fixPair = (first: number) => {
      fixed[slots[LOCAL_FUNCTIONS * cell + first]] = 1;
      fixed[slots[LOCAL_FUNCTIONS * cell + first + 1]] = 1;
    };
    fixPair(FIRST_FACE_FUNCTION + 2 * opposite);
    LOCAL_EDGES.forEach(([a, b], edge) => {
      if (a !== opposite && b !== opposite) fixPair(2 * edge);
    });
  }
  return fixed;
}

/** `cellDepths` [tetrahedra] is for local steps: the deeper a tetrahedron, the earlier its patch. */
export function buildSpace(domain: Domain, element: Element, cellDepths?: Uint8Array): Space {
  const { edges } = domain.topology;
  const patches = cutIntoPatches(domain.mesh, cellDepths);
  const numbering = numberBlocks(domain, patches);
  const { vertexBlock, faceBlock, segmentStart } = numbering;
  const edgeClass = domain.periodic?.edgeClass;

  // A vertex's block has a slot for each of its edges, and is padded to an even size.
  const sizes = new Uint32Array(segmentStart[segmentStart.length - 1]);
  const edgeSlots = new Uint32Array(edges.length);
  for (let end = 0; end < edges.length; end++) {
    // The same end of the lowest edge that is one with this.
    const first = edgeClass ? 2 * edgeClass[Math.floor(end / 2)] + end % 2 : end;
    if (first < end) edgeSlots[end] = edgeSlots[first];
    else edgeSlots[end] = sizes[vertexBlock[edges[end]]]++;
  }
  for (const block of vertexBlock) sizes[block] += sizes[block] % 2;
  for (const block of faceBlock) sizes[block] = FACE_BLOCK;
  const { size, blockStart, entryStart } = placeBlocks(sizes);
  for (let end = 0; end < edges.length; end++) {
    edgeSlots[end] += blockStart[vertexBlock[edges[end]]];
  }

  const slots = cellSlots(domain, { edgeSlots, blockStart, faceBlock });
  const fixed = fixSlots(domain, facesOfKind(domain, "pec"), element, slots, size);
  for (const edge of domain.pecEdges ?? []) {
    for (const slot of edgeSlots.subarray(2 * edge, 2 * edge + 2)) fixed[slot] = 1;
  }
  let unknowns = size;
  for (let slot = 0; slot < size; slot++) unknowns -= fixed[slot];
  return { size, unknowns, fixed, patches, slots, edgeSlots, blockStart, entryStart, ...numbering };
}

/** The depth of a segment's blocks: that of the deepest tetrahedron at any of them. */
export function segmentDepth({ depths }: Patches, segment: number): number {
  return depths[segment % depths.length];
}

/** A vector with a part in every mode, and the same one every time. */
export function seededNoise({ size, fixed, blockStart, part }: Space): Float64Array {
  const noise = new Float64Array(size);
  const fill = (from: number, to: number, skipped: number) => {
    const random = seededRandom(1, skipped);
    for (let slot = from; slot < to; slot++) if (!fixed[slot]) noise[slot] = random() - 0.5;
  };
  if (!part) fill(0, size, 0);
  // Each unknown gets the number that it has on one process, so all find the same eigenvalues.
  part?.plainStarts().forEach((start, block) =>
    fill(blockStart[block], blockStart[block + 1], start)
  );
  return noise;
}
