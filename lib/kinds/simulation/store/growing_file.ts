/** A file that grows while a run goes on, and that a checkpoint can vouch for. */
import { Buffer } from "node:buffer";
import { crc32 } from "node:zlib";
import { RunError } from "../../../base/errors.ts";
import { reasonOf } from "../../../base/files.ts";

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
async function* markedPart(path: string, mark: Mark): AsyncGenerator<Uint8Array> {
  if (mark.bytes === 0) return;
  let left = mark.bytes;
  for await (const chunk of (await Deno.open(path)).readable) {
    yield chunk.subarray(0, left);
    left -= chunk.length;
    if (left <= 0) return;
  }
}

/** The numbers in each marked row of a CSV file whose header takes `headerBytes`. */
export async function* markedRows(path: string, mark: Mark, headerBytes: number) {
  let toSkip = headerBytes;
  let unfinished = "";
  for await (const piece of markedPart(path, mark)) {
    const lines = (unfinished + new TextDecoder().decode(piece.subarray(toSkip))).split("\n");
    toSkip = Math.max(0, toSkip - piece.length);
    unfinished = lines.pop()!;
    yield lines.map((line) => line.split(",").map(Number));
  }
}

/** The marked doubles of a binary file, in pieces of whole rows of `width`. */
export async function* markedDoubles(path: string, mark: Mark, width: number) {
  const rowBytes = width * Float64Array.BYTES_PER_ELEMENT;
  let unfinished = new Uint8Array(0);
  for await (const piece of markedPart(path, mark)) {
    const bytes = new Uint8Array(Buffer.concat([unfinished, piece]));
    const rows = Math.floor(bytes.length / rowBytes);
    unfinished = bytes.subarray(rows * rowBytes);
    yield new Float64Array(bytes.buffer, 0, rows * width);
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

/** The longest number in a CSV file, "-0.0000012345678901234567", and its separator. */
export const NUMBER_BYTES = 26;

/**
 * Writes from a mark on. Rows past the mark, which a killed run has left, are written over with the
 * same bytes and never cut off first, so that no second kill can lose them.
 */
export class GrowingFile implements Disposable {
  #file?: Deno.FsFile;

  /** `keep` is the length of what is worth keeping, at least the mark's. */
  constructor(
    private readonly path: string,
    public mark: Mark,
    private readonly keep = mark.bytes,
    private readonly firstLine = "",
  ) {}

  /** It never is without a folder, or in a process other than the leader. Then it takes nothing. */
  get isOpen(): boolean {
    return this.#file !== undefined;
  }

  open(): void {
    this.#file = writing(this.path, () => Deno.openSync(this.path, { write: true, create: true }));
    this.#change((file) => file.truncateSync(this.keep));
    if (this.mark.bytes === 0) this.append(this.firstLine);
  }

  append(content: string | Uint8Array): void {
    if (!this.isOpen || content.length === 0) return;
    const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
    this.#change((file) => writeAt(file, this.mark.bytes, bytes));
    this.mark = { bytes: this.mark.bytes + bytes.length, crc: crc32(bytes, this.mark.crc) };
  }

  /** Makes sure that the content outlasts a power cut, as a checkpoint that counts on it must. */
  sync(): void {
    this.#change((file) => file.syncDataSync());
  }

  /** Ends the file at the mark. */
  finish(): void {
    this.#change((file) => file.truncateSync(this.mark.bytes));
  }

  [Symbol.dispose](): void {
    this.#file?.close();
    this.#file = undefined;
  }

  #change(action: (file: Deno.FsFile) => void): void {
    writing(this.path, () => action(this.#file!));
  }
}
