/** Writes a run's rows, fields and checkpoints into its folder. */
import { join } from "node:path";
import type { Observations } from "../../scheme/backend.ts";
import { csvLines } from "../../formats/csv.ts";
import { writeAtomically } from "../../base/files.ts";
import { formatPvd } from "../../formats/pvd.ts";
import type { RunContext } from "../kind.ts";
import { type Header, writeCheckpoint } from "./checkpoint.ts";
import { clearFolder, FILES, snapshotFile, tidyFolder } from "./folder.ts";
import type { Model } from "./model.ts";
import { readColumns, RowFile } from "./row_file.ts";
import type { Schedule } from "./schedule.ts";
import type { Start } from "./start.ts";

const NO_STATE = new Uint8Array(0);

type RowsName = "probes" | "energy";

const columnsOf = (
  model: Model,
  name: RowsName,
) => ["t", ...name === "probes" ? model.columns : [name]];

/** The columns of a finished run's file, t first. */
export function readRows(
  folder: string,
  model: Model,
  { steps }: Schedule,
  name: RowsName,
): Promise<Float64Array[]> {
  const columns = columnsOf(model, name);
  return readColumns(join(folder, FILES[name]), {
    header: csvLines([columns]),
    width: columns.length,
    rows: steps + 1,
  });
}

export class Recorder implements Disposable {
  readonly #probes: RowFile;
  readonly #energy: RowFile;
  private readonly schedule: Schedule;
  private readonly progress: Header;

  private constructor(
    private readonly folder: string,
    private readonly model: Model,
    { schedule, progress, resumed }: Start,
  ) {
    const open = (name: RowsName) => {
      const file = new RowFile(join(folder, FILES[name]), progress[name], resumed?.[name] ?? 0);
      if (file.mark.bytes === 0) file.append(csvLines([columnsOf(model, name)]));
      return file;
    };
    [this.schedule, this.progress] = [schedule, progress];
    this.#probes = open("probes");
    this.#energy = open("energy");
  }

  /** A fresh run has a checkpoint before it has a row, so its rows are never without an owner. */
  static async open(context: RunContext, model: Model, start: Start): Promise<Recorder> {
    const folder = context.folder!;
    if (start.resumed) {
      await tidyFolder(folder);
    } else {
      await clearFolder(context);
      await writeCheckpoint(join(folder, FILES.checkpoint), {
        header: start.progress,
        state: NO_STATE,
      });
    }
    return new Recorder(folder, model, start);
  }

  /** Adds the rows of the next `steps` steps. */
  addRows(steps: number, energySteps: readonly number[], { probes, energies }: Observations): void {
    const { next } = this.progress;
    const { step } = this.schedule;
    const { columns, scales } = this.model;
    let lines = "";
    for (let k = 0; k < steps; k++) {
      lines += (next + k) * step;
      for (let i = k * columns.length; i < (k + 1) * columns.length; i++) lines += `,${probes[i]}`;
      lines += "\n";
    }
    this.#probes.append(lines);
    this.#energy.append(
      energySteps.map((k, i) => `${(next + k + 0.5) * step},${energies[i] * scales.energy}\n`).join(
        "",
      ),
    );
    this.progress.next += steps;
  }

  /** Stores snapshot number `index`, and then lists it in the index. */
  async addSnapshot(index: number, content: Uint8Array): Promise<void> {
    const { snapshots, step } = this.schedule;
    await writeAtomically(join(this.folder, snapshotFile(index)), content);
    const listed = snapshots.slice(0, index + 1).map((n, k) => (
      { time: Number((n * step).toPrecision(15)), file: snapshotFile(k) }
    ));
    await writeAtomically(join(this.folder, FILES.index), formatPvd(listed));
  }

  saveCheckpoint(state: Uint8Array): Promise<void> {
    this.#probes.sync();
    this.#energy.sync();
    const header = { ...this.progress, probes: this.#probes.mark, energy: this.#energy.mark };
    return writeCheckpoint(join(this.folder, FILES.checkpoint), { header, state });
  }

  /** The last checkpoint holds no state. It lets `--resume` judge the rows without stepping again. */
  finish(): Promise<void> {
    this.#probes.finish();
    this.#energy.finish();
    this.progress.finished = true;
    return this.saveCheckpoint(NO_STATE);
  }

  [Symbol.dispose](): void {
    this.#probes[Symbol.dispose]();
    this.#energy[Symbol.dispose]();
  }
}
