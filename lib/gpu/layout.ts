/**
 * The device's numbering, in which neighbouring lanes touch neighbouring addresses.
 *
 * A vector is four planes with one slot of every face each, and then the vertex blocks in tiles of
 * one workgroup, with no block across two tiles. A table of the tetrahedra has a plane for each
 * column. Planes are padded to whole workgroups, so no kernel tests its bounds.
 */
import { RunError } from "../base/errors.ts";
import { FACE_BLOCK, type Space } from "../fem/space.ts";
import { packedLength } from "../linalg/packed.ts";

export interface Layout {
  space: Space;
  /** The size of a workgroup. */
  lanes: number;
  /** The padded numbers of tetrahedra, of faces, of vertex slots and of all slots. */
  cells: number;
  faces: number;
  vertexSlots: number;
  size: number;
  /** The blocks of `space` in the device's order. */
  faceBlocks: Uint32Array;
  vertexBlocks: Uint32Array;
  /** For each slot of `space`, its place in a device vector. */
  place: Uint32Array;
}

/** The larger is the most that WebGPU promises, and is taken only for a block that needs it. */
const WORKGROUP_SIZES = [128, 256];
export const FACE_ENTRIES = packedLength(FACE_BLOCK);

export function planLayout(space: Space): Layout {
  const { blockStart } = space;
  const faceBlocks = space.faceBlock.toSorted();
  const vertexBlocks = space.vertexBlock.toSorted();
  const sizeOf = (block: number) => blockStart[block + 1] - blockStart[block];
  const largest = vertexBlocks.reduce((most, block) => Math.max(most, sizeOf(block)), 0);
  const lanes = WORKGROUP_SIZES.find((size) => size >= largest);
  if (!lanes) {
    throw new RunError(
      `a vertex of the mesh has over ${WORKGROUP_SIZES.at(-1)} edges, more than the GPU backend ` +
        "can take. Remesh around it, or use --backend cpu.",
    );
  }
  const pad = (count: number) => lanes * Math.ceil(count / lanes);
  const faces = pad(faceBlocks.length);
  const place = new Uint32Array(space.size);
  faceBlocks.forEach((block, face) => {
    for (let k = 0; k < FACE_BLOCK; k++) place[blockStart[block] + k] = k * faces + face;
  });
  let next = FACE_BLOCK * faces;
  for (const block of vertexBlocks) {
    if (next + sizeOf(block) > pad(next)) next = pad(next);
    for (let slot = blockStart[block]; slot < blockStart[block + 1]; slot++) place[slot] = next++;
  }
  const size = pad(next);
  const vertexSlots = size - FACE_BLOCK * faces;
  const cells = pad(space.patches.order.length);
  return { space, lanes, cells, faces, vertexSlots, size, faceBlocks, vertexBlocks, place };
}

export function toDeviceVector({ size, place }: Layout, vector: Float64Array): Float64Array {
  const placed = new Float64Array(size);
  for (let slot = 0; slot < place.length; slot++) placed[place[slot]] = vector[slot];
  return placed;
}

export function fromDeviceVector({ place }: Layout, placed: Float64Array): Float64Array {
  const vector = new Float64Array(place.length);
  for (let slot = 0; slot < place.length; slot++) vector[slot] = placed[place[slot]];
  return vector;
}

/** Six planes. The padding has a zero metric, so it adds nothing to any sum. */
export function toDeviceMetrics({ space, cells }: Layout, metrics: Float64Array): Float64Array {
  const planes = new Float64Array(6 * cells);
  space.patches.order.forEach((cell, at) => {
    for (let k = 0; k < 6; k++) planes[k * cells + at] = metrics[6 * cell + k];
  });
  return planes;
}

/** A plane for each entry of the face blocks, then the packed triangles of the vertex blocks. */
export function toDeviceBlocks(layout: Layout, blocks: Float64Array): Float64Array {
  const { space: { entryStart }, faces, faceBlocks, vertexBlocks } = layout;
  const placed = new Float64Array(blocks.length + FACE_ENTRIES * (faces - faceBlocks.length));
  faceBlocks.forEach((block, face) => {
    for (let k = 0; k < FACE_ENTRIES; k++) placed[k * faces + face] = blocks[entryStart[block] + k];
  });
  let next = FACE_ENTRIES * faces;
  for (const block of vertexBlocks) {
    for (let k = entryStart[block]; k < entryStart[block + 1]; k++) placed[next++] = blocks[k];
  }
  return placed;
}
