/** A CSV file of numbers that grows while a run goes on. */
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

/**
 * Writes from a mark on. Rows past the mark, which a killed run has left, are written over with the
 * same bytes and never cut off first, so that no second kill can lose them.
 */
export class RowFile implements Disposable {
  readonly #file: Deno.FsFile;
  mark: Mark;

  /** `keep` is the length of the whole lines that are there already. */
  constructor(readonly path: string, mark: Mark, keep: number) {
    this.mark = mark;
    this.#file = this.#attempt(() => Deno.openSync(path, { write: true, create: true }));
    this.#attempt(() => {
      this.#file.truncateSync(keep);
      this.#file.seekSync(mark.bytes, Deno.SeekMode.Start);
    });
  }

  append(lines: string): void {
    const bytes = new TextEncoder().encode(lines);
    if (bytes.length === 0) return;
    this.#attempt(() => {
      for (let done = 0; done < bytes.length;) done += this.#file.writeSync(bytes.subarray(done));
    });
    this.mark = { bytes: this.mark.bytes + bytes.length, crc: crc32(bytes, this.mark.crc) };
  }

  /** Makes sure that the rows outlast a power cut, as a checkpoint that counts on them must. */
  sync(): void {
    this.#attempt(() => this.#file.syncDataSync());
  }

  /** Ends the file at the mark. */
  finish(): void {
    this.#attempt(() => this.#file.truncateSync(this.mark.bytes));
  }

  [Symbol.dispose](): void {
    this.#file.close();
  }

  #attempt<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw new RunError(`cannot write ${this.path}: ${reasonOf(error)}.`);
    }
  }
}

/** The columns below the header of such a file, which has at most `rows` rows. */
export async function readColumns(
  path: string,
  { header, width, rows }: { header: string; width: number; rows: number },
): Promise<Float64Array[]> {
  const columns = Array.from({ length: width }, () => new Float64Array(rows));
  const file = await Deno.open(path);
  await file.seek(new TextEncoder().encode(header).length, Deno.SeekMode.Start);
  let row = 0;
  let rest = "";
  for await (const text of file.readable.pipeThrough(new TextDecoderStream())) {
    const lines = (rest + text).split("\n");
    rest = lines.pop()!;
    for (const line of lines) {
      line.split(",").forEach((cell, k) => columns[k][row] = Number(cell));
      row++;
    }
  }
  return columns.map((column) => column.subarray(0, row));
}
