/** Where a run starts: at a checkpoint, or at t = 0. Finding that out changes no file. */
import { join } from "node:path";
import type { System } from "../../fem/system.ts";
import { listFolder } from "../../base/files.ts";
import type { RunContext } from "../kind.ts";
import type { Header } from "./checkpoint.ts";
import { FILES, findCheckpoint, identityOf, snapshotFile } from "./folder.ts";
import type { Model } from "./model.ts";
import { EMPTY, wholeLinesAfter } from "./row_file.ts";
import { chooseStep, type Schedule, scheduleFor } from "./schedule.ts";

export interface Start {
  schedule: Schedule;
  /** The run keeps it up to date. */
  progress: Header;
  /** The checkpoint's state, and the length of the whole lines in each file of rows. */
  resumed?: { state: Uint8Array; probes: number; energy: number };
}

/** Undefined unless all that the checkpoint counts on is still there. */
async function intactLengths(folder: string, header: Header, { snapshots }: Schedule) {
  const probes = await wholeLinesAfter(join(folder, FILES.probes), header.probes);
  const energy = await wholeLinesAfter(join(folder, FILES.energy), header.energy);
  const entries = await listFolder(join(folder, FILES.snapshots));
  const present = new Set(entries.map(({ name }) => `${FILES.snapshots}/${name}`));
  const hasFields = snapshots.every((n, k) => n >= header.next || present.has(snapshotFile(k)));
  return probes !== undefined && energy !== undefined && hasFields ? { probes, energy } : undefined;
}

export async function findStart(model: Model, context: RunContext, system: System): Promise<Start> {
  const { engine, folder = "", resume, warn } = context;
  const checkpoint = await findCheckpoint(model, context);
  if (checkpoint) {
    const { header, state } = checkpoint;
    const schedule = scheduleFor(model, header.step);
    const lengths = await intactLengths(folder, header, schedule);
    if (lengths) return { schedule, progress: header, resumed: { state, ...lengths } };
  }
  if (resume) {
    const cause = checkpoint
      ? "has lost rows or fields since its checkpoint"
      : "holds no checkpoint";
    warn(`${folder} ${cause}, so the run starts from t = 0.`);
  }
  // A step that the case gives has been checked before any run.
  const step = checkpoint?.header.step ?? model.step ?? await chooseStep(engine, system, model);
  const progress: Header = {
    format: 1,
    ...identityOf(model, context),
    ...{ step, next: 0, finished: false, activity: { peaks: [], quietFrom: 0 } },
    ...{ probes: EMPTY, energy: EMPTY },
  };
  return { schedule: scheduleFor(model, step), progress };
}
