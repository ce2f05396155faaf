/** The tables of a race that the terminal and the report both show. */
import { type DisplayTable, rounded } from "../base/display.ts";
import { ratioTable } from "./bench_tables.ts";
import {
  OWN_SOLVER,
  type RaceDevice,
  type RaceEntry,
  type RacePoint,
  type RaceRecord,
} from "./race_record.ts";

export const twoDigits = (value: number) =>
  value < 9.95 ? value.toPrecision(2) : String(rounded(value, 2));

export const showError = (error: number) => `${twoDigits(100 * error)} %`;

export const showAccuracy = ({ accuracy }: RaceDevice) => showError(accuracy);

export function entryLabel({ solver, set_up }: Pick<RaceEntry, "solver" | "set_up">): string {
  return solver === OWN_SOLVER && set_up === "trimmed" ? solver : `${solver}, ${set_up}`;
}

export const isNewcomer = ({ set_up }: Pick<RaceEntry, "set_up">) =>
  set_up === "shapes" || set_up === "accuracy";

export function ownEntry({ entries }: RaceDevice, threads: number): RaceEntry | undefined {
  return entries.find((entry) => entryLabel(entry) === OWN_SOLVER && entry.threads === threads);
}

/** The time to the accuracy, or else that of the finest run, with the `error` that it still has. */
export interface Time {
  seconds: number;
  error?: number;
}

/** A bound, like a finish, is that of the best count of threads up to the entry's. */
export function timeOf({ entries }: RaceDevice, entry: RaceEntry): Time | undefined {
  if (entry.finish && !entry.finish.extrapolated) return { seconds: entry.finish.seconds };
  return entries
    .filter((other) => entryLabel(other) === entryLabel(entry) && other.threads <= entry.threads)
    .flatMap(({ points }) => points.slice(-1))
    .toSorted((a, b) => a.seconds - b.seconds)[0];
}

/** How many times sooner tetwave is than a peer on as many threads. It is 0 if neither gets there. */
export function timesSooner(device: RaceDevice, peer: RaceEntry) {
  const [ours, theirs] = [ownEntry(device, peer.threads), peer]
    .map((entry) => entry && timeOf(device, entry));
  if (!ours || !theirs) return undefined;
  if (ours.error && theirs.error) return { value: 0, bound: "neither arrives" } as const;
  const bound = theirs.error ? "lower bound" : ours.error ? "upper bound" : undefined;
  return { value: theirs.seconds / ours.seconds, bound } as const;
}

export function showTime(time?: Time): string {
  if (!time) return "failed";
  const seconds = twoDigits(time.seconds);
  return time.error ? `over ${seconds}, at ${showError(time.error)}` : seconds;
}

function showOutcome(device: RaceDevice, entry: RaceEntry): string {
  if (entry.solver === OWN_SOLVER) return "";
  const { value, bound } = timesSooner(device, entry) ?? {};
  if (!value) return bound ?? "";
  if (bound === (value >= 1 ? "upper bound" : "lower bound")) return "undecided";
  const gap = value >= 1
    ? `${twoDigits(value)} times sooner`
    : `${twoDigits(1 / value)} times LATER`;
  return bound ? `over ${gap}` : gap;
}

function finishTable({ devices }: RaceRecord): DisplayTable {
  return {
    title: "The wall time of the whole command, to an answer of a given accuracy",
    header: ["device", "accuracy", "threads", "solver", "seconds", "tetwave is"],
    rows: devices.flatMap((device) =>
      device.entries.filter((entry) => !isNewcomer(entry)).map((entry) => [
        device.title,
        showAccuracy(device),
        String(entry.threads),
        entryLabel(entry),
        showTime(timeOf(device, entry)),
        showOutcome(device, entry),
      ])
    ),
  };
}

function showBar({ stated }: RacePoint): string {
  return stated ? showError(stated.bar) + (stated.at_limit ? ", at the limit" : "") : "";
}

function newcomerTable({ devices }: RaceRecord): DisplayTable {
  return {
    title: "Shapes without sizes, on one thread",
    header: ["device", "accuracy", "passes", "seconds", "true error", "bar"],
    rows: devices.flatMap((device) =>
      device.entries.filter(isNewcomer).flatMap(({ points }) => points).map((point) => [
        device.title,
        point.stated ? showAccuracy(device) : "none",
        String(point.stated?.passes ?? ""),
        twoDigits(point.seconds),
        showError(point.error) + (point.error > device.accuracy ? ", MISSED" : ""),
        showBar(point),
      ])
    ),
  };
}

export function raceTables(race: RaceRecord): DisplayTable[] {
  return [finishTable(race), newcomerTable(race), ratioTable(race)]
    .filter(({ rows }) => rows.length > 0);
}
