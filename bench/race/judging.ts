/** From the runs of a race to errors, times and ratios. */
import { counted } from "../../lib/base/counted.ts";
import type { Ratio } from "../../lib/results/bench_record.ts";
import {
  OWN_SOLVER,
  type RaceDevice,
  type RaceEntry,
  type RacePoint,
} from "../../lib/results/race_record.ts";
import { timesSooner } from "../../lib/results/race_tables.ts";
import { ratio } from "../ratios.ts";
import type { Device } from "./devices.ts";

/** A missing or a surplus value is wholly wrong. */
export function errorOf(values: readonly number[], reference: readonly number[]): number {
  if (values.length !== reference.length) return 1;
  return Math.max(...values.map((value, k) => Math.abs(value / reference[k] - 1)));
}

/**
 * The time from which the error stays within the accuracy, so that a coarse run which is right by
 * luck does not count. Between two runs the time is a power of the error. Null if the last one misses.
 */
export function timeToAccuracy(
  points: readonly Pick<RacePoint, "seconds" | "error">[],
  accuracy: number,
): RaceEntry["finish"] {
  const lastMiss = points.findLastIndex(({ error }) => error > accuracy);
  const [coarse, fine] = [points[lastMiss], points[lastMiss + 1]];
  if (!fine) return null;
  const power = coarse
    ? Math.log(fine.seconds / coarse.seconds) / Math.log(coarse.error / fine.error)
    : 0;
  const seconds = fine.seconds * (fine.error / accuracy) ** Math.max(0, power);
  return { seconds, extrapolated: false };
}

/** A solver that is slower on more threads, as openEMS is on a small grid, keeps its time on fewer. */
export function withBestThreads(entries: readonly RaceEntry[]): RaceEntry[] {
  return entries.map((entry) => {
    const finishes = entries
      .filter(({ solver, set_up }) => solver === entry.solver && set_up === entry.set_up)
      .flatMap(({ threads, finish }) => threads <= entry.threads && finish ? [finish] : []);
    return { ...entry, finish: finishes.toSorted((a, b) => a.seconds - b.seconds)[0] ?? null };
  });
}

/**
 * The targets are against the trimmed peer. Its bound can show that one is met, but not that it is
 * missed. If tetwave does not get there, it is missed whatever the ratio.
 */
export function raceRatios({ sooner }: Pick<Device, "sooner">, device: RaceDevice): Ratio[] {
  const peers = device.entries
    .filter(({ solver, set_up }) => solver !== OWN_SOLVER && set_up === "trimmed");
  return peers.flatMap((entry): Ratio[] => {
    const { solver, threads } = entry;
    const found = timesSooner(device, entry);
    if (!found) return [];
    const { value, bound } = found;
    const what = `${device.title}, ${counted(threads, "thread")}: times sooner than ${solver}`;
    const measure = bound ? `${what} (${bound})` : what;
    const judged = ratio(measure, value, "at least", sooner, !bound || value >= sooner);
    return [bound && bound !== "lower bound" ? { ...judged, status: "missed" } : judged];
  });
}
