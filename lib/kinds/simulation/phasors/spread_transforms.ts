/** A run's sums as bytes: for each accumulator, the number of its doubles and then those. */
import {
  bytesOfDoubles,
  doublesIn,
  type StoredBytes,
  type StreamedBytes,
} from "../../../base/stored_bytes.ts";
import { gathered, picked, unspread } from "../../../fem/parts/spread.ts";
import { concatenated } from "../../../linalg/dense.ts";
import type { Accumulator } from "../../../physics/phasors/field_sums.ts";

const DOUBLE = Float64Array.BYTES_PER_ELEMENT;

const spreadOf = ({ watched }: Accumulator) => watched.spread ?? unspread(watched.slots.length);

/** The number of an accumulator's doubles on all processes, and those doubles in pieces. */
function wholeOf(accumulator: Accumulator) {
  const spread = spreadOf(accumulator);
  const packed = concatenated(accumulator.pack());
  const { lead, widths } = accumulator.layoutOf((from, to) => packed.subarray(from, to));
  const perSlot = widths.reduce((sum, width) => sum + width, 0);
  const count = packed.length + perSlot * (spread.length - spread.places.length);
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

export function packTransforms(accumulators: readonly Accumulator[]): StreamedBytes {
  const wholes = accumulators.map(wholeOf);
  return {
    length: wholes.reduce((sum, { count }) => sum + DOUBLE * (1 + count), 0),
    pieces: wholes.values().flatMap(({ pieces }) => pieces).map(bytesOfDoubles),
  };
}

export function restoreTransforms(accumulators: readonly Accumulator[], bytes: StoredBytes) {
  let start = 0;
  for (const accumulator of accumulators) {
    const spread = spreadOf(accumulator);
    const [count] = doublesIn(bytes, start)(0, 1);
    const after = (numbers: number) => doublesIn(bytes, start + DOUBLE * (1 + numbers));
    const { lead, widths } = accumulator.layoutOf(after(0));
    const own = [after(0)(0, lead)];
    let passed = lead;
    for (const width of widths) {
      own.push(picked(spread, after(passed), width));
      passed += width * spread.length;
    }
    accumulator.restore(concatenated([...own, after(0)(passed, count)]));
    start += DOUBLE * (1 + count);
  }
}
