/** The field's energy over time: `energy.csv`, its drift, and the watch on growth. */
import { join } from "node:path";
import { z } from "zod";
import { rounded } from "../../../../base/display.ts";
import { forEachRow, readExtent } from "../../../../formats/number_rows.ts";
import { logAxis } from "../../../../results/axes.ts";
import type { Figure, Point } from "../../../../results/figure.ts";
import { folded } from "../../../../results/presentation.ts";
import { Envelope } from "../../../../signal/envelope.ts";
import type { Monitor } from "../../../../solver/monitor.ts";
import {
  meanFrequency,
  noOscillation,
  oscillationMonitor,
} from "../../../../solver/oscillation.ts";
import { Signals } from "../../../../solver/signals.ts";
import type { Feature, Measure, Run, Watch } from "../../core/feature.ts";
import type { CoreCase, Expectation } from "../../core/keys.ts";
import type { SetUp } from "../../core/model.ts";
import {
  BINS,
  type Measured,
  measured,
  type Result,
  SI_UNITS,
  signalLine,
  timeAxis,
} from "../../core/results.ts";
import { NUMBER_BYTES } from "../../store/growing_file.ts";
import { describeRise, energyUnit, nextVisit, refuseGrowth } from "./growth.ts";

type EnergyValues = {
  /** The root mean square frequency of the field, if it moved. Absent in version 0.1.0. */
  mean_frequency?: number | null;
};

/** A run that stops by itself does not know its end, so it has fewer rows in the usual length. */
const ROWS = { ofKnownEnd: 2000, ofUsualLength: 200 };
/** The drift of the energy that rounding alone can cause in single precision. */
const F32_ENERGY_DRIFT = 1e-4;
/** The energy's axis reaches down to this share of its peak. */
const LEAST_ENERGY = 1e-10;

const oscillationSchema = z.object({
  squares: z.number(),
  changes: z.number(),
  latest: z.array(z.number()),
});

/** The steps between two rows, and a bound on the number of rows. */
function spacingOf({ model, schedule: { steps, usualSteps } }: SetUp) {
  const rows = model.time.usualEnd === undefined ? ROWS.ofKnownEnd : ROWS.ofUsualLength;
  const stride = Math.ceil(usualSteps / rows);
  return {
    stride,
    most: Math.min(steps, Math.max(ROWS.ofKnownEnd, Math.ceil(steps / stride)) + 1),
  };
}

/** Its rows are kept as they are written, so that a resumed run has the same digits. */
async function start(_: unknown, run: Run) {
  const { model, system, schedule: { steps, writtenStep }, store, activity } = run;
  const { stride, most } = spacingOf(run);
  const rows = new Signals(2, most);
  const table = await store.table("energy", ["t", "energy"], (row) => rows.append(row, 1));
  // Format 1 has none, so the mean frequency is then that of the rest of the run.
  const oscillation = store.value("oscillation", oscillationSchema, noOscillation());

  /** The energies, and the first row at which the sources have ended. */
  function record() {
    const [times, energies] = rows.columns;
    const free = times.findIndex((time) => time > activity.quietFrom * writtenStep);
    return { energies, free: free < 0 ? times.length : free };
  }

  const monitor: Monitor = {
    wantsEnergy: (n) => n < steps && (n % stride === 0 || n === steps - 1),
    observe({ energySteps, energies }) {
      // The energy belongs to the middle of its step.
      const timeOf = (n: number) => (n + 0.5) * writtenStep;
      const added = energySteps.map((n, i) => [timeOf(n), energies[i] * energyUnit(model)]);
      for (const row of added) rows.append(row, 1);
      table?.append(added.map((row) => `${row}\n`).join(""));
    },
    nextVisit,
    visit: (moment) => refuseGrowth(run, record(), moment, false),
  };
  return {
    record,
    monitors: () => [monitor, oscillationMonitor(system, oscillation)],
    finish: (moment) => refuseGrowth(run, record(), moment, true),
    conclude(values) {
      values.mean_frequency = meanFrequency(oscillation, writtenStep);
      const { energies, free } = record();
      return describeRise(model, energies, free);
    },
    series: () => ({ energy: { t: rows.columns[0], energy: rows.columns[1] } }),
  } satisfies Watch<EnergyValues> & { record: unknown };
}

const drift: Measure<Expectation, unknown, Awaited<ReturnType<typeof start>>, Measured[]> = {
  subject: ({ of }) => of,
  readEarly: () => ({ record }) => {
    const { energies, free } = record();
    const sorted = energies.slice(free).sort();
    const most = sorted[sorted.length - 1];
    const value = sorted.length > 1 ? (most - sorted[0]) / most : null;
    return [measured("the times after the sources end", value)];
  },
  observe: ({ between }, found, { precision }) =>
    found.flat().map(({ where, value }) => {
      const isRounding = value !== null && between[1] < value && value < F32_ENERGY_DRIFT;
      return { where, value, limited: precision === "f32" && isRounding };
    }),
};

/** `energy.csv` holds the energy of the fields' rates, which is ω² times the energy proper. */
async function drawSeries(
  result: Result<CoreCase, EnergyValues>,
  folder: string,
): Promise<Figure[]> {
  const { name, title, show, runs: [values] } = result;
  const path = join(folder, "energy.csv");
  const envelope = new Envelope((await readExtent(path)).rows, BINS);
  await forEachRow(path, 2, (row) => envelope.add(row[0], row[1]));
  const frequency = values.mean_frequency;
  const divisor = frequency ? (2 * Math.PI * frequency) ** 2 : 1;
  const { x, factor } = timeAxis(values);
  const curve = signalLine("", 0, envelope, factor);
  const least = LEAST_ENERGY * Math.max(0, ...curve.points.map(([, value]) => value));
  const points = curve.points.filter(([, value]) => value > least)
    .map(([t, value]): Point => [t, rounded(value / divisor, 5)]);
  if (points.length === 0) return [];
  const series = [{ ...curve, points }];
  const conserved = "½∫ε|∂E/∂t|² + μ⁻¹|curl E|², which the steps conserve and energy.csv holds";
  const caption = frequency
    ? `The energy in the field, found as ${conserved}, divided by (2πf)². Here f is the field's ` +
      `root mean square frequency, ${show.frequency(frequency)}. That is exact for a free field ` +
      "of one frequency, and an estimate for a broad spectrum."
    : `The quantity ${conserved}. For one mode it is (2πf)² times the energy. This result does ` +
      "not record its mean frequency f, which the change to joules needs.";
  const label = frequency
    ? show.label("energy", "J")
    : show.label("(2πf)² × energy", SI_UNITS.energy);
  const y = logAxis(label, series);
  const figure = { name: `${name}-energy`, title: `${title}: energy`, caption, x, y, series };
  // With ports the answer is S, and the energy only shows how a run went.
  return ["port" in values ? folded(figure) : figure];
}

export const energy = {
  measures: { energy_drift: drift },
  forecast: (_, setUp) => ({
    files: ["energy.csv"],
    disk: { rows: 2 * NUMBER_BYTES * spacingOf(setUp).most },
  }),
  start,
  report: { drawSeries },
} satisfies Feature<CoreCase, unknown, EnergyValues>;
