/**
 * One pass of an operator over the mesh. A patch applies its tetrahedra and then has the whole result
 * on its own segment. A shared segment is summed, in a fixed order, by whichever patch is the last to
 * reach it. Either way the result lies in the thread's cache when the caller takes it.
 */
import type { BlockKernel } from "./block_kernels.ts";
import {
  type ElementKernel,
  INDEX_BYTES,
  METRIC_BYTES,
  PATCH_SLOTS,
  RESULT_OFFSET,
} from "./element_kernel.ts";
import type { CommonKernels, KeyedModule } from "./kernels.ts";
import type { Layout } from "./layout.ts";
import type { ThreadContext } from "./threads/thread.ts";
import { TOUCH_BYTES } from "./vector_kernels.ts";

/** An element's kernel with the packed metrics that it reads. */
export interface ElementPass {
  module: KeyedModule;
  stiffness?: Float64Array;
  mass?: Float64Array;
}

export interface SweepArguments {
  layout: Layout;
  common: KeyedModule;
}

/** One thread's means to work on the segments of a layout. */
export class Sweep {
  readonly kernels: CommonKernels;
  /** The addresses of the patch's copy of the input, and of the segment's result. */
  readonly input: number;
  readonly result: number;
  readonly #rows: number;
  readonly #layout: Layout;
  readonly #thread: ThreadContext;

  constructor({ layout, common }: SweepArguments, thread: ThreadContext) {
    this.kernels = thread.instantiate<CommonKernels>(common);
    this.input = thread.scratch;
    this.result = this.input + RESULT_OFFSET;
    this.#rows = this.result + 8 * PATCH_SLOTS;
    this.#layout = layout;
    this.#thread = thread;
  }

  pairs(segment: number): number {
    return this.#layout.slotStart[segment + 1] - this.#layout.slotStart[segment] >> 1;
  }

  /** The address of a segment of a vector. */
  at(vector: Float64Array, segment: number): number {
    return vector.byteOffset + 8 * this.#layout.slotStart[segment];
  }

  /**
   * Touches the pages of a stream just before it is read. WebAssembly has no prefetch, and this way
   * the misses at the start of each page overlap instead of coming one by one.
   */
  #warm(address: number, bytes: number): void {
    this.kernels.touch(Math.ceil(bytes / TOUCH_BYTES), address);
  }

  /** Returns a function that runs the kernel over a patch whose input is in place. */
  elementLoop({ module, stiffness, mass }: ElementPass): (patch: number, sums: number) => void {
    const { run } = this.#thread.instantiate<{ run: ElementKernel }>(module);
    const { pairStart, indices } = this.#layout;
    const stiffnessAt = stiffness?.byteOffset ?? 0;
    const massAt = mass?.byteOffset ?? 0;
    return (patch, sums) => {
      const first = pairStart[patch];
      run(
        pairStart[patch + 1] - first,
        indices.byteOffset + INDEX_BYTES * first,
        stiffnessAt + METRIC_BYTES * first,
        massAt + METRIC_BYTES * first,
        this.input,
        sums,
      );
    };
  }

  /** Copies a patch's slots of the vector at address `x` to `input`. */
  enter(x: number, patch: number): void {
    const { slotStart, halo, haloStart } = this.#layout;
    const own = this.pairs(patch);
    const first = haloStart[patch];
    const count = haloStart[patch + 1] - first;
    this.#warm(x + 8 * slotStart[patch], 16 * own);
    this.kernels.copy(own, this.input, x + 8 * slotStart[patch]);
    this.kernels.copyHalo(count, this.input + 16 * own, halo.byteOffset + 4 * first, x);
  }

  /**
   * Applies the operator to the vector at address `x` on one patch, and calls `take` for each segment
   * that this completes, with the product in `result`. No patch reads x on such a segment again.
   */
  apply(
    loop: (patch: number, sums: number) => void,
    x: number,
    patch: number,
    take: (segment: number) => void,
  ): void {
    const { patches, haloStart, ghosts, stretchStart, feedStart, feeds, arrivals } = this.#layout;
    const first = haloStart[patch];
    const count = haloStart[patch + 1] - first;
    const haloResult = this.result + 16 * this.pairs(patch);
    this.#warm(ghosts.byteOffset + 16 * first, 16 * count);
    this.enter(x, patch);
    this.kernels.clear(this.pairs(patch) + count, this.result);
    loop(patch, 0);
    this.kernels.copy(count, ghosts.byteOffset + 16 * first, haloResult);
    take(patch);
    for (let i = feedStart[patch]; i < feedStart[patch + 1]; i++) {
      const shared = feeds[i];
      const expected = (stretchStart[shared + 1] - stretchStart[shared]) / 2;
      if (Atomics.add(arrivals, shared, 1) + 1 < expected) continue;
      arrivals[shared] = 0;
      this.#collect(shared);
      take(patches + shared);
    }
  }

  #collect(shared: number): void {
    const { patches, slotStart, halo, ghosts, stretchStart, stretches } = this.#layout;
    this.kernels.clear(this.pairs(patches + shared), this.result);
    const origin = this.result - 8 * slotStart[patches + shared];
    for (let i = stretchStart[shared]; i < stretchStart[shared + 1]; i += 2) {
      const first = stretches[i];
      const count = stretches[i + 1];
      this.kernels.addToHalo(
        count,
        ghosts.byteOffset + 16 * first,
        halo.byteOffset + 4 * first,
        origin,
      );
    }
  }

  /** Adds `scale` times a vector to the patch's copy of the input. */
  addToInput(patch: number, vector: Float64Array, scale: number): void {
    const { halo, haloStart } = this.#layout;
    const own = this.pairs(patch);
    const first = haloStart[patch];
    this.#warm(this.at(vector, patch), 16 * own);
    this.kernels.addScaled(own, this.input, this.at(vector, patch), scale);
    this.kernels.addScaledHalo(
      haloStart[patch + 1] - first,
      this.input + 16 * own,
      halo.byteOffset + 4 * first,
      vector.byteOffset,
      scale,
    );
  }

  /** Calls a block kernel on a segment; `x` and what follows it are the kernel's own arguments. */
  blocks<Rest extends number[]>(
    kernel: BlockKernel<[number, ...Rest]>,
    tiles: number,
    segment: number,
    x: number,
    out: number,
    ...rest: Rest
  ): void {
    const { vertexStart, faceCounts, pairCounts, tileStart } = this.#layout;
    this.#warm(tiles + 8 * tileStart[segment], 8 * (tileStart[segment + 1] - tileStart[segment]));
    this.#warm(out, 16 * this.pairs(segment));
    kernel(
      vertexStart[segment + 1] - vertexStart[segment],
      faceCounts[segment],
      pairCounts.byteOffset + 4 * vertexStart[segment],
      tiles + 8 * tileStart[segment],
      this.#rows,
      x,
      out,
      ...rest,
    );
  }
}
