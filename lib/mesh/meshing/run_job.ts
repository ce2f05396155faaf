/** Has Gmsh do a job, and ends it as soon as the job is seen to fail or to be far too large. */
import { Buffer } from "node:buffer";
import { basename, dirname, join, resolve } from "node:path";
import { InputError, RunError } from "../../base/errors.ts";
import { checkGmshSize } from "../gmsh/read.ts";
import { mayRunTwice } from "./inputs.ts";
import type { Job, Staged } from "./jobs.ts";
import { GmshLog } from "./log.ts";
import { failedStart, type Line, runGmsh } from "./program.ts";
import { type Remark, sayRemark } from "./remark.ts";
import { Scratch } from "./scratch.ts";
import { pathFrom } from "./scripts.ts";
import type { SizeLimit } from "./size_limit.ts";
import { Trial, TRIAL_SCRIPT } from "./trial.ts";

const EPILOGUE = "tetwave_epilogue.geo";
const OUTPUT = "output.msh";
const MOST_WARNINGS = 5;
/** A mesh that is made in this time is not too large, and is spared the trial. */
const TRIAL_AFTER_MILLISECONDS = 2000;

export interface Supervision {
  limit: SizeLimit;
  signal?: AbortSignal;
  /** Takes what Gmsh is doing. */
  report(state: string): void;
}

export interface Outcome {
  bytes: Uint8Array;
  version?: string;
  /** They name the user's files only. */
  warnings: Remark[];
  /** The other files that Gmsh says it has read. */
  read: string[];
}

/** Puts the user's names in place of those that Gmsh saw, and the place first. */
function reword(message: string, path: string, files: Staged[]): Remark {
  const named = files.reduce(
    (text, { staged, original }) => text.replaceAll(staged, () => original),
    message.trim(),
  );
  const [, file, line, rest] = named.match(/^'(.*?)', line (\d+) ?: (.*)/) ?? [];
  const isUsers = file !== undefined && basename(file) !== EPILOGUE;
  const text = `Gmsh says: ${rest ?? named}`;
  return isUsers ? { file, line: Number(line), text } : { file: path, text };
}

/** Writes a job into a scratch folder, with a `trial` in place of its meshing if one is given. */
async function prepare(job: Job, scratch: Scratch, trial?: string) {
  const { folder } = scratch;
  const files = await job.stage(folder, trial);
  const epilogue = join(folder, EPILOGUE);
  await Deno.writeTextFile(epilogue, job.epilogue + (trial ?? ""));
  // One thread gives the same mesh every time.
  const flags = [...job.flags, "-nt", "1", "-format", "msh41", "-o", join(folder, OUTPUT)];
  const cwd = job.workingFolder ?? folder;
  const run = (onLine: (line: Line) => void) =>
    runGmsh(scratch, [files[0].staged, epilogue, ...flags], cwd, onLine);
  return { files, cwd, run };
}

/** Ends when the trial is over, or at `stop`. */
async function runTrial(job: Job, trial: Trial, stop: AbortSignal): Promise<void> {
  await using scratch = new Scratch();
  const { run } = await prepare(job, scratch, TRIAL_SCRIPT);
  if (stop.aborted) return;
  stop.addEventListener("abort", () => scratch.kill());
  await run((line) => {
    trial.take(line);
    if (trial.isOver) scratch.kill();
  });
}

async function readOutput(path: string, scratch: Scratch): Promise<Uint8Array | undefined> {
  const output = join(scratch.folder, OUTPUT);
  const written = await Deno.stat(output).catch(() => undefined);
  if (!written) return undefined;
  checkGmshSize(written.size, path);
  return await Deno.readFile(output);
}

export async function runJob(
  path: string,
  job: Job,
  { limit, signal, report }: Supervision,
): Promise<Outcome> {
  await using scratch = new Scratch();
  const { files, cwd, run } = await prepare(job, scratch);
  const log = new GmshLog();
  const read = () =>
    log.read.map((file) => pathFrom(cwd, file))
      .filter((file) => dirname(file) !== scratch.folder && file !== resolve(path));

  const ended = new AbortController();
  const stop = AbortSignal.any([ended.signal, ...signal ? [signal] : []]);
  stop.throwIfAborted();
  stop.addEventListener("abort", () => scratch.kill());
  const trial = new Trial(limit.isFarPast);
  const foresee = async () => {
    if (job.mostCells !== undefined && !limit.isFarPast(job.mostCells)) return;
    if (!job.makesCells || job.isScript && !await mayRunTwice(path, read())) return;
    await runTrial(job, trial, stop);
    if (trial.excess) ended.abort(limit.refusal(trial.excess));
  };
  let timer: ReturnType<typeof setTimeout> | undefined;
  let foreseen: Promise<void> | undefined;
  const ending = await run((line) => {
    timer ??= setTimeout(() => {
      // The job itself shows whatever makes its trial fail.
      foreseen = foresee().catch(() => {});
    }, TRIAL_AFTER_MILLISECONDS);
    log.take(line);
    report(log.state);
    // Gmsh would go on to mesh what it has understood.
    if (log.error !== undefined) {
      ended.abort(new InputError(sayRemark(reword(log.error, path, files))));
    }
    if (!trial.hasUnsavedVolumes && limit.isFarPast(log.tetrahedra)) {
      ended.abort(limit.refusal({ bound: "more than", tetrahedra: log.tetrahedra }));
    }
  });
  clearTimeout(timer);
  const fault = stop.reason;
  ended.abort();
  await foreseen;
  if (fault !== undefined) throw fault;

  const bytes = ending.success ? await readOutput(path, scratch) : undefined;
  if (!bytes && !ending.hasLogged) throw failedStart(ending);
  if (!ending.success) {
    const mend = "Open the file in Gmsh to see why: it may be damaged, or need more memory.";
    throw new RunError(`${path}: Gmsh ${ending.account}${mend}`);
  }
  if (!bytes) {
    throw new InputError(`${path}: Gmsh ended without a mesh. Take "Exit" out of the script.`);
  }
  if (!Buffer.from(bytes.buffer).includes("$Elements")) {
    throw new InputError(`${path}: Gmsh finds nothing to mesh in it. It needs a volume.`);
  }
  const said = [...log.warnings].map((text) => reword(text, path, files));
  const more = said.length > MOST_WARNINGS
    ? [{ file: path, text: `Gmsh gives ${said.length} warnings in all.` }]
    : [];
  const warnings = [...job.warnings, ...said.slice(0, MOST_WARNINGS), ...more];
  return { bytes, version: log.version, warnings, read: read() };
}
