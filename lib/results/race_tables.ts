/** The tables of a race that the terminal and the report both show. */
import { type DisplayTable, rounded } from "../base/display.ts";
import { OWN_SOLVER, type RaceDevice, type RaceEntry, type RaceRecord } from "./race_record.ts";

export const twoDigits = (value: number) =>
  value < 9.95 ? value.toPrecision(2) : String(rounded(value, 2));

export const showAccuracy = ({ accuracy }: RaceDevice) => `${twoDigits(100 * accuracy)} %`;

export function entryLabel({ solver, set_up }: Pick<RaceEntry, "solver" | "set_up">): string {
  return solver === OWN_SOLVER ? solver : `${solver}, ${set_up}`;
}

export function ownEntry({ entries }: RaceDevice, threads: number): RaceEntry | undefined {
  return entries.find((entry) => entry.solver === OWN_SOLVER && entry.threads === threads);
}

/** How many times sooner tetwave is than a peer on as many threads, if both get there. */
export function timesSooner(
  device: RaceDevice,
  { finish, threads }: RaceEntry,
): number | undefined {
  const own = ownEntry(device, threads)?.finish;
  return finish && own ? finish.seconds / own.seconds : undefined;
}

function showTime({ finish }: RaceEntry): string {
  if (!finish) return "never";
  return `${twoDigits(finish.seconds)}${finish.extrapolated ? ", extrapolated" : ""}`;
}

function showOutcome(device: RaceDevice, entry: RaceEntry): string {
  const gain = entry.solver === OWN_SOLVER ? undefined : timesSooner(device, entry);
  if (gain === undefined) return "";
  return gain >= 1 ? `${twoDigits(gain)} times sooner` : `${twoDigits(1 / gain)} times LATER`;
}

export function finishTable({ devices }: RaceRecord): DisplayTable {
  return {
    title: "The wall time of the whole command, to an answer of a given accuracy",
    header: ["device", "accuracy", "threads", "solver", "seconds", "tetwave is"],
    rows: devices.flatMap((device) =>
      device.entries.map((entry) => [
        device.title,
        showAccuracy(device),
        String(entry.threads),
        entryLabel(entry),
        showTime(entry),
        showOutcome(device, entry),
      ])
    ),
  };
}
