/** From the runs of a race to errors, times and ratios. */
import { counted } from "../../lib/base/counted.ts";
import { dot } from "../../lib/linalg/dense.ts";
import type { Ratio } from "../../lib/results/bench_record.ts";
import type { RaceDevice, RaceEntry, RacePoint } from "../../lib/results/race_record.ts";
import { ownEntry, timesSooner } from "../../lib/results/race_tables.ts";
import { ratio } from "../ratios.ts";
import type { Measured } from "./commands.ts";
import type { Device } from "./devices.ts";

/** On a grid whose error is of first order, the work grows no faster than error⁻⁴. */
const STEEPEST = 4;

/** A missing or a surplus value is wholly wrong. */
export function errorOf(values: readonly number[], reference: readonly number[]): number {
  if (values.length !== reference.length) return 1;
  return Math.max(...values.map((value, k) => Math.abs(value / reference[k] - 1)));
}

const mean = (values: readonly number[]) => values.reduce((a, b) => a + b) / values.length;

/**
 * What a peer's values converge to. A staircase's error falls as 1 / resolution, but jumps as the
 * grid's lines move past the wall, so a straight line is fitted through all runs.
 */
export function limitOf({ hasStaircase }: Device, runs: readonly Measured[]): number[] {
  const finest = runs.at(-1)!.values;
  if (!hasStaircase) return finest;
  const sizes = runs.map(({ resolution }) => 1 / resolution);
  const offsets = sizes.map((size) => size - mean(sizes));
  return finest.map((_, k) => {
    const values = runs.map((run) => run.values[k]);
    const slope = dot(offsets, values) / dot(offsets, offsets);
    return mean(values) - slope * mean(sizes);
  });
}

/**
 * The time from which the error stays within the accuracy, so that a coarse run which is right by
 * luck does not count. Between two runs the time is a power of the error. Beyond the last, the power
 * of the last two goes on.
 */
export function timeToAccuracy(
  points: readonly Pick<RacePoint, "seconds" | "error">[],
  accuracy: number,
): RaceEntry["finish"] {
  const lastMiss = points.findLastIndex(({ error }) => error > accuracy);
  if (lastMiss < 0) return points[0] ? { seconds: points[0].seconds, extrapolated: false } : null;
  const extrapolated = lastMiss === points.length - 1;
  const [coarse, fine] = extrapolated ? points.slice(-2) : points.slice(lastMiss);
  if (!fine || fine.error >= coarse.error) return null;
  const power = Math.log(fine.seconds / coarse.seconds) / Math.log(coarse.error / fine.error);
  const bounded = Math.max(0, extrapolated ? Math.min(power, STEEPEST) : power);
  return { seconds: fine.seconds * (fine.error / accuracy) ** bounded, extrapolated };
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

/** The targets are against the peer as its tutorials set it up. A side that never arrives has none. */
export function raceRatios({ target }: Device, device: RaceDevice): Ratio[] {
  return device.entries.filter(({ set_up }) => set_up === "tutorial").flatMap((entry) => {
    const { solver, threads, finish } = entry;
    const sooner = timesSooner(device, entry);
    if (sooner === undefined) return [];
    const what = `${device.title}, ${counted(threads, "thread")}`;
    const doubt = finish!.extrapolated ? " (extrapolated)" : "";
    const arrives = `${what}: times sooner than ${solver}${doubt}`;
    const ratios = [ratio(arrives, sooner, "at least", target.sooner, true)];
    if (target.closer === undefined) return ratios;
    const { points, finish: own } = ownEntry(device, threads)!;
    const arrival = points.find(({ error }) => error <= device.accuracy);
    const closer = own!.extrapolated ? 1 : device.accuracy / arrival!.error;
    const measure = `${what}: times closer than ${solver} on arrival`;
    return [...ratios, ratio(measure, closer, "at least", target.closer, true)];
  });
}
