/** The monitors that any kind of run can use. */
import type { State } from "../scheme/backend.ts";
import type { Moment, Monitor } from "./monitor.ts";

/** Reports the fraction of the steps first, ..., end − 1 that is done. */
export function progressMonitor(
  first: number,
  end: number,
  report?: (fraction: number) => void,
): Monitor {
  return { observe: (batch) => report?.((batch.first + batch.steps - first) / (end - first)) };
}

/** On millions of entries `every` would take as long as several steps. */
function isFiniteVector(vector: Float64Array): boolean {
  for (let i = 0; i < vector.length; i++) if (!Number.isFinite(vector[i])) return false;
  return true;
}

/**
 * Throws `failure(n)` if a sample or a fetched state is not finite. n is the first step that shows
 * it, or the first of its batch if only an energy does. List it first, so that no other monitor
 * stores such a value.
 */
export function finiteMonitor(failure: (n: number) => Error): Monitor {
  return {
    observe({ first, steps, all }) {
      for (const table of [all.probes, all.squaredErrors]) {
        const index = table.findIndex((value) => !Number.isFinite(value));
        if (index >= 0) throw failure(first + Math.floor(index * steps / table.length));
      }
      if (!all.energies.every(Number.isFinite)) throw failure(first);
    },
    inspect({ u, v, memory = [] }, n) {
      if (![u, v, ...memory].every(isFiniteVector)) throw failure(n);
    },
  };
}

/** Hands over the state before each of `steps`, which ascend, with its index in that list. */
export function snapshotMonitor(
  steps: readonly number[],
  take: (index: number, state: State) => void | Promise<void>,
): Monitor {
  let index = 0;
  const indexFrom = (n: number) => {
    while (steps[index] < n) index++;
    return index;
  };
  return {
    nextVisit: (n) => steps[indexFrom(n)] ?? Infinity,
    visit: async ({ n, state }) => await take(indexFrom(n), await state()),
  };
}

/** A kill costs about a tenth of the run so far, and checkpoints take little of its time. */
const CHECKPOINTS = { leastSeconds: 1, shareOfRun: 0.1, usualSeconds: 600, shareOfTime: 0.02 };

/** Calls `save` when the run is aborted, and at intervals that grow with the run. */
export function checkpointMonitor(
  save: (moment: Moment) => Promise<void>,
  now = () => performance.now() / 1000,
): Monitor {
  const { leastSeconds, shareOfRun, usualSeconds, shareOfTime } = CHECKPOINTS;
  const begun = now();
  let due = begun + leastSeconds;
  return {
    async pause(moment, isAborted) {
      const started = now();
      if (started < due && !isAborted) return;
      await save(moment);
      const atRisk = Math.min(shareOfRun * (started - begun), usualSeconds);
      due = now() + Math.max(leastSeconds, atRisk, (now() - started) / shareOfTime);
    },
  };
}
