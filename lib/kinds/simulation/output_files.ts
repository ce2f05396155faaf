/** Writes a run's rows, snapshots and checkpoints into its folder. */
import { join } from "node:path";
import { fromLeader, meet } from "../../base/team.ts";
import { teamOf } from "../../fem/parts/whole.ts";
import type { Snapshot } from "../../formats/pvd.ts";
import { totalField } from "../../physics/sources/plane_wave/plane_wave.ts";
import { planeWavesOf } from "../../physics/sources/source.ts";
import type { State } from "../../scheme/backend.ts";
import type { Moment, Samples } from "../../solver/monitor.ts";
import type { RunContext } from "../kind.ts";
import {
  type Header,
  type History,
  type NewCheckpoint,
  sendToCheckpoint,
  writeCheckpoint,
} from "./checkpoint.ts";
import { clearFolder, FILES, snapshotFile } from "./folder.ts";
import { writeGrid } from "./grid_files.ts";
import { EMPTY, GrowingFile } from "./growing_file.ts";
import { identityOf } from "./identity.ts";
import { packState } from "./packed_state.ts";
import { forEachProbeRow, needsSamplesFile, type Recording } from "./recording.ts";
import { type SetUp, snapshotFiles } from "./set_up.ts";
import { extendIndex, writeIndex } from "./snapshot_index.ts";
import { fieldGrid } from "./snapshots.ts";

/** Clears the folder, and writes a checkpoint first: it tells a later run whose rows these are. */
async function beginFolder(
  context: RunContext,
  folder: string,
  { model, schedule, local }: SetUp,
  history: History,
): Promise<Header> {
  const header = {
    ...identityOf(model, context.engine),
    step: schedule.step,
    local,
    next: 0,
    finished: false,
    ...history,
    probes: EMPTY,
    energy: EMPTY,
    samples: needsSamplesFile(model, schedule) ? EMPTY : undefined,
    ports: model.network && EMPTY,
    echoes: model.pml && EMPTY,
  };
  await clearFolder(context);
  await writeCheckpoint(join(folder, FILES.checkpoint), { header });
  return header;
}

function bytesOf({ probes }: Pick<Samples, "probes">): Uint8Array {
  return new Uint8Array(probes.buffer, probes.byteOffset, probes.byteLength);
}

type Transforms = NewCheckpoint["transforms"];

/** What a run hands over to be stored. */
export type Outputs = Pick<OutputFiles, keyof OutputFiles>;

async function writeSnapshot(folder: string, setUp: SetUp, index: number, { u }: State) {
  const { model, system, schedule } = setUp;
  const t = schedule.snapshots[index] * schedule.step / model.scales.time;
  const total = totalField(system, planeWavesOf(model.sources), u, t);
  const grid = fieldGrid(system, total, model.fields!.order, model.scales.length);
  await writeGrid(folder, snapshotFile(index), system.space, grid);
}

/** A process other than the leader writes its pieces of the snapshots, and nothing else. */
function followerOutputs(folder: string, setUp: SetUp): Outputs {
  return {
    addRows() {},
    addPortSignals() {},
    addEchoes() {},
    addSnapshot: (index, state) => writeSnapshot(folder, setUp, index, state),
    async saveCheckpoint({ state }, transforms) {
      sendToCheckpoint({ state: packState(setUp.system.space, await state()), transforms });
    },
    finish: (_next, transforms) => Promise.try(sendToCheckpoint, { transforms }),
    [Symbol.dispose]() {},
  };
}

export class OutputFiles implements Disposable {
  readonly #opened: DisposableStack;
  readonly #probes: GrowingFile;
  readonly #energy: GrowingFile;
  readonly #samples?: GrowingFile;
  readonly #ports?: GrowingFile;
  readonly #echoes?: GrowingFile;
  #hasIndex = false;

