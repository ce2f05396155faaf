/** How a sweep divides a thread's own working space. */
import { PATCH_SLOTS, RESULT_OFFSET } from "./element_kernel.ts";
import { SCRATCH_BYTES } from "./threads/task.ts";

/** Buffers hold a patch or a segment each. The element kernels fix the distance between them. */
export const BUFFER = {
  /** The patch's copy of the input. Once the forms are done, it is free for a temporary vector. */
  input: 0,
  result: 1,
  /** The copy of a cell filter's second vector. It is free afterwards too. */
  second: 2,
} as const;

const ROWS_BYTES = 8 * PATCH_SLOTS;
const ARGUMENT_BYTES = 1024;
export const BUFFERS = Math.floor((SCRATCH_BYTES - ROWS_BYTES - ARGUMENT_BYTES) / RESULT_OFFSET);

/** Offsets from the start of the working space. */
export const SCRATCH = {
  buffer: (index: number) => index * RESULT_OFFSET,
  /** The sums of a large block. */
  rows: BUFFERS * RESULT_OFFSET,
  /** A kernel's arguments or results. */
  arguments: BUFFERS * RESULT_OFFSET + ROWS_BYTES,
  argumentBytes: ARGUMENT_BYTES,
} as const;
