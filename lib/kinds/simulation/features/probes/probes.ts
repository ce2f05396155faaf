/** E at named points over time: `probes.csv`, and the peaks of its columns. */
import { join } from "node:path";
import { z } from "zod";
import { formatBytes } from "../../../../base/display.ts";
import { InputError } from "../../../../base/errors.ts";
import { bytesOfDoubles } from "../../../../base/stored_bytes.ts";
import { didYouMean, matchIgnoringCase, quoteAll } from "../../../../base/suggest.ts";
import { tripleSchema } from "../../../../case/shared_schema.ts";
import type { KeyPath } from "../../../../case/source.ts";
import { pointFunctional } from "../../../../fem/evaluate.ts";
import { AXES } from "../../../../linalg/vector3.ts";
import type { Location } from "../../../../mesh/locate.ts";
import type { Vector3 } from "../../../../mesh/mesh.ts";
import { conductorTests } from "../../../../physics/sources/on_conductors.ts";
import type { Samples } from "../../../../solver/monitor.ts";
import { formatCount } from "../../../../solver/run_size.ts";
import { Signals } from "../../../../solver/signals.ts";
import { placePoints } from "../../core/device.ts";
import type { Feature, Measure, Needs, Run, Watch } from "../../core/feature.ts";
import { type CaseWith, quantity, range } from "../../core/keys.ts";
import { imageOfField, mirrorsBefore } from "../../core/mirrors.ts";
import {
  highestDemand,
  LEAST_SAMPLES_PER_PERIOD,
  type Model,
  type Schedule,
  scheduleFor,
  type SetUp,
  WHOLE,
} from "../../core/model.ts";
import type { Reader } from "../../core/reader.ts";
import { measured } from "../../core/results.ts";
import { OFF_THE_SHEET, shortened, tuple } from "../../core/wording.ts";
import { CHECKPOINT_FILE } from "../../store/checkpoint.ts";
import { NUMBER_BYTES } from "../../store/growing_file.ts";
import { DOUBLE } from "../../store/packed_state.ts";
import type { Resumption } from "../../store/store.ts";
import { incidentAt } from "../plane_waves/plane_waves.ts";
import { type DrawnValues, drawProbes } from "./figures.ts";

const keys = {
  probes: z.record(z.string(), tripleSchema).default({}).describe(
    "Named points where E is recorded.",
  ),
  rows: z.strictObject({ every: quantity.describe("The least time between two rows.") })
    .optional().describe("Thins `probes.csv`."),
};
type ProbesCase = CaseWith<typeof keys>;

interface Probes {
  points: Record<string, Vector3>;
  locations: Location[][];
  /** [columns] A probe beyond a mirror reads its image, with these signs. */
  signs: number[];
  /** Those of `probes.csv` after t. */
  columns: string[];
  /** The least time between two rows. */
  every: number;
  /** Set by whatever analyses the signals. It gets every step, so that thinned rows cannot falsify it. */
  analysis?: "in place" | "on a copy";
}

/** Rows beyond this are left to `probes.csv` alone, if there is one and no analysis needs them. */
const MOST_IDLE_BYTES = 2 ** 30;

/** How many of the steps before n are multiples of `stride`. */
const rowsBefore = (n: number, stride: number) => Math.ceil(n / stride);

/** `probes.csv` has a row for every step that is a multiple of this. */
function rowStrideOf({ every }: Probes, { step, end }: Schedule): number {
  return Math.min(end, Math.max(1, Math.ceil(WHOLE * every / step)));
}

/** How a run keeps the signals. */
function keeping(own: Probes, { schedule, folder, resumption }: SetUp) {
  const rowStride = rowStrideOf(own, schedule);
  const stride = own.analysis ? 1 : rowStride;
  const bytes = DOUBLE * rowsBefore(schedule.end, stride) * (1 + own.columns.length);
  const isLeftToFile = folder !== undefined && !own.analysis && bytes > MOST_IDLE_BYTES;
  // `samples.bin` has every step, where a resumed run needs more than the thinned rows.
  const hasSamples = stride < rowStride || resumption?.header.samples !== undefined;
  return { rowStride, stride, bytes: isLeftToFile ? undefined : bytes, hasSamples };
}

const columnsOf = ({ probes }: ProbesCase) =>
  Object.keys(probes).flatMap((name) => [..."xyz"].map((axis) => `${name}_e${axis}`));

async function readEvery({ rows }: ProbesCase, { read }: Reader): Promise<number> {
  return rows ? await read.positive(["rows", "every"], rows.every, "time") : 0;
}

