/** Asks for three accuracies of each device, as a user would, and holds the bars against the truth. */
import { join } from "node:path";
import { InputError, RunError } from "../../lib/base/errors.ts";
import { prepareFolder } from "../../lib/base/files.ts";
import { packagePath } from "../../lib/base/package_files.ts";
import type { Progress } from "../../lib/base/progress.ts";
import { sum } from "../../lib/linalg/dense.ts";
import { whyNoGmsh } from "../../lib/mesh/meshing/program.ts";
import {
  type AccuracyRecord,
  checkAccuracyFolder,
  type Trial,
} from "../../lib/results/accuracy_record.ts";
import { beginMeasurement } from "../../lib/results/bench_record.ts";
import { readRecords } from "../../lib/results/record.ts";
import { formatCount } from "../../lib/solver/run_size.ts";
import { namedDevices } from "../named_devices.ts";
import { tetwaveProgram, timeOnce } from "../race/commands.ts";
import { ratio } from "../ratios.ts";
import type { Device } from "./device.ts";
import { DEVICES } from "./devices.ts";
import { trialRatios } from "./judging.ts";
import { LATER_DEVICES } from "./later/devices.ts";
import { trueError } from "./true_error.ts";

const ALL = [...DEVICES, ...LATER_DEVICES];
/** The passes are to reach the accuracy so many times sooner than an even mesh of these sizes. */
const DUEL = { device: "fichera", accuracy: 1e-3, sooner: 3, sizes: [0.13, 0.065, 0.055, 0.045] };

const NOTE = "Each run is a whole command on one thread, with an empty cache of meshes. Its true " +
  "error is the largest of any frequency, entry of S, port's impedance or far field, against the " +
  "exact answer, and so includes the model's.";

async function runDevice(device: Device, setting: string) {
  const folder = LATER_DEVICES.includes(device) ? "bench/accuracy/later" : "bench/accuracy";
  return await timeOnce({
    program: [
      ...await tetwaveProgram(),
      ...["run", packagePath(`${folder}/${device.name}.jsonc`), "--out", "out", "--no-report"],
      ...["--set", setting, "--threads", "1"],
    ],
    async read(scratch) {
      const [{ record }] = await readRecords(join(scratch, "out"));
      const tables = Object.fromEntries(record.tables.map(({ name, rows }) => [name, rows]));
      const { error, impedance = 0, q = null } = trueError(tables, device);
      if (error === Infinity || q === Infinity) throw new RunError("a result is missing.");
      return { runs: record.runs, tables, error: Math.max(error, impedance), q };
    },
  });
}

async function tryAccuracy(device: Device, accuracy: number) {
  const { runs, tables, seconds, error, q } = await runDevice(device, `accuracy=${accuracy}`);
  const last = tables.passes.at(-1)!;
  const ofQ = tables.error_bars.filter(({ of }) => of === "Q")
    .map((row) => Number(row.error) / Number(row.real));
  const trial: Trial = {
    device: device.name,
    added: LATER_DEVICES.includes(device) ? "after" : "before",
    accuracy,
    passes: tables.passes.length,
    cells: Number(last.cells),
    seconds,
    all_over_last: sum(tables.passes.map((row) => Number(row.seconds))) / Number(last.seconds),
    bar: Number(last.error),
    error,
    q_bar: ofQ.length > 0 ? Math.max(...ofQ) : null,
    q_error: q,
  };
  return { trial, shortfall: runs.at(-1)!.values.shortfall };
}

/** Ever finer even meshes, until one reaches the accuracy or has taken long enough to lose. */
async function duel(device: Device, progress: Progress) {
  const { accuracy, sooner, sizes } = DUEL;
  const alone = <T>(what: string, work: () => Promise<T>) =>
    progress.wait(`${device.name} alone, ${what}`, work);
  const { trial } = await alone("in passes", () => tryAccuracy(device, accuracy));
  const describe = (cells: unknown, error: number, seconds: number) =>
    `${formatCount(Number(cells))} cells are off by ${error.toExponential(1)} after ` +
    `${seconds.toFixed(1)} s`;
  const found = [];
  let even = { seconds: 0, error: Infinity };
  for (const size of sizes) {
    if (even.error <= accuracy || even.seconds >= sooner * trial.seconds) break;
    const run = await alone(`at the size ${size}`, () => runDevice(device, `mesh.size=${size}`));
    found.push(describe(run.runs[0].values.tetrahedra, run.error, run.seconds));
    even = run;
  }
  const bound = even.error > accuracy ? " that still misses" : "";
  const measure = `Fichera to ${accuracy.toExponential()}: a uniform mesh${bound}, over the passes`;
  const gain = trial.error <= accuracy ? even.seconds / trial.seconds : 0;
  return {
    ratio: ratio(measure, gain, "at least", sooner, true),
    note: `${device.title}, with nothing else running: in passes, ` +
      `${describe(trial.cells, trial.error, trial.seconds)}. On uniform meshes, ${
        found.join("; ")
      }.`,
  };
}

interface Options {
  directory: string;
  /** How many commands run at once. */
  threads: number;
  progress: Progress;
  /** All unless any is named. */
  names: readonly string[];
}

/** `failures` are runs that failed. A missed target is in the record. */
export async function runAccuracy({ directory, threads, progress, names }: Options) {
  const devices = namedDevices(ALL, names);
  await checkAccuracyFolder(directory);
  const why = await whyNoGmsh();
  if (why) throw new InputError(`the benchmark needs Gmsh, but ${why}`);
  await prepareFolder(directory);
  const conclude = await beginMeasurement();
  const jobs = devices.flatMap((device) => device.accuracies.map((within) => ({ device, within })));
  const found: Trial[] = [];
  const notes = [NOTE];
  const failures: string[] = [];
  const waiting = jobs.entries();
  progress.stage(jobs.length);
  await Promise.all(Array.from({ length: threads }, async () => {
    for (const [place, { device, within }] of waiting) {
      const label = `${device.name} at ${within.toExponential()}`;
      try {
        const { trial, shortfall } = await progress.task(
          label,
          1,
          () => tryAccuracy(device, within),
        );
        found[place] = trial;
        if (shortfall) notes.push(`For ${label}, ${shortfall}`);
      } catch (error) {
        if (!(error instanceof RunError)) throw error;
        failures.push(`${label} failed: ${error.message}`);
      }
    }
  }));
  const trials = found.filter(Boolean);
  const ratios = trialRatios(trials, trials.length === 3 * ALL.length);
  for (const device of devices.filter(({ name }) => name === DUEL.device)) {
    const { ratio, note } = await duel(device, progress);
    ratios.push(ratio);
    notes.push(note);
  }
  const record: AccuracyRecord = { ...conclude(), kind: "accuracy", trials, ratios, notes };
  return { record, failures };
}