  /** `header` is that of the checkpoint which the run starts from. */
  private constructor(
    private readonly folder: string,
    private readonly setUp: SetUp,
    private readonly recording: Recording,
    private readonly header: Header,
  ) {
    using opened = new DisposableStack();
    const openTable = (table: "probes" | "energy") => {
      const keep = setUp.resumption?.wholeBytes[table];
      const file = opened.use(new GrowingFile(join(folder, FILES[table]), header[table], keep));
      if (file.mark.bytes === 0) file.append(recording.headerLine(table));
      return file;
    };
    this.#probes = openTable("probes");
    this.#energy = openTable("energy");
    this.#samples = header.samples &&
      opened.use(new GrowingFile(join(folder, FILES.samples), header.samples));
    this.#ports = header.ports &&
      opened.use(new GrowingFile(join(folder, FILES.ports), header.ports));
    this.#echoes = header.echoes &&
      opened.use(new GrowingFile(join(folder, FILES.echoes), header.echoes));
    this.#opened = opened.move();
  }

  /** Undefined for a run without a folder. Each checkpoint stores `history` as it then stands. */
  static async open(
    context: RunContext,
    setUp: SetUp,
    recording: Recording,
    history: History,
  ): Promise<Outputs | undefined> {
    const { folder } = context;
    if (folder === undefined) return undefined;
    const team = teamOf(setUp.system);
    let files: Outputs = followerOutputs(folder, setUp);
    // The others have read what they need by now, and write nothing until the folder is ready.
    meet(team);
    await fromLeader(team, async () => {
      const header = setUp.resumption?.header ?? await beginFolder(context, folder, setUp, history);
      files = new OutputFiles(folder, setUp, recording, { ...header, ...history });
    });
    return files;
  }

  addRows(samples: Samples): void {
    const { step, rowStride } = this.setUp.schedule;
    let lines = "";
    forEachProbeRow(samples, rowStride, (n, values) => {
      lines += n * step;
      for (let k = 0; k < values.length; k++) lines += `,${values[k]}`;
      lines += "\n";
    });
    this.#probes.append(lines);
    this.#energy.append(this.recording.energyRows(samples).map((row) => `${row}\n`).join(""));
    this.#samples?.append(bytesOf(samples));
  }

  addPortSignals(samples: Samples): void {
    this.#ports?.append(bytesOf(samples));
  }

  addEchoes(probes: Float64Array): void {
    this.#echoes?.append(bytesOf({ probes }));
  }

  /** Stores snapshot number `index`, and then lists it. */
  async addSnapshot(index: number, state: State): Promise<void> {
    const { schedule } = this.setUp;
    await writeSnapshot(this.folder, this.setUp, index, state);
    const entry = (k: number): Snapshot => {
      const time = Number((schedule.snapshots[k] * schedule.step).toPrecision(15));
      return { time, file: snapshotFiles(this.setUp)(k)[0] };
    };
    const path = join(this.folder, FILES.index);
    if (this.#hasIndex) return extendIndex(path, entry(index));
    // A killed run may have listed snapshots past its checkpoint, so the first one starts anew.
    await writeIndex(path, Array.from({ length: index + 1 }, (_, k) => entry(k)));
    this.#hasIndex = true;
  }

  async saveCheckpoint({ n, state }: Moment, transforms?: Transforms): Promise<void> {
    await this.#save(n, packState(this.setUp.system.space, await state()), transforms);
  }

  /** The last checkpoint holds no state. It lets `--resume` judge the rows without stepping. */
  finish(next: number, transforms?: Transforms): Promise<void> {
    for (const file of this.#growingFiles()) file.finish();
    return this.#save(next, undefined, transforms);
  }

  [Symbol.dispose](): void {
    this.#opened.dispose();
  }

  #growingFiles(): GrowingFile[] {
    return [this.#probes, this.#energy, this.#samples, this.#ports, this.#echoes].filter((file) =>
      file !== undefined
    );
  }

  #save(next: number, state?: NewCheckpoint["state"], transforms?: Transforms): Promise<void> {
    for (const file of this.#growingFiles()) file.sync();
    const header = {
      ...this.header,
      next,
      finished: state === undefined,
      probes: this.#probes.mark,
      energy: this.#energy.mark,
      samples: this.#samples?.mark,
      ports: this.#ports?.mark,
      echoes: this.#echoes?.mark,
    };
    return writeCheckpoint(join(this.folder, FILES.checkpoint), { header, state, transforms });
  }
}
