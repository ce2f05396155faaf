/** Blocks in the form that the kernels read, segment by segment. */
import type { BlockNumbering } from "../fem/space.ts";
import { packedIndex } from "../linalg/packed.ts";
import { accumulate } from "../mesh/topology.ts";
import { FACE_ENTRIES } from "./block_kernels.ts";
import type { Scope } from "./threads/arena.ts";
import type { RealArray } from "./wasm/reals.ts";

export interface Segments {
  /** [segments + 1] */
  slotStart: Uint32Array;
  /** [segments + 1] Into `pairCounts`. */
  vertexStart: Uint32Array;
  /** [vertex blocks] Half the size of each. */
  pairCounts: Uint32Array;
  /** [segments] */
  faceCounts: Uint32Array;
  /** [segments + 1] Into the tiles of a matrix, in numbers. */
  tileStart: Uint32Array;
}

export function describeSegments(numbering: BlockNumbering, scope: Scope): Segments {
  const { blockStart, segmentStart, segmentFaceStart } = numbering;
  const vertexStart = new Uint32Array(segmentStart.length);
  const tileStart = new Uint32Array(segmentStart.length);
  const faceCounts = segmentFaceStart.map((first, segment) => segmentStart[segment + 1] - first);
  const pairCounts: number[] = [];
  segmentFaceStart.forEach((firstFace, segment) => {
    tileStart[segment + 1] = FACE_ENTRIES.length * faceCounts[segment];
    for (let block = segmentStart[segment]; block < firstFace; block++) {
      const pairs = (blockStart[block + 1] - blockStart[block]) / 2;
      pairCounts.push(pairs);
      tileStart[segment + 1] += 2 * pairs * (pairs + 1);
    }
    vertexStart[segment + 1] = pairCounts.length;
  });
  return {
    slotStart: scope.share(segmentStart.map((block) => blockStart[block])),
    vertexStart: scope.share(vertexStart),
    pairCounts: scope.share(Uint32Array.from(pairCounts)),
    faceCounts: scope.share(faceCounts),
    tileStart: scope.share(accumulate(tileStart)),
  };
}

/** Writes `scale` times a block diagonal matrix to `tiles`, as the block kernels read it. */
export function packBlocks(
  { blockStart, entryStart, segmentStart, segmentFaceStart }: BlockNumbering,
  blocks: Float64Array,
  scale: number,
  tiles: RealArray,
): void {
  const faceEntries = FACE_ENTRIES.map(([row, column]) => packedIndex(row, column));
  let at = 0;
  const putTile = (first: number, row: number, column: number) => {
    tiles[at++] = scale * blocks[first + packedIndex(row, column)];
    tiles[at++] = scale * blocks[first + packedIndex(row + 1, column + 1)];
    tiles[at++] = scale * blocks[first + packedIndex(row + 1, column)];
    tiles[at++] = scale * blocks[first + packedIndex(row, column + 1)];
  };
  segmentFaceStart.forEach((firstFace, segment) => {
    for (let block = segmentStart[segment]; block < firstFace; block++) {
      for (let row = 0; row < blockStart[block + 1] - blockStart[block]; row += 2) {
        putTile(entryStart[block], row, row);
        for (let column = 0; column < row; column += 2) putTile(entryStart[block], row, column);
      }
    }
    for (let block = firstFace; block < segmentStart[segment + 1]; block++) {
      for (const entry of faceEntries) tiles[at++] = scale * blocks[entryStart[block] + entry];
    }
  });
}

/** [segments] 1 where the values from one `start` to the next are not all zero. */
export function presence(values: RealArray, start: Uint32Array): Uint8Array {
  const present = new Uint8Array(start.length - 1);
  for (let segment = 0; segment < present.length; segment++) {
    let at = start[segment];
    while (at < start[segment + 1] && values[at] === 0) at++;
    present[segment] = at < start[segment + 1] ? 1 : 0;
  }
  return present;
}

/** Slots sorted into their segments. */
export interface SegmentSlots {
  /** [segments + 1] Into `places`. */
  start: Uint32Array;
  /** Each slot, counted from the start of its segment. */
  places: Uint32Array;
}

/** `slots` must ascend. */
export function bySegment({ slotStart }: Segments, slots: ArrayLike<number>): SegmentSlots {
  const counts = new Uint32Array(slotStart.length);
  const places = new Uint32Array(slots.length);
  let segment = 0;
  for (let i = 0; i < slots.length; i++) {
    while (slots[i] >= slotStart[segment + 1]) segment++;
    counts[segment + 1]++;
    places[i] = slots[i] - slotStart[segment];
  }
  return { start: accumulate(counts), places };
}
