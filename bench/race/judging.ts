/** From the runs of a race to errors, times and ratios. */
import type { Ratio } from "../../lib/results/bench_record.ts";
import type { RaceDevice, RaceEntry, RacePoint } from "../../lib/results/race_record.ts";
import { ownEntry, timesSooner } from "../../lib/results/race_tables.ts";
import { countThreads } from "../contestant.ts";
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

/** The limit of values whose error falls as 1 / resolution, from the two finest. */
export function firstOrderLimit(runs: readonly Measured[]): number[] {
  const [coarse, fine] = runs.slice(-2);
  const factor = coarse.resolution / (fine.resolution - coarse.resolution);
  return fine.values.map((value, k) => value + factor * (value - coarse.values[k]));
}

/** The mean of the limits that both sides converge to, and how far they are apart. */
export function commonLimit(
  { hasStaircase }: Device,
  own: readonly Measured[],
  peer: readonly Measured[],
) {
  const ofOwn = own.at(-1)!.values;
  const ofPeer = hasStaircase ? firstOrderLimit(peer) : peer.at(-1)!.values;
  const limit = ofPeer.map((value, k) => (value + (ofOwn[k] ?? value)) / 2);
  return { limit, apart: errorOf(ofOwn, ofPeer) };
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

/** The targets are against the peer as its tutorials set it up. A side that never arrives has none. */
export function raceRatios({ target }: Device, device: RaceDevice): Ratio[] {
  return device.entries.filter(({ set_up }) => set_up === "tutorial").flatMap((entry) => {
    const { solver, threads, finish } = entry;
    const sooner = timesSooner(device, entry);
    if (sooner === undefined) return [];
    const what = `${device.title}, ${countThreads(threads)}`;
    const doubt = finish!.extrapolated ? " (extrapolated)" : "";
    const ratios = [
      ratio(
        `${what}: times sooner than ${solver}${doubt}`,
        sooner,
        "at least",
        target.sooner,
        true,
      ),
    ];
    if (target.closer === undefined) return ratios;
    const inTime = ownEntry(device, threads)!.points
      .filter(({ seconds }) => seconds <= finish!.seconds / target.sooner);
    const closer = device.accuracy / Math.min(...inTime.map(({ error }) => error));
    const measure = `${what}: times closer, in 1/${target.sooner} of ${solver}'s time`;
    return [...ratios, ratio(measure, closer, "at least", target.closer, true)];
  });
}
