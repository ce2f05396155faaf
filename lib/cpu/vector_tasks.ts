/** The vector operations of conjugate gradients. `call` holds the current one's arguments. */
import type { KeyedModule } from "./kernels.ts";
import type { Task } from "./threads/task.ts";
import type { VectorKernels } from "./vector_kernels.ts";
import { VECTOR_BYTES } from "./wasm/instructions.ts";

/** Pairs a chunk. It is fixed, so that a dot product adds in the same order on any thread count. */
export const CHUNK_PAIRS = 8192;

interface VectorArguments {
  common: KeyedModule;
  pairs: number;
  call: Float64Array;
  /** [chunks] */
  sums: Float64Array;
}

/** `call` is the addresses of out, x and y, then a and b: out = a x + b y. */
export const combineTask: Task<VectorArguments> = ({ common, pairs, call }, thread) => {
  const { combine } = thread.instantiate<VectorKernels>(common);
  return (chunk) => {
    const first = chunk * CHUNK_PAIRS;
    const at = VECTOR_BYTES * first;
    const count = Math.min(CHUNK_PAIRS, pairs - first);
    combine(count, call[0] + at, call[1] + at, call[2] + at, call[3], call[4]);
  };
};

/** `call` is the addresses of x and y. */
export const dotTask: Task<VectorArguments> = ({ common, pairs, call, sums }, thread) => {
  const { dot } = thread.instantiate<VectorKernels>(common);
  return (chunk) => {
    const first = chunk * CHUNK_PAIRS;
    const at = VECTOR_BYTES * first;
    sums[chunk] = dot(Math.min(CHUNK_PAIRS, pairs - first), call[0] + at, call[1] + at);
  };
};