async function read(spec: ProbesCase, model: Model): Promise<Probes> {
  const places = Object.entries(spec.probes).map(([name, position]) => ({
    path: ["probes", name],
    position,
  }));
  return {
    points: spec.probes,
    locations: placePoints(model, places),
    signs: places.flatMap(({ position }) => imageOfField([1, 1, 1], mirrorsBefore(spec, position))),
    columns: columnsOf(spec),
    every: await readEvery(spec, model),
    analysis: spec.expect.some(({ of }) => of in measures) ? "in place" : undefined,
  };
}

function advise({ points, locations }: Probes, { domain, warn }: Model): void {
  const { isOnSheet } = conductorTests(domain);
  for (const [i, name] of Object.keys(points).entries()) {
    if (locations[i].length === 0) {
      const message = 'the probe lies inside a "pec" volume, where the field is zero.';
      warn(["probes", name], `${message} Move it out of the conductor.`);
    } else if (isOnSheet(locations[i])) {
      const message = "the probe lies on a conducting sheet, where the field jumps. It reads a " +
        `mean of the two sides, or whichever side rounding picks. ${OFF_THE_SHEET}`;
      warn(["probes", name], message);
    }
  }
}

function adviseOnStep({ every }: Probes, model: Model, step: number): void {
  const demand = highestDemand(model);
  if (!demand || every <= step) return;
  const longest = 1 / (LEAST_SAMPLES_PER_PERIOD * demand.frequency);
  if (every <= longest) return;
  const message = `probes.csv undersamples ${demand.name}, which reaches ` +
    `${model.show.frequency(demand.frequency)}, so its rows and their spectrum show false ` +
    `frequencies. Make rows.every shorter than ${model.show.time(longest)}.`;
  model.warn(["rows", "every"], message);
}

function refuseThinned(own: Probes, { folder, header }: Resumption, model: Model): undefined {
  const isThinned = rowStrideOf(own, scheduleFor(model, header.step)) > 1;
  if (!own.analysis || !isThinned || header.samples) return;
  throw new InputError(
    `${join(folder, CHECKPOINT_FILE)} belongs to a run that kept only the thinned rows of its ` +
      "probes, and resonances and peaks need every step. Take them out of the case, or run " +
      "without --resume to start again.",
  );
}

function forecast(own: Probes, setUp: SetUp): Needs {
  const { model, schedule: { end, steps }, first } = setUp;
  const { rowStride, bytes: kept = 0, hasSamples } = keeping(own, setUp);
  const width = own.columns.length;
  const rows = rowsBefore(end, rowStride) - rowsBefore(first, rowStride);
  const bytes = own.analysis === "on a copy" ? 2 * kept : kept;
  const mend = own.analysis ? "use fewer probes" : "thin the rows with rows.every";
  const refusal = (limit: string) => {
    const message = `the signals of ${formatCount(steps)} steps need about ${formatBytes(bytes)} ` +
      `of memory, and ${limit}. Check its unit, or ${mend}.`;
    return model.refuse(["time", "end"], message);
  };
  const samples = hasSamples ? DOUBLE * (end - first) * width : 0;
  return {
    files: ["probes.csv", ...hasSamples ? ["samples.bin"] : []],
    disk: { rows: NUMBER_BYTES * rows * (1 + width) + samples },
    memory: { bytes, refusal },
  };
}

/** Calls `visit` with each step of a batch that is a multiple of `stride`, and its probes. */
function forEachProbeRow(
  { first, steps, probes }: Samples,
  stride: number,
  visit: (n: number, values: Float64Array) => void,
): void {
  const width = probes.length / steps;
  for (let n = stride * rowsBefore(first, stride); n < first + steps; n += stride) {
    visit(n, probes.subarray((n - first) * width, (n - first + 1) * width));
  }
}

/** `signals` are the columns without t, and have every step if they are analysed. */
type Recording = Watch<DrawnValues> & { signals?: Signals };

