/**
 * A stepper's state as bytes that do not depend on how the solver numbers the unknowns: u, then v,
 * then each vector of the memory, then what the tetrahedra remember. Each process of a team has a
 * part of them.
 */
import {
  bytesOfDoubles,
  doublesIn,
  type StoredBytes,
  type StreamedBytes,
} from "../../../base/stored_bytes.ts";
import { total } from "../../../base/team.ts";
import {
  gathered,
  picked,
  type Spread,
  spreadOfSlots,
  unspread,
} from "../../../fem/parts/spread.ts";
import { placesIn } from "../../../fem/parts/subdomain.ts";
import type { Space } from "../../../fem/space.ts";
import type { State } from "../../../scheme/backend.ts";
import { CELL_MEMORY_WIDTH, cellsWithMemory } from "../../../scheme/cell_memory.ts";

export interface PackedState<Bytes> {
  bytes: Bytes;
  /** The number of vectors in the state's memory, if it has one. */
  memory?: number;
  /** How many numbers its tetrahedra remember, if any. */
  cellMemory?: number;
  unit?: number;
}

export const DOUBLE = Float64Array.BYTES_PER_ELEMENT;

/** The free slots, in the order in which the mesh's tetrahedra first meet them. [unknowns] */
export function slotsInMeshOrder({ slots, fixed, unknowns }: Space): Uint32Array {
  const order = new Uint32Array(unknowns);
  const isPassed = fixed.slice();
  for (let i = 0, count = 0; i < slots.length; i++) {
    if (isPassed[slots[i]]) continue;
    isPassed[slots[i]] = 1;
    order[count] = slots[i];
    count++;
  }
  return order;
}

/** A bitmap has a bit for each unknown, from the lowest bit of its first byte on. */
const bitmapBytes = (unknowns: number) => Math.ceil(unknowns / 8);
const byteOf = (index: number) => Math.floor(index / 8);
const bitOf = (index: number) => 1 << (index % 8);

/** The length of a packed state whose memory vectors have so many entries other than zero. */
export function packedBytes(unknowns: number, memoryEntries: readonly number[] = []): number {
  const memory = memoryEntries.map((entries) => bitmapBytes(unknowns) + DOUBLE * entries);
  return memory.reduce((sum, bytes) => sum + bytes, 2 * DOUBLE * unknowns);
}

/** The held tetrahedra that have a memory, among all of them. `isOwned` goes with its places. */
function cellRows({ part }: Space, numbers: number): Spread & { isOwned: Uint8Array } {
  const rows = numbers / CELL_MEMORY_WIDTH;
  if (!part) return { ...unspread(rows), isOwned: new Uint8Array(rows).fill(1) };
  const { team, whole, cells, ownsCell } = part;
  const all = cellsWithMemory(whole);
  return {
    team,
    length: all.length,
    places: new Float64Array(placesIn(all, cells)),
    isOwned: Uint8Array.from(placesIn(cells, all), (cell) => ownsCell[cell]),
  };
}

/** It is made in two passes, since the bitmap comes before the values. */
function* sparsePieces(spread: Spread, values: Float64Array): Generator<Uint8Array> {
  const isStored = (_: number, i: number) => values[i] !== 0;
  const stored = { ...spread, places: spread.places.filter(isStored) };
  const own = values.filter(isStored);
  for (const piece of gathered(stored, own)) {
    const bitmap = new Uint8Array(bitmapBytes(piece.length));
    for (let i = 0; i < piece.length; i++) if (piece[i] !== 0) bitmap[byteOf(i)] |= bitOf(i);
    yield bitmap;
  }
  for (const piece of gathered(stored, own)) {
    yield bytesOfDoubles(piece.filter((value) => value !== 0));
  }
}

export function packState(space: Space, state: State): PackedState<StreamedBytes> {
  const { u, v, memory, cellMemory, unit } = state;
  const order = slotsInMeshOrder(space);
  const spread = spreadOfSlots(space, order);
  const inOrder = (vector: Float64Array) => {
    const values = new Float64Array(order.length);
    for (let i = 0; i < order.length; i++) values[i] = vector[order[i]];
    return values;
  };
  const entriesOf = (vector: Float64Array) =>
    total(spread.team, order.reduce((count, slot) => vector[slot] === 0 ? count : count + 1, 0));
  const rows = cellRows(space, cellMemory?.length ?? 0);

  function* pieces(): Generator<Uint8Array> {
    for (const vector of [u, v]) yield* gathered(spread, inOrder(vector)).map(bytesOfDoubles);
    for (const vector of memory ?? []) yield* sparsePieces(spread, inOrder(vector));
    if (!cellMemory) return;
    const places = rows.places.filter((_, row) => rows.isOwned[row]);
    const own = cellMemory.filter((_, at) => rows.isOwned[Math.floor(at / CELL_MEMORY_WIDTH)]);
    yield* gathered({ ...rows, places }, own, CELL_MEMORY_WIDTH).map(bytesOfDoubles);
  }
  const cellNumbers = CELL_MEMORY_WIDTH * rows.length;
  const length = packedBytes(spread.length, memory?.map(entriesOf)) + DOUBLE * cellNumbers;
  return {
    bytes: { length, pieces: pieces() },
    memory: memory?.length,
    cellMemory: cellNumbers || undefined,
    unit,
  };
}

/** The own entries that a bitmap marks, as indices in `places`, and their places among all marked. */
function markedEntries(spread: Spread, bitmap: Uint8Array): { own: number[]; marked: Spread } {
  const own: number[] = [];
  const places: number[] = [];
  let length = 0;
  let next = 0;
  for (let place = 0; place < spread.length; place++) {
    const isMarked = (bitmap[byteOf(place)] & bitOf(place)) !== 0;
    const isOwn = spread.places[next] === place;
    if (isMarked && isOwn) {
      own.push(next);
      places.push(length);
    }
    if (isMarked) length++;
    if (isOwn) next++;
  }
  return { own, marked: { team: spread.team, length, places: Float64Array.from(places) } };
}

export function unpackState(space: Space, packed: PackedState<StoredBytes>): State {
  const { bytes, memory, cellMemory, unit } = packed;
  const order = slotsInMeshOrder(space);
  const spread = spreadOfSlots(space, order);
  let position = 0;
  const take = (rows: Spread, width = 1) => {
    const values = picked(rows, doublesIn(bytes, position), width);
    position += DOUBLE * width * rows.length;
    return values;
  };
  const takeVector = (rows: Spread, slots: Uint32Array) => {
    const vector = new Float64Array(space.size);
    take(rows).forEach((value, i) => {
      vector[slots[i]] = value;
    });
    return vector;
  };
  const takeSparseVector = () => {
    const bitmap = bytes.subarray(position, position + bitmapBytes(spread.length));
    position += bitmap.length;
    const { own, marked } = markedEntries(spread, bitmap);
    return takeVector(marked, Uint32Array.from(own, (i) => order[i]));
  };
  const u = takeVector(spread, order);
  const v = takeVector(spread, order);
  const state: State = { u, v };
  if (memory !== undefined) state.memory = Array.from({ length: memory }, takeSparseVector);
  if (cellMemory) state.cellMemory = take(cellRows(space, cellMemory), CELL_MEMORY_WIDTH);
  if (unit !== undefined) state.unit = unit;
  return state;
}
