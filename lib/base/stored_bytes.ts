/** Bytes that are fetched a stretch at a time, since they may be too many for one process. */
import { InputError } from "./errors.ts";
import { reasonOf } from "./files.ts";

/** A `Uint8Array` is one. */
export interface StoredBytes {
  length: number;
  subarray(from: number, to: number): Uint8Array;
}

const DOUBLE = Float64Array.BYTES_PER_ELEMENT;

/** The file must stay as it is while this is in use. */
export function bytesOfFile(path: string): StoredBytes {
  const reading = <T>(action: () => T): T => {
    try {
      return action();
    } catch (error) {
      throw new InputError(`cannot read ${path}: ${reasonOf(error)}.`);
    }
  };
  const read = (from: number, to: number) => {
    using file = Deno.openSync(path);
    const bytes = new Uint8Array(to - from);
    file.seekSync(from, Deno.SeekMode.Start);
    for (let done = 0; done < bytes.length;) {
      const count = file.readSync(bytes.subarray(done));
      if (count === null) throw new Error("it ends too soon");
      done += count;
    }
    return bytes;
  };
  return {
    length: reading(() => Deno.statSync(path).size),
    subarray: (from, to) => reading(() => read(from, to)),
  };
}

/** A stretch, which is not fetched yet. */
export function stretchOf(bytes: StoredBytes, start: number, end = bytes.length): StoredBytes {
  if (bytes instanceof Uint8Array) return bytes.subarray(start, end);
  return { length: end - start, subarray: (from, to) => bytes.subarray(start + from, start + to) };
}

/** Reads the doubles that begin at the byte `start`, from one index up to another. */
export function doublesIn(
  bytes: StoredBytes,
  start = 0,
): (from: number, to: number) => Float64Array {
  // A copy is aligned.
  return (from, to) =>
    new Float64Array(
      new Uint8Array(bytes.subarray(start + DOUBLE * from, start + DOUBLE * to)).buffer,
    );
}

export function bytesOfDoubles({ buffer, byteOffset, byteLength }: Float64Array): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

/** Bytes that are made as they are written. On a team every process must run through the pieces. */
export interface StreamedBytes {
  length: number;
  pieces: Iterable<Uint8Array>;
}

export function piecesIn(bytes: StoredBytes | StreamedBytes): Iterable<Uint8Array> {
  return "pieces" in bytes ? bytes.pieces : stretchesOf(bytes);
}

const STRETCH_BYTES = 2 ** 24;

function* stretchesOf(bytes: StoredBytes): Generator<Uint8Array> {
  for (let from = 0; from < bytes.length; from += STRETCH_BYTES) {
    yield bytes.subarray(from, Math.min(bytes.length, from + STRETCH_BYTES));
  }
}
