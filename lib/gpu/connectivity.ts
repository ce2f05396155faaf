/** The index tables that lead from tetrahedra to slots, and from slots back to tetrahedra. */
import { FIRST_BUBBLE, FIRST_FACE_FUNCTION, LOCAL_FUNCTIONS } from "../fem/element.ts";
import { FACE_BLOCK } from "../fem/space.ts";
import { packedLength } from "../linalg/packed.ts";
import { placesByKey } from "../linalg/sparse.ts";
import { FACE_ENTRIES, type Layout } from "./layout.ts";

/** In place of the second tetrahedron of a boundary face. */
export const NO_CELL = 0xffffffff;
/** Added to a face's first link when its two tangential slots are fixed. */
export const CONDUCTING = 0x80000000;

/**
 * The plane in which a tetrahedron leaves its result for a local function. The three functions of
 * a face lie four planes apart, so one link finds them all.
 */
export function resultPlane(local: number): number {
  if (local < FIRST_FACE_FUNCTION || local >= FIRST_BUBBLE) return local;
  return FIRST_FACE_FUNCTION + 4 * (local & 1) + ((local - FIRST_FACE_FUNCTION) >> 1);
}

/** Sixteen planes: the twelve edge slots, then for each face twice its number plus the side. */
export function cellTable({ space, cells, faces, place }: Layout): Uint32Array<ArrayBuffer> {
  const table = new Uint32Array((FIRST_FACE_FUNCTION + 4) * cells);
  space.patches.order.forEach((cell, at) => {
    const first = LOCAL_FUNCTIONS * cell;
    for (let i = 0; i < FIRST_FACE_FUNCTION; i++) {
      table[i * cells + at] = place[space.slots[first + i]];
    }
    for (let local = 0; local < 4; local++) {
      const bubble = place[space.slots[first + FIRST_BUBBLE + local]];
      const side = Math.floor(bubble / faces) - 2;
      table[(FIRST_FACE_FUNCTION + local) * cells + at] = 2 * (bubble % faces) + side;
    }
  });
  return table;
}

/** Two planes: for each side of a face, where its tetrahedron leaves the first of its results. */
function faceLinks({ space, cells, faces, faceBlocks }: Layout, table: Uint32Array): Uint32Array {
  const links = new Uint32Array(2 * faces).fill(NO_CELL);
  for (let local = 0; local < 4; local++) {
    for (let at = 0; at < space.patches.order.length; at++) {
      const result = (FIRST_FACE_FUNCTION + local) * cells + at;
      const link = table[result];
      links[(link & 1) * faces + (link >> 1)] = result;
    }
  }
  faceBlocks.forEach((block, face) => {
    if (space.fixed[space.blockStart[block]]) links[face] += CONDUCTING;
  });
  return links;
}

/** Two planes: where a vertex slot's block has its entries, and its first lane and its size. */
function vertexBlockTable(layout: Layout): Uint32Array {
  const { space: { blockStart }, lanes, faces, vertexSlots, place } = layout;
  const table = new Uint32Array(2 * vertexSlots);
  let entries = FACE_ENTRIES * faces;
  for (const block of layout.vertexBlocks) {
    const first = place[blockStart[block]] - FACE_BLOCK * faces;
    const size = blockStart[block + 1] - blockStart[block];
    table.fill(entries, first, first + size);
    table.fill(first % lanes << 16 | size, vertexSlots + first, vertexSlots + first + size);
    entries += packedLength(size);
  }
  return table;
}

/** For each vertex slot the results that add up to it, as compressed rows. A fixed one has none. */
function vertexSources({ space, cells, faces, vertexSlots, place }: Layout) {
  const nowhere = vertexSlots;
  const targets = new Uint32Array(FIRST_FACE_FUNCTION * cells).fill(nowhere);
  space.patches.order.forEach((cell, at) => {
    for (let i = 0; i < FIRST_FACE_FUNCTION; i++) {
      const slot = space.slots[LOCAL_FUNCTIONS * cell + i];
      if (!space.fixed[slot]) targets[i * cells + at] = place[slot] - FACE_BLOCK * faces;
    }
  });
  const { start, places } = placesByKey(targets, nowhere + 1);
  return [start.subarray(0, nowhere + 1), places.subarray(0, start[nowhere])];
}

/** All that the block kernels look up, one table after another to spare bindings. */
export function blockTable(layout: Layout, cells: Uint32Array): Uint32Array<ArrayBuffer> {
  const parts = [faceLinks(layout, cells), vertexBlockTable(layout), ...vertexSources(layout)];
  const table = new Uint32Array(parts.reduce((sum, { length }) => sum + length, 0));
  parts.reduce((offset, part) => (table.set(part, offset), offset + part.length), 0);
  return table;
}
