/**
 * One pass over the mesh, a patch at a time. A patch applies its tetrahedra and then has the whole
 * result on its own segment. A shared segment is summed, in a fixed order, by whichever patch is the
 * last to reach it. Either way the result lies in the thread's cache when the updates take it.
 */
import type { Coefficient } from "../scheme/routine.ts";
import { type ElementKernel, INDEX_BYTES, PATCH_SLOTS } from "./element_kernel.ts";
import { type Instruction, pairsIn, runnerOf, valueOf, warm } from "./instructions.ts";
import type { KeyedModule } from "./kernels.ts";
import type { Layout } from "./layout.ts";
import { BUFFER, SCRATCH } from "./scratch.ts";
import type { Task, ThreadContext } from "./threads/task.ts";
import type { VectorKernels } from "./vector_kernels.ts";
import { VECTOR_BYTES } from "./wasm/instructions.ts";
import { type RealArray, REALS, type Reals } from "./wasm/reals.ts";

/** [bundles × width × lanes] */
export interface PackedTable {
  values: RealArray;
  width: number;
}

/** A part of a form: its kernel, and what that reads. */
export interface CellPass {
  module: KeyedModule;
  bundleStart: Uint32Array;
  indices: Uint16Array;
  stiffness?: PackedTable;
  mass?: PackedTable;
  /** For a cell filter, its state and its second vector. */
  filter?: { state: PackedTable; second: RealArray };
}

export interface SweepArguments {
  layout: Layout;
  common: KeyedModule;
  /** How many patches take part. They are the first ones. */
  patches: number;
  /** [chunks] The patches that this job takes, if not all of those. */
  chosen?: Uint32Array;
  input?: RealArray;
  operator?: CellPass[];
  /** Its two sums are the first two of the patch's own segment. */
  measure?: { passes: CellPass[]; plus: { coefficient: Coefficient; vector: RealArray }[] };
  /** Segments differ in their depth, and in the vectors and matrices that are zero on them. */
  variants: Instruction[][];
  /** [segments] */
  variantOf: Uint32Array;
  row: Float64Array;
  /** [segments × sums] */
  partials: Float64Array;
  sums: number;
}

/** A table this wide passes a page every few tetrahedra, and is worth touching ahead. */
const WIDE_TABLE = 32;

/** One thread's work on the copies of patches. */
class PatchWork {
  readonly #kernels: VectorKernels;
  readonly #layout: Layout;
  readonly #reals: Reals;
  readonly #thread: ThreadContext;
  readonly #input: number;
  readonly #result: number;
  readonly #resultValues: RealArray;
  /** [shared segments] Where the stretches of the patches that take part end. */
  readonly #stretchEnd: Uint32Array;

