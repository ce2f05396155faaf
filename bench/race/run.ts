/** The race: each device in tetwave and in its peer, at several resolutions. */
import { counted } from "../../lib/base/counted.ts";
import { RunError } from "../../lib/base/errors.ts";
import { prepareFolder } from "../../lib/base/files.ts";
import type { Progress } from "../../lib/base/progress.ts";
import { beginMeasurement } from "../../lib/results/bench_record.ts";
import {
  checkRaceFolder,
  OWN_SOLVER,
  type RaceDevice,
  type RaceEntry,
  type RaceRecord,
} from "../../lib/results/race_record.ts";
import { entryLabel, twoDigits } from "../../lib/results/race_tables.ts";
import { type Measured, timePeer, timeTetwave } from "./commands.ts";
import { type Device, DEVICES } from "./devices.ts";
import { errorOf, limitOf, raceRatios, timeToAccuracy, withBestThreads } from "./judging.ts";
import { findTools, type Tools } from "./tools.ts";

export interface RaceOptions {
  directory: string;
  /** The most that work at once. */
  threads: number;
  progress: Progress;
  devices?: readonly Device[];
}

/** One solver's ladder of resolutions. */
interface Ladder extends Pick<RaceEntry, "solver" | "set_up" | "threads"> {
  resolutions: number[];
  runs: Measured[];
}

/** Two limits that are further apart than this share of the accuracy can judge no answer. */
const MOST_APART = 1 / 2;

const NOTES = [
  "A time is that of the whole command, from the geometry to the answer, with start-up and " +
  "meshing. No side draws a picture. A command of under 6 s is the median of three.",
  "Each peer runs twice: with the box, the pulse and the stopping rule of its tutorials, and " +
  "trimmed to a small box and a short run, as tetwave's cases are. The targets are against the first.",
  "The time to an accuracy is interpolated between two resolutions, past the last that misses it. " +
  "A solver that is slower on all threads than on one is given its time on one.",
];

function laddersOf({ sizes, peer }: Device, threads: number): Ladder[] {
  return [
    { solver: OWN_SOLVER, set_up: "trimmed", threads, resolutions: sizes, runs: [] },
    { solver: peer.name, set_up: "tutorial", threads, resolutions: peer.tutorial, runs: [] },
    { solver: peer.name, set_up: "trimmed", threads, resolutions: peer.trimmed, runs: [] },
  ];
}

/** The solvers take turns, so that a slow spell of the machine affects all alike. */
async function climb(device: Device, ladders: Ladder[], tools: Tools, progress: Progress) {
  const failures: string[] = [];
  const rungs = Math.max(...ladders.map(({ resolutions }) => resolutions.length));
  for (let rung = 0; rung < rungs; rung++) {
    for (const ladder of ladders.filter(({ resolutions }) => rung < resolutions.length)) {
      const resolution = ladder.resolutions[rung];
      const threads = counted(ladder.threads, "thread");
      const label = `${device.name}: ${entryLabel(ladder)} at ${resolution}, ${threads}`;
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

/** `ladders` begin with those of one thread. */
function referenceOf(device: Device, [own, , trimmed]: Ladder[], failures: string[]) {
  if (device.exact) {
    return { reference: device.exact, origin: "The error is against the closed form." };
  }
  if (own.runs.length < 2 || trimmed.runs.length < 2) throw new RunError(failures.join("\n"));
  const limit = limitOf(device, trimmed.runs);
  const apart = errorOf(own.runs.at(-1)!.values, limit);
  const source = device.hasStaircase ? "the extrapolated limit" : "the finest run";
  const origin = `The error is against ${source} of ${device.peer.name}, from which tetwave's ` +
    `finest is ${twoDigits(100 * apart)} % away.`;
  if (apart > MOST_APART * device.accuracy) {
    failures.push(`${device.title} has no common limit. ${origin}`);
  }
  return { reference: limit, origin };
}

function judge(device: Device, ladders: Ladder[], failures: string[]): RaceDevice {
  const { name, title, accuracy } = device;
  const { reference, origin } = referenceOf(device, ladders, failures);
  const entries = ladders.map(({ solver, set_up, threads, runs }): RaceEntry => {
    const points = runs.map((run) => ({ ...run, error: errorOf(run.values, reference) }));
    const finish = timeToAccuracy(points, accuracy);
    if (!finish) {
      failures.push(`${title}: the error of ${entryLabel({ solver, set_up })} does not fall.`);
    }
    return { solver, set_up, threads, points, finish };
  });
  return { name, title, accuracy, reference, origin, entries: withBestThreads(entries) };
}

/** `failures` are runs that failed, and answers that do not agree. A missed target is in the record. */
export async function runRace(
  { directory, threads, progress, devices = DEVICES }: RaceOptions,
): Promise<{ record: RaceRecord; failures: string[] }> {
  await checkRaceFolder(directory);
  const tools = await findTools();
  await prepareFolder(directory);
  const conclude = await beginMeasurement();
  const threadCounts = [...new Set([1, threads])];
  const planned = devices.map((device) =>
    threadCounts.flatMap((count) => laddersOf(device, count))
  );
  progress.stage(planned.flat().reduce((runs, { resolutions }) => runs + resolutions.length, 0));
  const failures: string[] = [];
  const judged: RaceDevice[] = [];
  for (const [k, device] of devices.entries()) {
    failures.push(...await climb(device, planned[k], tools, progress));
    judged.push(judge(device, planned[k], failures));
  }
  const ratios = judged.flatMap((one, k) => raceRatios(devices[k], one));
  const notes = [...NOTES, tools.notes.join(" ")];
  return { record: { ...conclude(), kind: "race", devices: judged, ratios, notes }, failures };
}
