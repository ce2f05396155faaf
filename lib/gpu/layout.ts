/**
 * The device's numbering, in which neighbouring lanes touch neighbouring addresses.
 *
 * A vector is four planes with one slot of every face each, and then the vertex blocks, with no
 * block across two workgroups. Deeper blocks come first, and each depth is padded to whole
 * workgroups, so that no block kernel tests its bounds.
 */
import { type BlockNumbering, FACE_BLOCK, segmentDepth, type Space } from "../fem/space.ts";
import { packedLength } from "../linalg/packed.ts";
import type { Patches } from "../mesh/patches.ts";
import { extend, restrict } from "../scheme/support.ts";
import { GpuError } from "./refusal.ts";

/** A number of faces and of vertex slots, both padded. */
export interface Extent {
  faces: number;
  vertexSlots: number;
}

/** Of the space's blocks, or of a support's. */
export interface Layout extends Extent {
  numbering: BlockNumbering;
  /** The size of a workgroup. */
  lanes: number;
  /** The padded length of a vector. */
  size: number;
  /** [depths + 1] The extent of the blocks of each depth or more. */
  fromDepth: Extent[];
  /** The numbering's blocks in the device's order. */
  faceBlocks: Uint32Array;
  vertexBlocks: Uint32Array;
  /** [the numbering's size] Each slot's place in a device vector. */
  place: Uint32Array;
}

/** The larger is the most that WebGPU promises, and is taken only for a block that needs it. */
const WORKGROUP_SIZES = [128, 256];
export const FACE_ENTRIES = packedLength(FACE_BLOCK);

export function workgroupSize({ vertexBlock, blockStart }: Space): number {
  const largest = vertexBlock
    .reduce((most, block) => Math.max(most, blockStart[block + 1] - blockStart[block]), 0);
  const lanes = WORKGROUP_SIZES.find((size) => size >= largest);
  if (lanes) return lanes;
  throw new GpuError(
    `a vertex of the mesh has over ${WORKGROUP_SIZES.at(-1)} edges, more than the GPU backend ` +
      "can take. Remesh around it.",
  );
}

export function padded(count: number, lanes: number): number {
  return lanes * Math.ceil(count / lanes);
}

export function planLayout(numbering: BlockNumbering, patches: Patches, lanes: number): Layout {
  const { blockStart, segmentStart, segmentFaceStart } = numbering;
  const faceBlocks: number[] = [];
  const vertexBlocks: number[] = [];
  // [blocks] A face's number, or a vertex's first slot counted from the first of all vertex slots.
  const position = new Uint32Array(blockStart.length - 1);
  const fromDepth: Extent[] = [{ faces: 0, vertexSlots: 0 }];
  for (let depth = patches.depths[0]; depth >= 0; depth--) {
    let { faces, vertexSlots } = fromDepth[0];
    segmentFaceStart.forEach((firstFace, segment) => {
      if (segmentDepth(patches, segment) !== depth) return;
      for (let block = segmentStart[segment]; block < firstFace; block++) {
        const size = blockStart[block + 1] - blockStart[block];
        if (vertexSlots + size > padded(vertexSlots, lanes)) {
          vertexSlots = padded(vertexSlots, lanes);
        }
        position[block] = vertexSlots;
        vertexSlots += size;
        vertexBlocks.push(block);
      }
      for (let block = firstFace; block < segmentStart[segment + 1]; block++) {
        position[block] = faces;
        faces++;
        faceBlocks.push(block);
      }
    });
    fromDepth.unshift({ faces: padded(faces, lanes), vertexSlots: padded(vertexSlots, lanes) });
  }

  const { faces, vertexSlots } = fromDepth[0];
  const place = new Uint32Array(numbering.size);
  for (const block of faceBlocks) {
    for (let k = 0; k < FACE_BLOCK; k++) place[blockStart[block] + k] = k * faces + position[block];
  }
  for (const block of vertexBlocks) {
    const shift = FACE_BLOCK * faces + position[block] - blockStart[block];
    for (let slot = blockStart[block]; slot < blockStart[block + 1]; slot++) {
      place[slot] = slot + shift;
    }
  }
  return {
    numbering,
    lanes,
    faces,
    vertexSlots,
    size: FACE_BLOCK * faces + vertexSlots,
    fromDepth,
    faceBlocks: Uint32Array.from(faceBlocks),
    vertexBlocks: Uint32Array.from(vertexBlocks),
    place,
  };
}

export function toDeviceVector({ size, place }: Layout, vector: Float64Array): Float64Array {
  return extend({ size }, { slots: place }, vector);
}

export function fromDeviceVector({ place }: Layout, placed: Float64Array): Float64Array {
  return restrict({ slots: place }, placed);
}

/** A plane for each entry of the face blocks, then the packed triangles of the vertex blocks. */
export function toDeviceBlocks(layout: Layout, blocks: Float64Array, scale: number): Float64Array {
  const { numbering: { blockStart, entryStart }, faces, faceBlocks, vertexBlocks, place } = layout;
  const placed = new Float64Array(blocks.length + FACE_ENTRIES * (faces - faceBlocks.length));
  for (const block of faceBlocks) {
    const face = place[blockStart[block]];
    for (let k = 0; k < FACE_ENTRIES; k++) {
      placed[k * faces + face] = scale * blocks[entryStart[block] + k];
    }
  }
  let next = FACE_ENTRIES * faces;
  for (const block of vertexBlocks) {
    for (let k = entryStart[block]; k < entryStart[block + 1]; k++) {
      placed[next++] = scale * blocks[k];
    }
  }
  return placed;
}
