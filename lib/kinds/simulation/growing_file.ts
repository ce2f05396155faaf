/** A file that grows while a run goes on, and that a checkpoint can vouch for. */
import { crc32 } from "node:zlib";
import { RunError } from "../../base/errors.ts";
import { reasonOf } from "../../base/files.ts";

/** How much of a file is written, and the CRC-32 of that part. */
export interface Mark {
  bytes: number;
  crc: number;
}

export const EMPTY: Mark = { bytes: 0, crc: 0 };
const NEWLINE = 10;

/** The length of the file's whole lines if it starts with the marked part, and else undefined. */
export async function wholeLinesAfter(path: string, mark: Mark): Promise<number | undefined> {
  const file = await Deno.open(path).catch(() => undefined);
  let bytes = 0;
  let crc = 0;
  let whole = 0;
  for await (const chunk of file?.readable ?? []) {
    if (bytes < mark.bytes) crc = crc32(chunk.subarray(0, mark.bytes - bytes), crc);
    if (chunk.includes(NEWLINE)) whole = bytes + chunk.lastIndexOf(NEWLINE) + 1;
    bytes += chunk.length;
  }
  return bytes >= mark.bytes && crc === mark.crc ? whole : undefined;
}

/** The marked part of a file, piece by piece. */
export async function* markedPart(path: string, mark: Mark): AsyncGenerator<Uint8Array> {
  if (mark.bytes === 0) return;
  let left = mark.bytes;
  for await (const chunk of (await Deno.open(path)).readable) {
    yield chunk.subarray(0, left);
    left -= chunk.length;
    if (left <= 0) return;
  }
}

/** Runs an action that changes the file at `path`, and explains its failure. */
export function writing<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw new RunError(`cannot write ${path}: ${reasonOf(error)}.`);
  }
}

export function writeAt(file: Deno.FsFile, position: number, bytes: Uint8Array): void {
  file.seekSync(position, Deno.SeekMode.Start);
  for (let done = 0; done < bytes.length;) done += file.writeSync(bytes.subarray(done));
}

/**
 * Writes from a mark on. Rows past the mark, which a killed run has left, are written over with the
 * same bytes and never cut off first, so that no second kill can lose them.
 */
export class GrowingFile implements Disposable {
  readonly #file: Deno.FsFile;

  /** `keep` is the length of what is worth keeping, at least the mark's. */
  constructor(readonly path: string, public mark: Mark, keep = mark.bytes) {
    this.#file = writing(path, () => Deno.openSync(path, { write: true, create: true }));
    writing(path, () => this.#file.truncateSync(keep));
  }

  append(content: string | Uint8Array): void {
    const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
    if (bytes.length === 0) return;
    writing(this.path, () => writeAt(this.#file, this.mark.bytes, bytes));
    this.mark = { bytes: this.mark.bytes + bytes.length, crc: crc32(bytes, this.mark.crc) };
  }

  /** Makes sure that the content outlasts a power cut, as a checkpoint that counts on it must. */
  sync(): void {
    writing(this.path, () => this.#file.syncDataSync());
  }

  /** Ends the file at the mark. */
  finish(): void {
    writing(this.path, () => this.#file.truncateSync(this.mark.bytes));
  }

  [Symbol.dispose](): void {
    this.#file.close();
  }
}
