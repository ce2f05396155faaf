/** When the sources act, and how strongly. */
import { remembered } from "../base/remembered.ts";
import { ALONE, greatest, type Team } from "../base/team.ts";
import { largestMagnitude } from "../scheme/scaling.ts";
import type { Monitor } from "./monitor.ts";
import type { Load, Source } from "./series.ts";

/** What the steps so far say of the sources. */
export interface Activity {
  /** The largest load of each source. */
  peaks: number[];
  /** For each source, whether any step has met an amplitude other than zero. */
  sampled: boolean[];
  /** The first step from which no source has acted. */
  quietFrom: number;
}

export function noActivity(): Activity {
  return { peaks: [], sampled: [], quietFrom: 0 };
}

const largestEntry = (load: Load) => largestMagnitude("slots" in load ? load.values : load);

/** Keeps `activity` up to date. Source i counts as quiet up to `quietShares[i]` of its peak. */
export function activityMonitor(
  sources: readonly Source[],
  quietShares: readonly number[],
  activity: Activity,
  team: Team = ALONE,
): Monitor {
  const sizes = new WeakMap<Load, number>();
  const sizeOf = (load: Load) => remembered(sizes, load, () => greatest(team, largestEntry(load)));
  return {
    observe({ first, steps }) {
      for (const [i, source] of sources.entries()) {
        const { vectors, amplitude } = source.windowAt(first);
        const vectorSizes = vectors.map(sizeOf);
        activity.sampled[i] ??= false;
        for (let n = first; n < first + steps; n++) {
          let strength = 0;
          for (let k = 0; k < vectors.length; k++) {
            const magnitude = Math.abs(amplitude(n, k));
            activity.sampled[i] ||= magnitude > 0;
            strength += vectorSizes[k] * magnitude;
          }
          activity.peaks[i] = Math.max(activity.peaks[i] ?? 0, strength);
          if (strength > quietShares[i] * activity.peaks[i]) {
            activity.quietFrom = Math.max(activity.quietFrom, n + 1);
          }
        }
      }
    },
  };
}
