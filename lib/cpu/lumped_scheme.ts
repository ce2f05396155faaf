import type { Drive } from "../scheme/backend.ts";
import { massBlocks, stepMatrices } from "../fem/blocks.ts";
import { accumulate } from "../mesh/topology.ts";
import { type LeapfrogArguments, type SparseLoads, SUMS_STRIDE } from "./leapfrog_task.ts";
import type { Run, Scheme } from "./stepper.ts";
import { totalNorms } from "./workspace.ts";

/** Which segments are not all zero: a step skips the others. */
function presence(values: Float64Array, start: Uint32Array): Uint8Array {
  return Uint8Array.from(
    start.subarray(1),
    (end, segment) => values.subarray(start[segment], end).some((value) => value !== 0) ? 1 : 0,
  );
}

function sortSparseLoads(loads: Drive["loads"], slotStart: Uint32Array): SparseLoads {
  const entries = loads.flatMap((vector, load) =>
    "slots" in vector
      ? Array.from(vector.slots, (slot, i) => ({ slot, load, value: vector.values[i] }))
      : []
  ).sort((a, b) => a.slot - b.slot);
  const counts = new Uint32Array(slotStart.length);
  let segment = 0;
  const places = Uint32Array.from(entries, ({ slot }) => {
    while (slot >= slotStart[segment + 1]) segment++;
    counts[segment + 1]++;
    return slot - slotStart[segment];
  });
  return {
    start: accumulate(counts),
    places,
    values: Float64Array.from(entries, ({ value }) => value),
    load: Uint32Array.from(entries, ({ load }) => load),
  };
}

/** The explicit step: one fused sweep. */
export function lumpedScheme({ workspace, scope, u, v, step }: Run): Scheme {
  const { pool, system, layout } = workspace;
  const matrices = stepMatrices(system, step);
  const dampingTiles = matrices.damping && workspace.tiles(scope, matrices.damping);
  const constant = {
    ...workspace.sweepArguments,
    u,
    v,
    step,
    stiffness: workspace.operatorPass({ stiffness: system.metrics.stiffness }),
    inverse: workspace.tiles(scope, matrices.inverse, -step),
    damping: dampingTiles &&
      { tiles: dampingTiles, present: presence(dampingTiles, layout.tileStart) },
    sums: scope.vector(SUMS_STRIDE * layout.patches),
  };
  // The mass itself is as large as its inverse, and only the energy needs it.
  let meter: LeapfrogArguments["energy"];
  const energyMeter = () =>
    meter ??= {
      mass: workspace.tiles(scope, massBlocks(system)),
      parts: scope.vector(2 * layout.patches),
    };
  return {
    bind({ loads, references }, driveScope) {
      const loadAmplitudes = driveScope.vector(loads.length);
      const referenceAmplitudes = driveScope.vector(references.length);
      const norms = references.length > 0 ? workspace.normsPass() : undefined;
      const args = {
        ...constant,
        norms,
        dense: loads.flatMap((vector, load) =>
          "slots" in vector ? [] : [{ load, vector, present: presence(vector, layout.slotStart) }]
        ),
        sparse: sortSparseLoads(loads, layout.slotStart),
        references,
        loadAmplitudes,
        referenceAmplitudes,
      };
      const plain = pool.prepare(driveScope, "leapfrog", args);
      let metered: typeof plain | undefined;
      let backwards = true;
      return (ofLoads, ofReferences, wantsEnergy) => {
        const energy = wantsEnergy ? energyMeter() : undefined;
        const job = energy
          ? metered ??= pool.prepare(driveScope, "leapfrog", { ...args, energy })
          : plain;
        loadAmplitudes.set(ofLoads);
        referenceAmplitudes.set(ofReferences);
        // Turning round, a step starts on the patches that are still in the cache.
        job(layout.patches, backwards = !backwards);
        return {
          errors: norms && totalNorms(constant.sums),
          energy: energy?.parts.reduce((total, part) => total + part, 0),
        };
      };
    },
  };
}