async function start(own: Probes, run: Run): Promise<Recording> {
  const { system, schedule: { writtenStep, end }, store, activity } = run;
  const { rowStride, stride, bytes, hasSamples } = keeping(own, run);
  const names = ["t", ...own.columns];
  const signals = bytes ? new Signals(own.columns.length, rowsBefore(end, stride)) : undefined;
  const isDenser = stride < rowStride;
  const restore = signals && (([_time, ...values]: number[]) => signals.append(values, 1));
  const table = await store.table("probes", names, isDenser ? undefined : restore);
  const log = hasSamples ? await store.log("samples", isDenser ? signals : undefined) : undefined;

  function observe(samples: Samples): void {
    if (signals) forEachProbeRow(samples, stride, (_, values) => signals.append(values, 1));
    log?.append(bytesOfDoubles(samples.probes));
    if (!table?.isOpen) return;
    let lines = "";
    forEachProbeRow(samples, rowStride, (n, values) => {
      lines += n * writtenStep;
      for (let k = 0; k < values.length; k++) lines += `,${values[k]}`;
      lines += "\n";
    });
    table.append(lines);
  }

  return {
    signals,
    monitors() {
      const incident = incidentAt(run, own.locations);
      // A signal rings freely only once the incident wave has passed its probe.
      activity.quietFrom = Math.max(activity.quietFrom, incident.quietFrom);
      return [{
        probes: own.locations.flatMap((at) =>
          AXES.map((axis) => pointFunctional(system, at, axis))
        ),
        observe(samples) {
          incident.addTo(samples);
          const { probes } = samples;
          for (let i = 0; i < probes.length; i++) probes[i] *= own.signs[i % own.signs.length];
          observe(samples);
        },
      }];
    },
    conclude(values) {
      // Every run stores this list, whether or not a later feature fills it.
      values.resonances = [];
      return [];
    },
    series() {
      if (!signals) return undefined;
      const times = new Float64Array(signals.rows).map((_, row) => row * stride * writtenStep);
      const columns = [times, ...signals.columns]
        .map((column) => isDenser ? column.filter((_, n) => n % rowStride === 0) : column);
      return { probes: Object.fromEntries(columns.map((column, k) => [names[k], column])) };
    },
  };
}

const signal = z.strictObject({
  column: z.string().describe('A column of `probes.csv`, as `"a_ez"`.'),
  during: range.optional().describe("A time span; all unless given."),
});
type SignalSpec = z.infer<typeof signal>;
type PeakSpec = { of: string; signal: SignalSpec; relative_to?: SignalSpec };

/** Finds the value of the largest magnitude, with its sign. */
async function peakFinder(reader: Reader, path: KeyPath, given: SignalSpec, columns: string[]) {
  const { column, during } = given;
  const name = matchIgnoringCase(column, columns);
  if (name === undefined) {
    const known = columns.length > 0 ? `The columns are ${quoteAll(columns)}.` : "Add a probe.";
    const message = `there is no column "${column}".${didYouMean(column, columns)} ${known}`;
    throw reader.refuse([...path, "column"], message);
  }
  const [from, to] = during
    ? await reader.read.range([...path, "during"], during, "time")
    : [0, Infinity];
  return ({ signals }: Recording, { schedule: { step } }: Run) =>
    signals!.columns[columns.indexOf(name)].filter((_, n) => from <= n * step && n * step <= to)
      .reduce((peak, value) => Math.abs(peak) >= Math.abs(value) ? peak : value, NaN);
}

const peak: Measure<PeakSpec, Probes, Recording> = {
  needs: { signal: signal.describe("The signal whose peak is meant.") },
  allows: { relative_to: signal.describe("Tests the ratio to the peak of this signal.") },
  subject: ({ of, signal, relative_to }) =>
    `${of} of ${signal.column}${relative_to ? ` over the peak of ${relative_to.column}` : ""}`,
  async readEarly({ of, signal, relative_to }, path, spec: ProbesCase, reader) {
    const finderOf = (key: string, given: SignalSpec) =>
      peakFinder(reader, [...path, key], given, columnsOf(spec));
    const size = await finderOf("signal", signal);
    const unit = relative_to && await finderOf("relative_to", relative_to);
    const where = signal.during ? `t = ${signal.during.join(" to ")}` : "any time";
    return (recording, run) => {
      const value = size(recording, run) / (unit?.(recording, run) ?? 1);
      return [measured(where, of === "peak" ? value : Math.abs(value))];
    };
  },
};

const measures = { peak, peak_magnitude: peak };

export const probes = {
  keys,
  measures,
  ask: (spec, reader) => readEvery(spec, reader).then(() => []),
  read,
  advise,
  adviseOnStep,
  whyRestart: refuseThinned,
  forecast,
  start,
  report: {
    present({ spec }) {
      const lines = Object.entries(spec.probes).map(([name, at]) => `${name} at ${tuple(at)}`);
      return { facts: { Probes: shortened(lines) } };
    },
    drawSeries: drawProbes,
  },
} satisfies Feature<ProbesCase, Probes, DrawnValues>;
