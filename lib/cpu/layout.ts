/** A space in the form that the kernels read. */
import { RunError } from "../base/errors.ts";
import { LOCAL_FUNCTIONS } from "../fem/element.ts";
import type { Space } from "../fem/space.ts";
import { accumulate } from "../mesh/topology.ts";
import { packedIndex } from "../linalg/packed.ts";
import { FACE_ENTRIES } from "./block_kernels.ts";
import { INDEXED_FUNCTIONS, PATCH_SLOTS } from "./element_kernel.ts";
import type { Scope } from "./threads/arena.ts";

/** Each `…Start` array has one entry a segment, and then the end. */
export interface Segments {
  slotStart: Uint32Array;
  /** Into `pairCounts`, which holds half the size of each vertex block. */
  vertexStart: Uint32Array;
  pairCounts: Uint32Array;
  faceCounts: Uint32Array;
  tileStart: Uint32Array;
}

/**
 * A patch works on a private copy of its slots: its own segment, then its halo, the pairs that it
 * shares. What it adds to the halo waits in `ghosts` until the shared segment collects it.
 */
export interface Layout extends Segments {
  patches: number;
  /** Into `indices` and the metrics, in pairs of tetrahedra. */
  pairStart: Uint32Array;
  indices: Uint16Array;
  haloStart: Uint32Array;
  /** Byte offsets in a vector, ascending within a patch. */
  halo: Uint32Array;
  ghosts: Float64Array;
  /** For each shared segment, the stretches of `halo` that lie in it, as start and length. */
  stretchStart: Uint32Array;
  stretches: Uint32Array;
  /** For each patch, the shared segments that its halo lies in, counted from the first shared one. */
  feedStart: Uint32Array;
  feeds: Uint32Array;
  /** For each shared segment, how many of its patches are done in the current sweep. */
  arrivals: Int32Array;
}

function describeSegments(space: Space, scope: Scope): Segments {
  const { blockStart, segmentStart, segmentFaceStart } = space;
  const vertexStart = new Uint32Array(segmentStart.length);
  const tileStart = vertexStart.slice();
  const faceCounts = segmentFaceStart.map((first, segment) => segmentStart[segment + 1] - first);
  const pairCounts = new Uint32Array(space.vertexBlock.length);
  let vertices = 0;
  segmentFaceStart.forEach((firstFace, segment) => {
    tileStart[segment + 1] = FACE_ENTRIES.length * faceCounts[segment];
    for (let block = segmentStart[segment]; block < firstFace; block++) {
      const pairs = pairCounts[vertices++] = (blockStart[block + 1] - blockStart[block]) / 2;
      tileStart[segment + 1] += 2 * pairs * (pairs + 1);
    }
    vertexStart[segment + 1] = vertices;
  });
  return {
    slotStart: scope.share(segmentStart.map((block) => blockStart[block])),
    vertexStart: scope.share(vertexStart),
    pairCounts: scope.share(pairCounts),
    faceCounts: scope.share(faceCounts),
    tileStart: scope.share(accumulate(tileStart)),
  };
}

/**
 * Visits the lanes of a patch. The two of a vector come from its two halves and so seldom add to
 * the same slot. An odd patch repeats a tetrahedron in its last lane, which gets no metric.
 */
function forEachLane(
  { patches: { order, start } }: Space,
  pairStart: Uint32Array,
  patch: number,
  visit: (cell: number, pair: number, lane: number, isRepeat: boolean) => void,
): void {
  const pairs = pairStart[patch + 1] - pairStart[patch];
  const last = start[patch + 1] - 1;
  for (let i = 0; i < 2 * pairs; i++) {
    const position = start[patch] + (i >> 1) + (i & 1) * pairs;
    visit(order[Math.min(position, last)], pairStart[patch] + (i >> 1), i & 1, position > last);
  }
}

/** The pairs outside its own segment that a patch touches, ascending. */
function findHalo(space: Space, patch: number, firstShared: number, seenBy: Int32Array) {
  const { slots, patches: { order, start } } = space;
  const pairs: number[] = [];
  for (let i = start[patch]; i < start[patch + 1]; i++) {
    for (let at = LOCAL_FUNCTIONS * order[i], end = at + LOCAL_FUNCTIONS; at < end; at++) {
      const pair = slots[at] >> 1;
      if (slots[at] < firstShared || seenBy[pair] === patch) continue;
      seenBy[pair] = patch;
      pairs.push(pair);
    }
  }
  return Uint32Array.from(pairs).sort();
}

