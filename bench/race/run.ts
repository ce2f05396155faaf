/** The race: each device in tetwave and in its peer, at several resolutions. */
import { counted } from "../../lib/base/counted.ts";
import { RunError } from "../../lib/base/errors.ts";
import { prepareFolder } from "../../lib/base/files.ts";
import type { Progress } from "../../lib/base/progress.ts";
import {
  beginMeasurement,
  type Measurement,
  measurementSchema,
} from "../../lib/results/bench_record.ts";
import {
  checkRaceFolder,
  OWN_SOLVER,
  type RaceDevice,
  type RaceEntry,
  raceParts,
  type RaceRecord,
  readRace,
} from "../../lib/results/race_record.ts";
import { entryLabel, isNewcomer } from "../../lib/results/race_tables.ts";
import { namedDevices } from "../named_devices.ts";
import { type Measured, timePeer, timeTetwave } from "./commands.ts";
import { type Device, DEVICES } from "./devices.ts";
import { errorOf, raceRatios, timeToAccuracy, withBestThreads } from "./judging.ts";
import { findTools, type Tools } from "./tools.ts";

export interface RaceOptions {
  directory: string;
  /** The most that work at once. */
  threads: number;
  progress: Progress;
  /** All unless any is named. The others of a race in the directory are kept. */
  names?: readonly string[];
  devices?: readonly Device[];
}

/** One solver's ladder of resolutions. */
interface Ladder extends Pick<RaceEntry, "solver" | "set_up" | "threads"> {
  resolutions: Measured["resolution"][];
  runs: Measured[];
}

const NOTES = [
  "A time is that of the whole command, from the geometry to the answer, with start-up and " +
  "meshing. No side draws a picture. A command of under 6 s is the median of three.",
  "Each peer runs with the box, the pulse and the stopping rule of its tutorials, on one thread. " +
  "It also runs trimmed to a small box and a short run, as tetwave's cases are, which compute in " +
  "f32. The targets are against the trimmed peers.",
  "The time to an accuracy is interpolated between two resolutions, past the last that misses it. " +
  "If the finest misses it, that run's time is a bound. A solver that is slower on all threads " +
  "than on one is given its time on one.",
  "A newcomer draws shapes with the peer's mirrors and no sizes, and computes in f64. The key " +
  '"accuracy" is the accuracy of the race, and its passes are limited where they would take over ' +
  "about 90 s. The bar is the largest of all results, among them S at every frequency.",
];

function laddersOf({ sizes, peer, newcomer }: Device, threads: number): Ladder[] {
  const ladder = (solver: string, set_up: Ladder["set_up"], resolutions: Ladder["resolutions"]) => (
    { solver, set_up, threads, resolutions, runs: [] }
  );
  const all = [
    ladder(OWN_SOLVER, "trimmed", sizes),
    ladder(peer.name, "tutorial", peer.tutorial),
    ladder(peer.name, "trimmed", peer.trimmed),
    ...newcomer?.skipsShapes ? [] : [ladder(OWN_SOLVER, "shapes", [null])],
    ladder(OWN_SOLVER, "accuracy", [null]),
  ];
  return all.filter(({ set_up }) => threads === 1 || set_up === "trimmed");
}

/** The solvers take turns, so that a slow spell of the machine affects all alike. */
async function climb(device: Device, ladders: Ladder[], tools: Tools, progress: Progress) {
  const failures: string[] = [];
  const rungs = Math.max(...ladders.map(({ resolutions }) => resolutions.length));
  for (let rung = 0; rung < rungs; rung++) {
    for (const ladder of ladders.filter(({ resolutions }) => rung < resolutions.length)) {
      const resolution = ladder.resolutions[rung];
      const threads = counted(ladder.threads, "thread");
      const at = resolution === null ? "" : ` at ${resolution}`;
      const label = `${device.name}: ${entryLabel(ladder)}${at}, ${threads}`;
      const time = ladder.solver === OWN_SOLVER ? timeTetwave : timePeer;
      try {
        ladder.runs.push(
          await progress.task(label, 1, () => time(device, { ...ladder, resolution }, tools)),
        );
      } catch (error) {
        if (!(error instanceof RunError)) throw error;
        failures.push(`${label} failed: ${error.message}`);
      }
    }
  }
  return failures;
}

function judge(device: Device, ladders: Ladder[]): RaceDevice {
  const { name, title, accuracy, reference, origin, newcomer } = device;
  const entries = ladders.map(({ solver, set_up, threads, runs }): RaceEntry => {
    const own = isNewcomer({ set_up }) && newcomer?.reference || reference;
    const points = runs.map((run) => ({ ...run, error: errorOf(run.values, own) }));
    return { solver, set_up, threads, points, finish: timeToAccuracy(points, accuracy) };
  });
  return { name, title, accuracy, reference, origin, entries: withBestThreads(entries) };
}

/** The devices of an earlier race that have not run again. An old one's last note is on its tools. */
function keptOf(earlier: RaceRecord, fresh: readonly RaceDevice[]): RaceDevice[] {
  const measured = { ...measurementSchema.parse(earlier), notes: earlier.notes.slice(-1) };
  return earlier.devices.filter(({ name }) => !fresh.some((device) => device.name === name))
    .map((device) => ({ measured, ...device }));
}

function describeParts(race: RaceRecord): string[] {
  const parts = Object.entries(raceParts(race)).map(([name, { commit, started }]) =>
    `${name} (${started.slice(0, 10)}, commit ${commit?.slice(0, 7) ?? "unknown"})`
  );
  return parts.length > 1
    ? [`It was run in parts: ${parts.join("; ").replaceAll("race: ", "")}.`]
    : [];
}

/** The record's own measurement is that of the `fresh` devices. All are held to today's targets. */
export function recordOf(fresh: RaceDevice[], last: Measurement, earlier?: RaceRecord): RaceRecord {
  const place = (device: RaceDevice) => DEVICES.findIndex(({ name }) => name === device.name);
  const devices = [...fresh, ...earlier ? keptOf(earlier, fresh) : []]
    .sort((a, b) => place(a) - place(b));
  const ratios = devices.flatMap((one) =>
    place(one) < 0 ? [] : raceRatios(DEVICES[place(one)], one)
  );
  const tools = new Set(devices.flatMap(({ measured }) => measured?.notes ?? []));
  const record: RaceRecord = { ...last, kind: "race", devices, ratios, notes: [] };
  return { ...record, notes: [...NOTES, ...describeParts(record), [...tools].join(" ")] };
}

/** `failures` are runs that failed. A missed target is in the record. */
export async function runRace(
  { directory, threads, progress, names = [], devices: all = DEVICES }: RaceOptions,
): Promise<{ record: RaceRecord; failures: string[] }> {
  const devices = namedDevices(all, names);
  await checkRaceFolder(directory);
  const tools = await findTools(devices);
  await prepareFolder(directory);
  const conclude = await beginMeasurement();
  const threadCounts = [...new Set([1, threads])];
  const planned = devices.map((device) =>
    threadCounts.flatMap((count) => laddersOf(device, count))
  );
  progress.stage(planned.flat().reduce((runs, { resolutions }) => runs + resolutions.length, 0));
  const failures: string[] = [];
  for (const [k, device] of devices.entries()) {
    failures.push(...await climb(device, planned[k], tools, progress));
  }
  const last = conclude();
  const measured = { ...last, notes: tools.notes };
  const fresh = devices.map((device, k) => ({ ...judge(device, planned[k]), measured }));
  return { record: recordOf(fresh, last, await readRace(directory)), failures };
}
