/** A simulation's signals and energy, in memory and in the case's units. */
import { csvLines } from "../../formats/csv.ts";
import type { Samples } from "../../solver/monitor.ts";
import { Signals } from "../../solver/signals.ts";
import type { RunOutcome } from "../kind.ts";
import type { Model } from "./model.ts";
import { rowsBefore, type Schedule } from "./schedule.ts";

/** Rows beyond this are left to `probes.csv` alone, if there is one and no analysis needs them. */
const MOST_IDLE_BYTES = 2 ** 30;

/** Resonances and peaks are found from every step, so that thinned rows cannot falsify them. */
export function analysesProbes({ band, spec }: Model): boolean {
  return band !== undefined || spec.expect.some(({ signal }) => signal !== undefined);
}

/** Whether a resumed run needs more of the probes than their thinned rows. */
export function needsSamplesFile(model: Model, { rowStride }: Schedule): boolean {
  return analysesProbes(model) && rowStride > 1;
}

/** The steps between two samples of the probes in memory, and the bytes that they come to. */
export function probesInMemory(
  model: Model,
  schedule: Schedule,
  hasFolder: boolean,
): { stride: number; bytes: number } | undefined {
  const stride = analysesProbes(model) ? 1 : schedule.rowStride;
  const values = rowsBefore(schedule.end, stride) * (1 + model.columns.length);
  const bytes = values * Float64Array.BYTES_PER_ELEMENT;
  const isLeftToFile = hasFolder && !analysesProbes(model) && bytes > MOST_IDLE_BYTES;
  return isLeftToFile ? undefined : { stride, bytes };
}

/** Calls `visit` with each step of a batch that is a multiple of `stride`, and its probes. */
export function forEachProbeRow(
  { first, steps, probes }: Samples,
  stride: number,
  visit: (n: number, values: Float64Array) => void,
): void {
  const width = probes.length / steps;
  for (let n = stride * rowsBefore(first, stride); n < first + steps; n += stride) {
    visit(n, probes.subarray((n - first) * width, (n - first + 1) * width));
  }
}

export class Recording {
  /** The probes' columns without t, at every `#stride`-th step. */
  readonly probes?: Signals;
  /** The columns t and energy. */
  readonly energy: Signals;
  readonly #stride: number;

  constructor(
    private readonly model: Model,
    private readonly schedule: Schedule,
    hasFolder: boolean,
  ) {
    const kept = probesInMemory(model, schedule, hasFolder);
    this.#stride = kept?.stride ?? schedule.rowStride;
    this.probes = kept && new Signals(model.columns.length, rowsBefore(schedule.end, this.#stride));
    this.energy = new Signals(2, schedule.mostEnergies);
  }

  /** Whether it holds steps that `probes.csv` leaves out. */
  get isDenserThanRows(): boolean {
    return this.#stride < this.schedule.rowStride;
  }

  /** The first line of a table's CSV file. */
  headerLine(table: "probes" | "energy"): string {
    return csvLines([table === "probes" ? ["t", ...this.model.columns] : ["t", "energy"]]);
  }

  /** A batch's rows of t and energy. The energy belongs to the middle of its step. */
  energyRows({ energySteps, energies }: Samples): number[][] {
    const { step } = this.schedule;
    return energySteps.map((n, i) => [(n + 0.5) * step, energies[i] * this.model.scales.energy]);
  }

  add(samples: Samples): void {
    const { probes } = this;
    if (probes) forEachProbeRow(samples, this.#stride, (_, values) => probes.append(values, 1));
    for (const row of this.energyRows(samples)) this.energy.append(row, 1);
  }

  /** The probes' columns as they are in memory, t first. */
  probeColumns(): Float64Array[] {
    if (!this.probes) return [];
    const times = new Float64Array(this.probes.rows);
    for (let row = 0; row < times.length; row++) {
      times[row] = row * this.#stride * this.schedule.step;
    }
    return [times, ...this.probes.columns];
  }

  /** What the CSV files hold, by column. */
  series(): NonNullable<RunOutcome["series"]> {
    const [t, energy] = this.energy.columns;
    if (!this.probes) return { energy: { t, energy } };
    const { rowStride } = this.schedule;
    const thinned = (column: Float64Array) =>
      this.isDenserThanRows ? column.filter((_, n) => n % rowStride === 0) : column;
    const names = ["t", ...this.model.columns];
    const columns = this.probeColumns().map((column, k) => [names[k], thinned(column)]);
    return { probes: Object.fromEntries(columns), energy: { t, energy } };
  }
}
