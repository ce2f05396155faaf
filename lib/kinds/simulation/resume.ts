/** What `--resume` goes on from. Nothing here changes a file. */
import { Buffer } from "node:buffer";
import { dirname, join } from "node:path";
import { InputError } from "../../base/errors.ts";
import { folderHas, listFolder } from "../../base/files.ts";
import type { Signals } from "../../solver/signals.ts";
import type { RunContext } from "../kind.ts";
import { type Checkpoint, type Header, readCheckpoint } from "./checkpoint.ts";
import { FILES, portFolder, snapshotFile } from "./folder.ts";
import { findGridFiles } from "./grid_files.ts";
import { type Mark, markedPart, wholeLinesAfter } from "./growing_file.ts";
import { checkIdentity, identityOf } from "./identity.ts";
import type { Model } from "./model.ts";
import { needsSamplesFile, type Recording } from "./recording.ts";
import { type Schedule, scheduleFor } from "./schedule.ts";

/** A checkpoint with all that it counts on. */
export interface Resumption extends Checkpoint {
  folder: string;
  /** The length of the whole lines in each CSV file. A killed run leaves more than it has marked. */
  wholeBytes: { probes: number; energy: number };
  /** The files of each earlier snapshot, which depend on the processes that wrote it. */
  snapshots: string[][];
}

/** Undefined if any is missing. */
async function findSnapshots(folder: string, { next }: Header, { snapshots }: Schedule) {
  const found: string[][] = [];
  while (snapshots[found.length] < next) {
    const files = await findGridFiles(folder, snapshotFile(found.length));
    if (!files) return undefined;
    found.push(files);
  }
  return found;
}

/** Undefined unless all that the checkpoint counts on is still there. */
async function intactLengths(folder: string, header: Header) {
  const probes = await wholeLinesAfter(join(folder, FILES.probes), header.probes);
  const energy = await wholeLinesAfter(join(folder, FILES.energy), header.energy);
  if (probes === undefined || energy === undefined) return undefined;
  for (const name of ["samples", "ports", "echoes"] as const) {
    const mark = header[name];
    if (!mark) continue;
    if (await wholeLinesAfter(join(folder, FILES[name]), mark) === undefined) return undefined;
  }
  return { probes, energy };
}

async function hasOtherPort(folder: string, driven: readonly number[]): Promise<boolean> {
  const beside = (await listFolder(dirname(folder))).map(({ name }) => name);
  return driven.some((port) => beside.includes(portFolder(port + 1)));
}

/** Undefined if the run starts from t = 0. Refuses the checkpoint of another case. */
export async function findResumption(
  model: Model,
  { engine, folder, resume, warn }: RunContext,
): Promise<Resumption | undefined> {
  if (!resume || folder === undefined) return undefined;
  if (!await folderHas(folder, FILES.checkpoint)) {
    // The ports run in turn, so those after an interrupted one have none.
    const isExpected = model.network && await hasOtherPort(folder, model.network.driven);
    if (!isExpected) warn(`${folder} holds no checkpoint, so the run starts from t = 0.`);
    return undefined;
  }
  const path = join(folder, FILES.checkpoint);
  const { header, state, transforms } = await readCheckpoint(path);
  checkIdentity(path, header, identityOf(model, engine));
  const schedule = scheduleFor(model, header.step);
  if (needsSamplesFile(model, schedule) && !header.samples) {
    throw new InputError(
      `${path} belongs to a run that kept only the thinned rows of its probes, and resonances ` +
        "and peaks need every step. Take them out of the case, or run without --resume to start " +
        "again.",
    );
  }
  const wholeBytes = await intactLengths(folder, header);
  const snapshots = await findSnapshots(folder, header, schedule);
  if (wholeBytes && snapshots) return { header, state, transforms, folder, wholeBytes, snapshots };
  warn(`${folder} has lost rows or fields since its checkpoint, so the run starts from t = 0.`);
  return undefined;
}

/** The numbers in each marked row of a CSV file whose header takes `headerBytes`. */
async function* markedRows(path: string, mark: Mark, headerBytes: number) {
  let toSkip = headerBytes;
  let unfinished = "";
  for await (const piece of markedPart(path, mark)) {
    const lines = (unfinished + new TextDecoder().decode(piece.subarray(toSkip))).split("\n");
    toSkip = Math.max(0, toSkip - piece.length);
    unfinished = lines.pop()!;
    yield lines.map((line) => line.split(",").map(Number));
  }
}

/** The marked doubles of a binary file, in pieces of whole rows of `width`. */
async function* markedDoubles(path: string, mark: Mark, width: number) {
  const rowBytes = width * Float64Array.BYTES_PER_ELEMENT;
  let unfinished = new Uint8Array(0);
  for await (const piece of markedPart(path, mark)) {
    const bytes = new Uint8Array(Buffer.concat([unfinished, piece]));
    const rows = Math.floor(bytes.length / rowBytes);
    unfinished = bytes.subarray(rows * rowBytes);
    yield new Float64Array(bytes.buffer, 0, rows * width);
  }
}

/** Fills in the signals that a binary file had at the checkpoint. */
export async function restoreSignals(
  signals: Signals,
  name: "samples" | "ports" | "echoes",
  { folder, header }: Resumption,
) {
  const width = signals.columns.length;
  for await (const values of markedDoubles(join(folder, FILES[name]), header[name]!, width)) {
    signals.append(values, values.length / width);
  }
}

/** Fills a recording with what the run had found before its checkpoint. */
export async function restoreRecording(
  recording: Recording,
  resumption: Resumption,
): Promise<void> {
  const { folder, header } = resumption;
  const { probes, energy } = recording;
  const rowsOf = (table: "probes" | "energy") => {
    const headerBytes = Buffer.byteLength(recording.headerLine(table));
    return markedRows(join(folder, FILES[table]), header[table], headerBytes);
  };
  for await (const rows of rowsOf("energy")) rows.forEach((row) => energy.append(row, 1));
  if (!probes) return;
  if (recording.isDenserThanRows) {
    await restoreSignals(probes, "samples", resumption);
  } else {
    for await (const rows of rowsOf("probes")) {
      rows.forEach(([_time, ...values]) => probes.append(values, 1));
    }
  }
}