  constructor({ layout, common, patches }: SweepArguments, thread: ThreadContext) {
    this.#kernels = thread.instantiate<VectorKernels>(common);
    this.#layout = layout;
    this.#reals = REALS[layout.precision];
    this.#thread = thread;
    this.#input = thread.scratch + SCRATCH.buffer(BUFFER.input);
    this.#result = thread.scratch + SCRATCH.buffer(BUFFER.result);
    this.#resultValues = new this.#reals.array(thread.memory.buffer, this.#result, PATCH_SLOTS);
    const { stretchStart, stretches, haloStart } = layout;
    this.#stretchEnd = stretchStart.slice(1).map((end, shared) => {
      let at = stretchStart[shared];
      while (at < end && stretches[2 * at] < haloStart[patches]) at++;
      return at;
    });
  }

  /** Runs a part's kernel over a patch whose input is in place, and says whether it had cells. */
  cellLoop({ module, bundleStart, indices, stiffness, mass, filter }: CellPass) {
    const { run } = this.#thread.instantiate<{ run: ElementKernel }>(module);
    const sums = this.#thread.scratch + SCRATCH.arguments;
    const from = (bundle: number, table?: PackedTable) =>
      table ? table.values.byteOffset + VECTOR_BYTES * table.width * bundle : 0;
    const wide = [stiffness, mass, filter?.state]
      .filter((table): table is PackedTable => (table?.width ?? 0) >= WIDE_TABLE);
    return (patch: number): boolean => {
      const first = bundleStart[patch];
      const bundles = bundleStart[patch + 1] - first;
      if (bundles === 0) return false;
      const firstIndex = indices.byteOffset + this.#reals.lanes * INDEX_BYTES * first;
      if (filter) this.enter(filter.second, patch, BUFFER.second);
      for (const table of wide) {
        warm(this.#kernels, from(first, table), VECTOR_BYTES * table.width * bundles);
      }
      const kept = filter ? from(first, filter.state) : sums;
      run(bundles, firstIndex, from(first, stiffness), from(first, mass), this.#input, kept);
      return true;
    };
  }

  /** Copies a patch's slots of a vector to a buffer. */
  enter(vector: RealArray, patch: number, buffer: number = BUFFER.input): void {
    const copy = this.#thread.scratch + SCRATCH.buffer(buffer);
    const { slotStart, halo, haloStart } = this.#layout;
    const { bytes, pairBytes } = this.#reals;
    const own = pairsIn(this.#layout, patch);
    const first = haloStart[patch];
    const address = vector.byteOffset + bytes * slotStart[patch];
    warm(this.#kernels, address, pairBytes * own);
    this.#kernels.copy(own, copy, address);
    this.#kernels.copyHalo(
      haloStart[patch + 1] - first,
      copy + pairBytes * own,
      halo.byteOffset + 4 * first,
      vector.byteOffset,
    );
  }

  /** Adds `scale` times a vector to the patch's copy of the input. */
  addToInput(vector: RealArray, scale: number, patch: number): void {
    const { slotStart, halo, haloStart } = this.#layout;
    const { bytes, pairBytes } = this.#reals;
    const own = pairsIn(this.#layout, patch);
    const first = haloStart[patch];
    const address = vector.byteOffset + bytes * slotStart[patch];
    warm(this.#kernels, address, pairBytes * own);
    this.#kernels.addScaled(own, this.#input, address, scale);
    this.#kernels.addScaledHalo(
      haloStart[patch + 1] - first,
      this.#input + pairBytes * own,
      halo.byteOffset + 4 * first,
      vector.byteOffset,
      scale,
    );
  }

  /** Leaves the product on the patch's own segment in the result buffer, and the rest in the ghosts. */
  apply(loops: readonly ((patch: number) => boolean)[], patch: number): void {
    const { haloStart, ghosts } = this.#layout;
    const { pairBytes } = this.#reals;
    const own = pairsIn(this.#layout, patch);
    const shared = haloStart[patch + 1] - haloStart[patch];
    const ownGhosts = ghosts.byteOffset + pairBytes * haloStart[patch];
    warm(this.#kernels, ownGhosts, pairBytes * shared);
    this.#kernels.clear(own + shared, this.#result);
    for (const loop of loops) loop(patch);
    this.#kernels.copy(shared, ownGhosts, this.#result + pairBytes * own);
    this.#constrain(patch);
  }

  /**
   * Calls `take` for each shared segment that this patch completes, with the product in the result
   * buffer. No patch reads the input on such a segment again.
   */
  completeShared(patch: number, take: (segment: number) => void): void {
    const { patches, stretchStart, feedStart, feeds, arrivals } = this.#layout;
    for (let i = feedStart[patch]; i < feedStart[patch + 1]; i++) {
      const shared = feeds[i];
      const arrived = Atomics.add(arrivals, shared, 1) + 1;
      if (arrived < this.#stretchEnd[shared] - stretchStart[shared]) continue;
      arrivals[shared] = 0;
      this.#collect(shared);
      take(patches + shared);
    }
  }

  #collect(shared: number): void {
    const { patches, slotStart, halo, ghosts, stretchStart, stretches } = this.#layout;
    const { bytes, pairBytes } = this.#reals;
    const segment = patches + shared;
    this.#kernels.clear(pairsIn(this.#layout, segment), this.#result);
    const origin = this.#result - bytes * slotStart[segment];
    for (let i = stretchStart[shared]; i < this.#stretchEnd[shared]; i++) {
      const first = stretches[2 * i];
      const source = ghosts.byteOffset + pairBytes * first;
      this.#kernels.addToHalo(stretches[2 * i + 1], source, halo.byteOffset + 4 * first, origin);
    }
    this.#constrain(segment);
  }

  #constrain(segment: number): void {
    const { start, places } = this.#layout.constrained;
    const values = this.#resultValues;
    for (let i = start[segment], end = start[segment + 1]; i < end; i++) values[places[i]] = 0;
  }
}

function measurer(args: SweepArguments, work: PatchWork, thread: ThreadContext) {
  const { measure, row, partials, sums } = args;
  if (!measure) return undefined;
  const loops = measure.passes.map((pass) => work.cellLoop(pass));
  const { array, lanes } = REALS[args.layout.precision];
  const outputs = [0, 1].map((k) =>
    new array(thread.memory.buffer, thread.scratch + SCRATCH.arguments + VECTOR_BYTES * k, lanes)
  );
  return (patch: number) => {
    for (const { coefficient, vector } of measure.plus) {
      work.addToInput(vector, valueOf(coefficient, row), patch);
    }
    partials.fill(0, sums * patch, sums * patch + 2);
    for (const loop of loops) {
      if (!loop(patch)) continue;
      outputs.forEach((output, k) => {
        let total = 0;
        for (const lane of output) total += lane;
        partials[sums * patch + k] += total;
      });
    }
  };
}

export const sweepTask: Task<SweepArguments> = (args, thread) => {
  const { layout, chosen, input, variantOf, row, partials, sums } = args;
  const kernels = thread.instantiate<VectorKernels>(args.common);
  const work = new PatchWork(args, thread);
  const operator = args.operator?.map((pass) => work.cellLoop(pass));
  const measure = measurer(args, work, thread);
  const reals = REALS[layout.precision];
  const surroundings = { thread, kernels, reals, space: layout, row, partials, sums };
  const variants = args.variants.map((list) => list.map((one) => runnerOf(one, surroundings)));
  const update = (segment: number) => {
    for (const run of variants[variantOf[segment]]) run(segment);
  };
  return (chunk) => {
    const patch = chosen ? chosen[chunk] : chunk;
    if (input) work.enter(input, patch);
    if (operator) work.apply(operator, patch);
    measure?.(patch);
    update(patch);
    if (operator) work.completeShared(patch, update);
    else update(layout.patches + patch);
  };
};
