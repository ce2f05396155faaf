/**
 * A stepper's state as bytes that do not depend on how the solver numbers the unknowns: u, then v,
 * then each vector of the memory, then what the tetrahedra remember. docs/long_runs.md describes them.
 */
import type { StoredBytes } from "../../base/stored_bytes.ts";
import type { Space } from "../../fem/space.ts";
import type { State } from "../../scheme/backend.ts";

export interface PackedState<Bytes = Uint8Array> {
  bytes: Bytes;
  /** The number of vectors in the state's memory, if it has one. */
  memory?: number;
  /** How many numbers its tetrahedra remember, if any. */
  cellMemory?: number;
  unit?: number;
}

const DOUBLE = 8;
const LITTLE_ENDIAN = true;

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
export const bitmapBytes = (unknowns: number) => Math.ceil(unknowns / 8);
export const byteOf = (index: number) => Math.floor(index / 8);
export const bitOf = (index: number) => 1 << (index % 8);

/** The length of a packed state whose memory vectors have so many entries other than zero. */
export function packedBytes(unknowns: number, memoryEntries: readonly number[] = []): number {
  const memory = memoryEntries.map((entries) => bitmapBytes(unknowns) + DOUBLE * entries);
  return memory.reduce((sum, bytes) => sum + bytes, 2 * DOUBLE * unknowns);
}

export function packState(space: Space, { u, v, memory, cellMemory, unit }: State): PackedState {
  const order = slotsInMeshOrder(space);
  const entriesOf = (vector: Float64Array) =>
    order.reduce((count, slot) => vector[slot] === 0 ? count : count + 1, 0);
  const bytes = new Uint8Array(
    packedBytes(order.length, memory?.map(entriesOf)) + (cellMemory?.byteLength ?? 0),
  );
  const view = new DataView(bytes.buffer);
  let position = 0;
  const put = (value: number) => {
    view.setFloat64(position, value, LITTLE_ENDIAN);
    position += DOUBLE;
  };
  for (const vector of [u, v]) order.forEach((slot) => put(vector[slot]));
  for (const vector of memory ?? []) {
    const bitmap = bytes.subarray(position);
    position += bitmapBytes(order.length);
    order.forEach((slot, index) => {
      if (vector[slot] === 0) return;
      bitmap[byteOf(index)] |= bitOf(index);
      put(vector[slot]);
    });
  }
  cellMemory?.forEach(put);
  return { bytes, memory: memory?.length, cellMemory: cellMemory?.length, unit };
}

export function unpackState(space: Space, packed: PackedState<StoredBytes>): State {
  const { memory, cellMemory, unit } = packed;
  const bytes = packed.bytes.subarray(0, packed.bytes.length);
  const order = slotsInMeshOrder(space);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  let position = 0;
  const takeVector = (isStored: (index: number) => boolean) => {
    const vector = new Float64Array(space.size);
    order.forEach((slot, index) => {
      if (!isStored(index)) return;
      vector[slot] = view.getFloat64(position, LITTLE_ENDIAN);
      position += DOUBLE;
    });
    return vector;
  };
  const takeSparseVector = () => {
    const bitmap = bytes.subarray(position);
    position += bitmapBytes(order.length);
    return takeVector((index) => (bitmap[byteOf(index)] & bitOf(index)) !== 0);
  };
  const u = takeVector(() => true);
  const v = takeVector(() => true);
  const state: State = { u, v };
  if (memory !== undefined) state.memory = Array.from({ length: memory }, takeSparseVector);
  if (cellMemory !== undefined) {
    state.cellMemory = new Float64Array(cellMemory)
      .map((_, i) => view.getFloat64(position + DOUBLE * i, LITTLE_ENDIAN));
  }
  if (unit !== undefined) state.unit = unit;
  return state;
}
