/** Sums over the steps as bytes, in the order of the mesh. Each process of a team has a part of them. */
import {
  bytesOfDoubles,
  doublesIn,
  type StoredBytes,
  type StreamedBytes,
  stretchOf,
} from "../../../base/stored_bytes.ts";
import { gathered, picked, unspread } from "../../../fem/parts/spread.ts";
import { concatenated, sum } from "../../../linalg/dense.ts";
import type { Accumulator } from "../../../physics/phasors/field_sums.ts";
import { DOUBLE } from "./packed_state.ts";

/** Sums over the steps, as far as storing them goes. */
export type Sums = Pick<Accumulator, "watched" | "pack" | "restore" | "layoutOf">;

const spreadOf = ({ watched }: Sums) => watched.spread ?? unspread(watched.slots.length);

/** The number of their doubles on all processes, and that number and those doubles in pieces. */
function wholeOf(sums: Sums) {
  const spread = spreadOf(sums);
  const packed = concatenated(sums.pack());
  const { lead, widths } = sums.layoutOf((from, to) => packed.subarray(from, to));
  const count = packed.length + sum(widths) * (spread.length - spread.places.length);
  function* pieces(): Generator<Float64Array> {
    yield Float64Array.of(count);
    yield packed.subarray(0, lead);
    let rest = packed.subarray(lead);
    for (const width of widths) {
      yield* gathered(spread, rest, width);
      rest = rest.subarray(width * spread.places.length);
    }
    yield rest;
  }
  return { count, pieces: pieces() };
}

export function packSums(all: readonly Sums[]): StreamedBytes {
  const wholes = all.map(wholeOf);
  return {
    length: sum(wholes.map(({ count }) => DOUBLE * (1 + count))),
    pieces: wholes.values().flatMap(({ pieces }) => pieces).map(bytesOfDoubles),
  };
}

/** The doubles of each of the sums that were packed together. */
export function* splitSums(bytes: StoredBytes): Generator<StoredBytes> {
  for (let start = 0; start < bytes.length;) {
    const end = start + DOUBLE * (1 + doublesIn(bytes, start)(0, 1)[0]);
    yield stretchOf(bytes, start + DOUBLE, end);
    start = end;
  }
}

export function restoreSums(sums: Sums, bytes: StoredBytes): void {
  const spread = spreadOf(sums);
  const doubles = doublesIn(bytes);
  const { lead, widths } = sums.layoutOf(doubles);
  const own = [doubles(0, lead)];
  let passed = lead;
  for (const width of widths) {
    own.push(picked(spread, doublesIn(bytes, DOUBLE * passed), width));
    passed += width * spread.length;
  }
  sums.restore(concatenated([...own, doubles(passed, bytes.length / DOUBLE)]));
}
