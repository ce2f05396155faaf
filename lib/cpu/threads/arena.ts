import { RunError } from "../../base/errors.ts";
import { remembered } from "../../base/remembered.ts";
import { MAX_PAGES, MIN_PAGES, PAGE_BYTES } from "../wasm/encode.ts";
import type { ArrayType } from "../wasm/reals.ts";

export const ARRAY_TYPES = {
  Float64Array,
  Float32Array,
  Uint32Array,
  Int32Array,
  Uint16Array,
  Uint8Array,
};
export type SharedArray =
  | Float64Array
  | Float32Array
  | Uint32Array
  | Int32Array
  | Uint16Array
  | Uint8Array;

/** What 32-bit WebAssembly can address. */
export const ARENA_BYTES = MAX_PAGES * PAGE_BYTES;
const CACHE_LINE = 64;

interface Extent {
  start: number;
  end: number;
}

/**
 * The memory that all threads and kernels share. It cannot shrink, so one arena serves a whole
 * study and hands the same bytes out again.
 */
export class Arena {
  readonly memory: WebAssembly.Memory = new WebAssembly.Memory({
    initial: MIN_PAGES,
    maximum: MAX_PAGES,
    shared: true,
  });
  /** Ascending. */
  #taken: Extent[] = [];
  /** Bytes from here on were never handed out: they are zero and cost no physical memory. */
  #untouched = 0;

  take(bytes: number): Extent {
    const length = Math.ceil(bytes / CACHE_LINE) * CACHE_LINE + CACHE_LINE;
    let start = 0;
    let position = 0;
    while (position < this.#taken.length && this.#taken[position].start - start < length) {
      start = this.#taken[position].end;
      position++;
    }
    const extent = { start, end: start + length };
    this.#growTo(extent.end);
    new Uint8Array(this.memory.buffer).fill(0, start, Math.min(extent.end, this.#untouched));
    this.#untouched = Math.max(this.#untouched, extent.end);
    this.#taken.splice(position, 0, extent);
    return extent;
  }

  release(extents: readonly Extent[]): void {
    const released = new Set(extents);
    this.#taken = this.#taken.filter((extent) => !released.has(extent));
  }

  #growTo(bytes: number): void {
    const missing = Math.ceil((bytes - this.memory.buffer.byteLength) / PAGE_BYTES);
    try {
      if (missing > 0) this.memory.grow(missing);
    } catch (cause) {
      throw new RunError(
        `could not get ${(bytes / 2 ** 30).toFixed(2)} GiB of working memory (the solver's ` +
          `limit is ${ARENA_BYTES / 2 ** 30} GiB). Use a coarser mesh, or free some memory.`,
        { cause },
      );
    }
  }
}

/** Arrays in an arena that are given back together. */
export class Scope implements Disposable {
  #extents: Extent[] = [];
  #copies = new WeakMap<SharedArray, SharedArray>();
  readonly #arena: Arena;

  constructor(arena: Arena) {
    this.#arena = arena;
  }

  zeros<T extends SharedArray>(type: ArrayType<T>, length: number): T {
    const extent = this.#arena.take(length * type.BYTES_PER_ELEMENT);
    this.#extents.push(extent);
    return new type(this.#arena.memory.buffer, extent.start, length);
  }

  vector(length: number): Float64Array {
    return this.zeros<Float64Array>(Float64Array, length);
  }

  /** The array itself if it is shared already, and otherwise this scope's one copy of it. */
  share<T extends SharedArray>(array: T): T {
    if (array.buffer instanceof SharedArrayBuffer) return array;
    return remembered(this.#copies, array, () => {
      const copy = this.zeros(array.constructor as ArrayType<T>, array.length);
      copy.set(array);
      return copy;
    }) as T;
  }

  [Symbol.dispose](): void {
    this.#arena.release(this.#extents);
    this.#extents = [];
    this.#copies = new WeakMap();
  }
}
