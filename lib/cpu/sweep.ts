/**
 * The two passes of an operator. In the first, each patch applies its tetrahedra and has the whole
 * result on its own segment. In the second, each shared segment sums what the patches left for it.
 * Either way the result lies in the thread's cache when the caller takes it.
 */
import type { BlockKernels } from "./block_kernels.ts";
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

  /** Returns a function that runs the kernel over a patch whose input is in place. */
  elementLoop({ module, stiffness, mass }: ElementPass): (patch: number, sums: number) => void {
    const { run } = this.#thread.instantiate<{ run: ElementKernel }>(module);
    const { pairStart, indices } = this.#layout;
    const stiffnessAt = stiffness?.byteOffset ?? 0, massAt = mass?.byteOffset ?? 0;
    return (patch, sums) => {
      const first = pairStart[patch];
      run(
        pairStart[patch + 1] - first,
        indices.byteOffset + INDEX_BYTES * first,
        stiffnessAt + METRIC_BYTES * first,
        massAt + METRIC_BYTES * first,
        module.constants.byteOffset,
        this.input,
        sums,
      );
    };
  }

  /** Copies a patch's slots of the vector at address `x` to `input`, and clears `result`. */
  enter(x: number, patch: number): void {
    const { slotStart, halo, haloStart } = this.#layout;
    const own = this.pairs(patch), first = haloStart[patch], count = haloStart[patch + 1] - first;
    this.kernels.enter(own, this.input, x + 8 * slotStart[patch]);
    this.kernels.enterHalo(count, this.input + 16 * own, halo.byteOffset + 4 * first, x);
  }

  /** Leaves a segment of the operator times the vector at address `x` in `result`. */
  apply(loop: (patch: number, sums: number) => void, x: number, segment: number): void {
    const { patches, slotStart, halo, haloStart, ghosts, stretchStart, stretches } = this.#layout;
    const { kernels } = this, own = this.pairs(segment);
    if (segment < patches) {
      const first = haloStart[segment], count = haloStart[segment + 1] - first;
      this.enter(x, segment);
      loop(segment, 0);
      kernels.copy(count, ghosts.byteOffset + 16 * first, this.result + 16 * own);
      return;
    }
    kernels.clear(own, this.result);
    const origin = this.result - 8 * slotStart[segment];
    for (let i = stretchStart[segment - patches]; i < stretchStart[segment - patches + 1]; i += 2) {
      const first = stretches[i];
      kernels.addToHalo(
        stretches[i + 1],
        ghosts.byteOffset + 16 * first,
        halo.byteOffset + 4 * first,
        origin,
      );
    }
  }

  /** Adds `scale` times a vector to the patch's copy of the input. */
  addToInput(patch: number, vector: Float64Array, scale: number): void {
    const { halo, haloStart } = this.#layout;
    const own = this.pairs(patch), first = haloStart[patch];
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
  blocks(
    kernel: BlockKernels["leap"],
    tiles: number,
    segment: number,
    x: number,
    out: number,
    u = 0,
    step = 0,
  ): void {
    const { vertexStart, faceCounts, pairCounts, tileStart } = this.#layout;
    kernel(
      vertexStart[segment + 1] - vertexStart[segment],
      faceCounts[segment],
      pairCounts.byteOffset + 4 * vertexStart[segment],
      tiles + 8 * tileStart[segment],
      this.#rows,
      x,
      out,
      u,
      step,
    );
  }
}
