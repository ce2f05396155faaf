import { type ElementPass, Sweep, type SweepArguments } from "./sweep.ts";
import type { Task } from "./threads/thread.ts";

/** The entries of all sparse loads, sorted by segment. `places` count from the segment's start. */
export interface SparseLoads {
  start: Uint32Array;
  places: Uint32Array;
  values: Float64Array;
  load: Uint32Array;
}

export interface LeapfrogArguments extends SweepArguments {
  stiffness: ElementPass;
  norms?: ElementPass;
  u: Float64Array;
  v: Float64Array;
  step: number;
  /** Tiles of −τ (M + τS/2)⁻¹. */
  inverse: Float64Array;
  /** Tiles of S, and for each segment whether it has any. */
  damping?: { tiles: Float64Array; present: Uint8Array };
  dense: { load: number; vector: Float64Array; present: Uint8Array }[];
  sparse: SparseLoads;
  references: Float64Array[];
  /** The current step's amplitudes. */
  loadAmplitudes: Float64Array;
  referenceAmplitudes: Float64Array;
  /** For each patch, a cache line that takes both lanes of the two squared norms. */
  sums: Float64Array;
  /** Tiles of M, and for each segment its part of the energy after the step. */
  energy?: { mass: Float64Array; parts: Float64Array };
}

/** The distance between the sums of two patches. */
export const SUMS_STRIDE = 8;

/** One step on one patch, with the operator, the norms, the loads, the update and the energy fused. */
export const leapfrogTask: Task<LeapfrogArguments> = (args, thread) => {
  const { layout, u, v, step, inverse, damping, dense, sparse, references, sums } = args;
  const { loadAmplitudes, referenceAmplitudes, energy } = args;
  const sweep = new Sweep(args, thread);
  const { kernels, input, result } = sweep;
  const stiffness = sweep.elementLoop(args.stiffness);
  const norms = args.norms && sweep.elementLoop(args.norms);
  const residual = new Float64Array(thread.memory.buffer, result);
  const denseIn = Array.from(
    { length: 2 * layout.patches },
    (_, segment) => dense.filter(({ present }) => present[segment]),
  );
  const update = (segment: number) => {
    // One dense load, which is all that most runs have, is read by the update itself.
    const [fused, ...others] = denseIn[segment];
    for (const { load, vector } of others) {
      kernels.addScaled(
        sweep.pairs(segment),
        result,
        sweep.at(vector, segment),
        -loadAmplitudes[load],
      );
    }
    for (let i = sparse.start[segment]; i < sparse.start[segment + 1]; i++) {
      residual[sparse.places[i]] -= loadAmplitudes[sparse.load[i]] * sparse.values[i];
    }
    const rate = sweep.at(v, segment);
    if (damping?.present[segment]) {
      sweep.blocks(kernels.addBlockProduct, damping.tiles.byteOffset, segment, rate, result);
    }
    const field = sweep.at(u, segment);
    const tiles = inverse.byteOffset;
    if (!fused) return sweep.blocks(kernels.leap, tiles, segment, result, rate, field, step);
    const f = sweep.at(fused.vector, segment);
    const amplitude = loadAmplitudes[fused.load];
    sweep.blocks(kernels.drivenLeap, tiles, segment, result, rate, field, f, step, amplitude);
  };
  const take = (segment: number) => {
    if (norms && segment < layout.patches) {
      references.forEach((vector, k) => sweep.addToInput(segment, vector, -referenceAmplitudes[k]));
      norms(segment, sums.byteOffset + 8 * SUMS_STRIDE * segment);
    }
    if (!energy) return update(segment);
    // The patch is done with its input, so K u can wait there for the new u.
    const pairs = sweep.pairs(segment);
    const rate = sweep.at(v, segment);
    kernels.copy(pairs, input, result);
    update(segment);
    sweep.blocks(kernels.blockProduct, energy.mass.byteOffset, segment, rate, result);
    const potential = kernels.dot(pairs, sweep.at(u, segment), input);
    energy.parts[segment] = (kernels.dot(pairs, rate, result) + potential) / 2;
  };
  return (patch) => sweep.apply(stiffness, u.byteOffset, patch, take);
};
