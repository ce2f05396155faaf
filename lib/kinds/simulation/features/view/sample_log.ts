/** The samples that a run has taken on its slices. A file holds them for `--resume` until the end. */
import { crc32 } from "node:zlib";
import { largestMagnitude } from "../../../../scheme/scaling.ts";

/** An entry is its CRC-32 and its step, the unit as a double, and then the values. */
const OFFSET = { step: 4, unit: 8, values: 16 };
const LARGEST_VALUE = 32767;

export const entryBytes = (width: number) => OFFSET.values + width * Int16Array.BYTES_PER_ELEMENT;

const headOf = (entry: Uint8Array) => new DataView(entry.buffer, entry.byteOffset, OFFSET.values);
const checksumOf = (entry: Uint8Array) => crc32(entry.subarray(OFFSET.step));

export class SampleLog {
  /** By step. */
  readonly #entries = new Map<number, Uint8Array>();

  /** `width` is the number of values in a sample. */
  constructor(private readonly width: number) {}

  /** Takes over the whole entries from before step `next`. False if there is no file. */
  async restore(path: string, next: number): Promise<boolean> {
    const bytes = await Deno.readFile(path).catch(() => undefined);
    const size = entryBytes(this.width);
    for (let start = 0; bytes && start + size <= bytes.length; start += size) {
      const entry = bytes.slice(start, start + size);
      const step = headOf(entry).getUint32(OFFSET.step, true);
      if (headOf(entry).getUint32(0, true) !== checksumOf(entry) || step >= next) break;
      this.#entries.set(step, entry);
    }
    return bytes !== undefined;
  }

  get bytes(): number {
    return this.#entries.size * entryBytes(this.width);
  }

  /** Gives the entry for the file. */
  add(step: number, values: Float64Array): Uint8Array {
    const unit = largestMagnitude(values) / LARGEST_VALUE;
    const entry = new Uint8Array(entryBytes(this.width));
    const whole = new Int16Array(entry.buffer, OFFSET.values);
    for (let i = 0; i < values.length; i++) whole[i] = Math.round(values[i] / unit);
    headOf(entry).setUint32(OFFSET.step, step, true);
    headOf(entry).setFloat64(OFFSET.unit, unit, true);
    headOf(entry).setUint32(0, checksumOf(entry), true);
    this.#entries.set(step, entry);
    return entry;
  }

  has(step: number): boolean {
    return this.#entries.has(step);
  }

  valuesAt(step: number): Float64Array {
    const entry = this.#entries.get(step)!;
    const unit = headOf(entry).getFloat64(OFFSET.unit, true);
    const values = new Float64Array(new Int16Array(entry.buffer, OFFSET.values));
    for (let i = 0; i < values.length; i++) values[i] *= unit;
    return values;
  }
}
