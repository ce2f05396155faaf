/**
 * The index tables that lead from tetrahedra to slots, and from slots back to tetrahedra. A table of
 * the tetrahedra has a plane for each column, padded to whole workgroups.
 */
import { FIRST_BUBBLE, FIRST_FACE_FUNCTION, LOCAL_FUNCTIONS } from "../fem/element.ts";
import { FACE_BLOCK, type Space } from "../fem/space.ts";
import { packedLength } from "../linalg/packed.ts";
import { placesByKey } from "../linalg/sparse.ts";
import type { Support } from "../scheme/support.ts";
import { FACE_ENTRIES, type Layout, padded } from "./layout.ts";

/** In place of the second tetrahedron of a boundary face, or of the slot of a padding lane. */
export const NOWHERE = 0xffffffff;
/** Added to a face's first link when its two tangential slots are fixed. */
export const CONDUCTING = 0x80000000;
/** A vertex slot's word holds the size of its block below this, and the block's first lane above. */
export const BLOCK_WORD = 0x10000;
/** The planes of a cell table: twelve edge slots and four faces. */
export const CELL_PLANES = FIRST_FACE_FUNCTION + 4;

/**
 * The plane in which a tetrahedron leaves its result for a local function. The three functions of
 * a face lie four planes apart, so one link finds them all.
 */
export function resultPlane(local: number): number {
  if (local < FIRST_FACE_FUNCTION || local >= FIRST_BUBBLE) return local;
  const face = Math.floor((local - FIRST_FACE_FUNCTION) / 2);
  return FIRST_FACE_FUNCTION + face + 4 * (local % 2);
}

/** Twice the device's number for a tetrahedron's face, plus the side that the tetrahedron is on. */
function faceLink({ slots }: Space, { faces, place }: Layout, cell: number, local: number): number {
  const bubble = place[slots[LOCAL_FUNCTIONS * cell + FIRST_BUBBLE + local]];
  const side = Math.floor(bubble / faces) - 2;
  return 2 * (bubble % faces) + side;
}

/**
 * [16 × tetrahedra] The slots and the links of the tetrahedra at some `positions` of the patches'
 * order, and those positions as a 17th plane. Left out, they are all, and have no such plane.
 */
export function cellTable(space: Space, layout: Layout, positions?: Uint32Array) {
  const { order } = space.patches;
  const count = (positions ?? order).length;
  const stride = padded(count, layout.lanes);
  const table = new Uint32Array((CELL_PLANES + (positions ? 1 : 0)) * stride);
  for (let at = 0; at < count; at++) {
    const cell = order[positions ? positions[at] : at];
    for (let i = 0; i < FIRST_FACE_FUNCTION; i++) {
      table[i * stride + at] = layout.place[space.slots[LOCAL_FUNCTIONS * cell + i]];
    }
    for (let local = 0; local < 4; local++) {
      table[(FIRST_FACE_FUNCTION + local) * stride + at] = faceLink(space, layout, cell, local);
    }
  }
  if (positions) table.set(positions, CELL_PLANES * stride);
  return table;
}

/** [2 × vertex slots] Where each slot's block has its entries, and then its word. */
function vertexBlockTable(layout: Layout): Uint32Array {
  const { numbering: { blockStart }, lanes, faces, vertexSlots, place } = layout;
  const table = new Uint32Array(2 * vertexSlots);
  let entries = FACE_ENTRIES * faces;
  for (const block of layout.vertexBlocks) {
    const first = place[blockStart[block]] - FACE_BLOCK * faces;
    const size = blockStart[block + 1] - blockStart[block];
    const word = BLOCK_WORD * (first % lanes) + size;
    table.fill(entries, first, first + size);
    table.fill(word, vertexSlots + first, vertexSlots + first + size);
    entries += packedLength(size);
  }
  return table;
}

/** [2 × faces] For each side of a face, where its tetrahedron leaves the first of its results. */
function faceSources(space: Space, layout: Layout, cells: number): Uint32Array {
  const { faces, faceBlocks, place } = layout;
  const sources = new Uint32Array(2 * faces).fill(NOWHERE);
  space.patches.order.forEach((cell, at) => {
    for (let local = 0; local < 4; local++) {
      const link = faceLink(space, layout, cell, local);
      sources[(link % 2) * faces + Math.floor(link / 2)] = (FIRST_FACE_FUNCTION + local) * cells +
        at;
    }
  });
  for (const block of faceBlocks) {
    const slot = space.blockStart[block];
    if (space.fixed[slot]) sources[place[slot]] += CONDUCTING;
  }
  return sources;
}

/** For each vertex slot the results that add up to it, as compressed rows. A fixed one has none. */
function vertexSources(space: Space, { faces, vertexSlots, place }: Layout, cells: number) {
  const unused = vertexSlots;
  const targets = new Uint32Array(FIRST_FACE_FUNCTION * cells).fill(unused);
  space.patches.order.forEach((cell, at) => {
    for (let i = 0; i < FIRST_FACE_FUNCTION; i++) {
      const slot = space.slots[LOCAL_FUNCTIONS * cell + i];
      if (!space.fixed[slot]) targets[i * cells + at] = place[slot] - FACE_BLOCK * faces;
    }
  });
  const { start, places } = placesByKey(targets, unused + 1);
  return [start.subarray(0, unused + 1), places.subarray(0, start[unused])];
}

/** Tables stand one after another to spare bindings. */
export function joined(...parts: Uint32Array[]): Uint32Array<ArrayBuffer> {
  const table = new Uint32Array(parts.reduce((total, { length }) => total + length, 0));
  let offset = 0;
  for (const part of parts) {
    table.set(part, offset);
    offset += part.length;
  }
  return table;
}

/** What a block kernel on the space looks up. `cells` is the length of a plane of the results. */
export function spaceTable(space: Space, layout: Layout, cells: number) {
  const sources = [faceSources(space, layout, cells), ...vertexSources(space, layout, cells)];
  return joined(vertexBlockTable(layout), ...sources);
}

/** What one on a support does: its vertex blocks, then each slot's place in a vector of the space. */
export function supportTable({ slots }: Support, layout: Layout, whole: Layout) {
  const places = new Uint32Array(layout.size).fill(NOWHERE);
  for (let i = 0; i < slots.length; i++) places[layout.place[i]] = whole.place[slots[i]];
  return joined(vertexBlockTable(layout), places);
}