function startsOf(lists: readonly ArrayLike<number>[]): Uint32Array {
  return accumulate(Uint32Array.from([0, ...lists.map(({ length }) => length)]));
}

function findStretches(
  halos: Uint32Array[],
  haloStart: Uint32Array,
  slotStart: Uint32Array,
  scope: Scope,
) {
  const patches = halos.length;
  const bySegment = halos.map((): number[] => []);
  const byPatch = halos.map((): number[] => []);
  halos.forEach((pairs, patch) => {
    for (let from = 0, segment = 0; from < pairs.length; segment++) {
      let to = from;
      while (to < pairs.length && 2 * pairs[to] < slotStart[patches + segment + 1]) to++;
      if (to === from) continue;
      bySegment[segment].push(haloStart[patch] + from, to - from);
      byPatch[patch].push(segment);
      from = to;
    }
  });
  return {
    stretchStart: scope.share(startsOf(bySegment)),
    stretches: scope.share(Uint32Array.from(bySegment.flat())),
    feedStart: scope.share(startsOf(byPatch)),
    feeds: scope.share(Uint32Array.from(byPatch.flat())),
    arrivals: scope.zeros<Int32Array>(Int32Array, patches),
  };
}

export function buildLayout(space: Space, scope: Scope): Layout {
  const segments = describeSegments(space, scope);
  const { slotStart } = segments;
  const { slots, patches: { start } } = space;
  const patches = start.length - 1;
  const firstShared = slotStart[patches];
  const pairStart = accumulate(start.map((first, p) => p && first - start[p - 1] + 1 >> 1));
  const seenBy = new Int32Array(space.size / 2).fill(-1);
  const halos = Array.from({ length: patches }, (_, p) => findHalo(space, p, firstShared, seenBy));
  const haloStart = startsOf(halos);

  const perLane = INDEXED_FUNCTIONS.length;
  // The kernel reads one pair's indices before the first.
  const indices = scope.zeros<Uint16Array>(Uint16Array, 2 * perLane * (pairStart[patches] + 1))
    .subarray(2 * perLane);
  const halo = scope.zeros<Uint32Array>(Uint32Array, haloStart[patches]);
  const placeOf = seenBy;
  halos.forEach((pairs, patch) => {
    const first = slotStart[patch];
    const own = slotStart[patch + 1] - first;
    if (
      Math.max(
        own + 2 * pairs.length,
        slotStart[patches + patch + 1] - slotStart[patches + patch],
      ) > PATCH_SLOTS
    ) {
      throw new RunError("too many edges meet in one part of the mesh. Mesh it more evenly.");
    }
    for (let j = 0; j < pairs.length; j++) {
      placeOf[pairs[j]] = own + 2 * j;
      halo[haloStart[patch] + j] = 16 * pairs[j];
    }
    forEachLane(space, pairStart, patch, (cell, pair, lane) => {
      for (let k = 0; k < perLane; k++) {
        const slot = slots[LOCAL_FUNCTIONS * cell + INDEXED_FUNCTIONS[k]];
        const place = slot < firstShared ? slot - first : placeOf[slot >> 1] + (slot & 1);
        indices[2 * (perLane * pair + k) + lane] = place;
      }
    });
  });
  return {
    ...segments,
    patches,
    pairStart: scope.share(pairStart),
    indices,
    haloStart: scope.share(haloStart),
    halo,
    ghosts: scope.vector(2 * halo.length),
    ...findStretches(halos, haloStart, slotStart, scope),
  };
}

/** Puts the metrics in patch order, with those of a vector's two tetrahedra side by side. */
export function packMetrics(space: Space, layout: Layout, metrics: Float64Array, scope: Scope) {
  const packed = scope.vector(12 * layout.pairStart[layout.patches]);
  for (let patch = 0; patch < layout.patches; patch++) {
    forEachLane(space, layout.pairStart, patch, (cell, pair, lane, isRepeat) => {
      if (isRepeat) return;
      for (let k = 0; k < 6; k++) packed[12 * pair + 2 * k + lane] = metrics[6 * cell + k];
    });
  }
  return packed;
}

/** Turns `scale` times a block diagonal matrix into the tiles that the block kernels read. */
export function packBlocks(
  space: Space,
  layout: Layout,
  blocks: Float64Array,
  scale: number,
  scope: Scope,
) {
  const { blockStart, entryStart, segmentStart, segmentFaceStart } = space;
  const tiles = scope.vector(layout.tileStart[2 * layout.patches]);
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
  return tiles;
}
