/** A few of a space's blocks, numbered on their own, so that what lives there costs nothing else. */
import { type BlockNumbering, placeBlocks, type Space } from "../fem/space.ts";

export interface Support extends BlockNumbering {
  /** [blocks] The space's number for each block, ascending. */
  blocks: Uint32Array;
  /** [size] The space's number for each slot, ascending. */
  slots: Uint32Array;
}

/** A block diagonal matrix that is zero outside a support. */
export interface LocalBlocks {
  support: Support;
  /** Packed triangles, placed by the support's `entryStart`. */
  entries: Float64Array;
}

function supportOf(space: Space, isMember: (block: number) => boolean): Support {
  const { blockStart } = space;
  const members: number[] = [];
  // [the space's blocks + 1] How many members come before each block.
  const before = new Uint32Array(blockStart.length);
  for (let block = 0; block + 1 < blockStart.length; block++) {
    if (isMember(block)) members.push(block);
    before[block + 1] = members.length;
  }
  const blocks = Uint32Array.from(members);
  const placed = placeBlocks(blocks.map((block) => blockStart[block + 1] - blockStart[block]));
  const slots = new Uint32Array(placed.size);
  let next = 0;
  for (const block of blocks) {
    for (let slot = blockStart[block]; slot < blockStart[block + 1]; slot++) slots[next++] = slot;
  }
  return {
    ...placed,
    blocks,
    slots,
    segmentStart: space.segmentStart.map((block) => before[block]),
    segmentFaceStart: space.segmentFaceStart.map((block) => before[block]),
  };
}

function isNonzero({ entryStart }: Space, matrix: Float64Array, block: number): boolean {
  for (let at = entryStart[block]; at < entryStart[block + 1]; at++) {
    if (matrix[at] !== 0) return true;
  }
  return false;
}

/** The share of the slots whose block of a matrix is not zero. */
export function nonzeroShare(space: Space, matrix: Float64Array): number {
  const { blockStart, size } = space;
  let slots = 0;
  for (let block = 0; block + 1 < blockStart.length; block++) {
    if (isNonzero(space, matrix, block)) slots += blockStart[block + 1] - blockStart[block];
  }
  return slots / size;
}

/** Keeps the blocks of a matrix that are not zero. */
export function localize(space: Space, matrix: Float64Array): LocalBlocks {
  const { entryStart } = space;
  const support = supportOf(space, (block) => isNonzero(space, matrix, block));
  const entries = new Float64Array(support.entryStart[support.blocks.length]);
  let next = 0;
  for (const block of support.blocks) {
    for (let at = entryStart[block]; at < entryStart[block + 1]; at++) entries[next++] = matrix[at];
  }
  return { support, entries };
}

/** matrix += scale · local */
export function addLocal(
  { entryStart }: Space,
  matrix: Float64Array,
  scale: number,
  { support, entries }: LocalBlocks,
): void {
  let next = 0;
  for (const block of support.blocks) {
    for (let at = entryStart[block]; at < entryStart[block + 1]; at++) {
      matrix[at] += scale * entries[next++];
    }
  }
}

type Slots = Pick<Support, "slots">;

/** The values that a vector of the space has on the support. */
export function restrict({ slots }: Slots, vector: Float64Array): Float64Array {
  const values = new Float64Array(slots.length);
  for (let i = 0; i < slots.length; i++) values[i] = vector[slots[i]];
  return values;
}

/** The vector of the space that has these values on the support, and zeros elsewhere. */
export function extend(
  { size }: { size: number },
  { slots }: Slots,
  values: Float64Array,
): Float64Array {
  const vector = new Float64Array(size);
  for (let i = 0; i < slots.length; i++) vector[slots[i]] = values[i];
  return vector;
}
