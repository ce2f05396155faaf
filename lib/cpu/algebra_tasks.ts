/** Single operations on whole vectors. `call` holds the addresses and scalars of the current one. */
import type { CommonKernels, KeyedModule } from "./kernels.ts";
import { SUMS_STRIDE } from "./leapfrog_task.ts";
import { type ElementPass, Sweep, type SweepArguments } from "./sweep.ts";
import type { Task } from "./threads/thread.ts";

/** Pairs a chunk. It is fixed, so that a dot product adds in the same order on any thread count. */
export const CHUNK_PAIRS = 8192;

interface VectorArguments {
  common: KeyedModule;
  pairs: number;
  call: Float64Array;
  sums: Float64Array;
}

/** `call` is out, x, y, a, b: out = a x + b y. */
export const combineTask: Task<VectorArguments> = ({ common, pairs, call }, thread) => {
  const { combine } = thread.instantiate<CommonKernels>(common);
  return (chunk) => {
    const first = chunk * CHUNK_PAIRS;
    const at = 16 * first;
    const count = Math.min(CHUNK_PAIRS, pairs - first);
    combine(count, call[0] + at, call[1] + at, call[2] + at, call[3], call[4]);
  };
};

/** `call` is x, y. */
export const dotTask: Task<VectorArguments> = ({ common, pairs, call, sums }, thread) => {
  const { dot } = thread.instantiate<CommonKernels>(common);
  return (chunk) => {
    const first = chunk * CHUNK_PAIRS;
    const at = 16 * first;
    sums[chunk] = dot(Math.min(CHUNK_PAIRS, pairs - first), call[0] + at, call[1] + at);
  };
};

interface SegmentArguments extends SweepArguments {
  call: Float64Array;
}

/** `call` is out, x. `constrained` lists by segment the slots where the product is set to zero. */
export const productTask: Task<
  SegmentArguments & { pass: ElementPass; constrained: { start: Uint32Array; places: Uint32Array } }
> = (args, thread) => {
  const { call, constrained: { start, places } } = args;
  const sweep = new Sweep(args, thread);
  const loop = sweep.elementLoop(args.pass);
  const result = new Float64Array(thread.memory.buffer, sweep.result);
  const write = (segment: number) => {
    for (let i = start[segment]; i < start[segment + 1]; i++) result[places[i]] = 0;
    const out = call[0] + 8 * args.layout.slotStart[segment];
    sweep.kernels.copy(sweep.pairs(segment), out, sweep.result);
  };
  return (patch) => sweep.apply(loop, call[1], patch, write);
};

/** `call` is out, x. */
export const blockTask: Task<SegmentArguments & { tiles: Float64Array }> = (args, thread) => {
  const { call, tiles, layout } = args;
  const sweep = new Sweep(args, thread);
  return (segment) => {
    const at = 8 * layout.slotStart[segment];
    sweep.blocks(sweep.kernels.blockProduct, tiles.byteOffset, segment, call[1] + at, call[0] + at);
  };
};

/** `call` is x. Leaves the squared norms of x as the leapfrog task does those of the error. */
export const normsTask: Task<SegmentArguments & { pass: ElementPass; sums: Float64Array }> = (
  args,
  thread,
) => {
  const sweep = new Sweep(args, thread);
  const norms = sweep.elementLoop(args.pass);
  return (patch) => {
    sweep.enter(args.call[0], patch);
    norms(patch, args.sums.byteOffset + 8 * SUMS_STRIDE * patch);
  };
};
