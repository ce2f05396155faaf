/** Runs cases as one set of independent runs: plan all, check all, then compute. */
import { InputError, RunError } from "../base/errors.ts";
import { codeHash } from "../base/package_files.ts";
import { anywhere, fromLeader, isLeader, type Team } from "../base/team.ts";
import type { CaseSource } from "../case/source.ts";
import type { PlannedRun } from "../kinds/kind.ts";
import { watchMeshing } from "../mesh/meshing/watcher.ts";
import type { RunRecord } from "../results/record.ts";
import { type Engine, openEngine } from "../solver/engine.ts";
import { CaseFolder } from "./case_folder.ts";
import { concludeRecord } from "./heading.ts";
import type { FinishedRun } from "./journal.ts";
import { planCases, type PlannedCase } from "./planned_case.ts";
import { preflight } from "./preflight.ts";
import { sealsOf } from "./seal.ts";
import { checkShardFolder, writeShard } from "./shards.ts";
import {
  assignWork,
  forecastFiles,
  messagesOf,
  pendingRuns,
  runLabel,
  studyDirectory,
  type StudyOptions,
  totalCost,
  type Work,
} from "./work.ts";

export type { StudyOptions };

function announceDevice({ backend }: Engine, { progress }: StudyOptions): void {
  const { name, device, software, precision } = backend.description;
  if (name !== "gpu") return;
  progress.note(`stepping in ${precision} on ${device}${software ? ", a software adapter" : ""}`);
}

/** Each process has read the files for itself, perhaps from another disk. */
async function checkSameInputs(team: Team, cases: readonly PlannedCase[]): Promise<void> {
  const own = JSON.stringify([await codeHash(), cases.map(({ subject }) => subject.inputs)]);
  const leaders = await fromLeader(team, () => own);
  if (!anywhere(team, own !== leaders)) return;
  throw new InputError(
    "the processes have read different cases, meshes or versions of tetwave. Keep all three on a " +
      "file system that every machine shares.",
  );
}

/** Plans and checks the cases. The engine and the folders' locks last as long as `resources`. */
async function prepare(
  sources: readonly CaseSource[],
  options: StudyOptions,
  resources: AsyncDisposableStack,
  access: "lock" | "inspect",
): Promise<Work[]> {
  const { levels, listedLevelsOnly, signal } = options;
  const optionsFor = ({ name }: CaseSource) => {
    return { levels, listedLevelsOnly, warn: messagesOf(name, options).warn };
  };
  const cases = await watchMeshing({ signal }, () => planCases(sources, optionsFor));
  if (options.engine.team) await checkSameInputs(options.engine.team, cases);
  const engine = resources.use(await openEngine(options.engine));
  announceDevice(engine, options);
  const works = await assignWork(cases, engine, options, async (path, messages) => {
    return resources.use(await CaseFolder[access](path, messages));
  });
  if (options.shard) await checkShardFolder(studyDirectory(options)!);
  await preflight(works, options.progress, engine.team);
  return works;
}

async function execute(work: Work, run: PlannedRun, options: StudyOptions): Promise<FinishedRun> {
  const { folder, context, heading } = work;
  const label = runLabel(work, run);
  context.signal?.throwIfAborted();
  try {
    const names = folder ? forecastFiles(work, run) : [];
    if (names.length > 0) await folder?.claim(names);
    const start = performance.now();
    const { values, seconds, series } = await options.progress
      .task(label, run.cost, (advance) => run.execute({ ...context, advance }));
    const total = (performance.now() - start) / 1000;
    const files = folder ? await sealsOf(folder.path, names) : {};
    const finished = { id: run.id, values, seconds: { ...seconds, total }, files };
    await work.journal.add(finished);
    if (series) options.onSeries?.(heading.name, series, run.id);
    return finished;
  } catch (error) {
    if (error instanceof RunError || error instanceof InputError) {
      error.message = `${label}: ${error.message}`;
    }
    throw error;
  }
}

async function finishRuns(work: Work, options: StudyOptions): Promise<FinishedRun[]> {
  const runs = [];
  for (const run of work.runs) {
    runs.push(work.journal.find(run.id) ?? await execute(work, run, options));
  }
  return runs;
}

async function completeCases(works: readonly Work[], options: StudyOptions): Promise<RunRecord[]> {
  const records = [];
  for (const work of works) {
    const runs = await finishRuns(work, options);
    const record = concludeRecord(work.heading, runs);
    await work.folder?.store(record, runs.flatMap(({ files }) => Object.keys(files)));
    options.onRecord?.(record);
    records.push(record);
  }
  return records;
}

/** Computes the cases and writes their results. A shard returns none: merging completes them. */
export async function runStudy(
  sources: readonly CaseSource[],
  options: StudyOptions,
): Promise<RunRecord[]> {
  await using resources = new AsyncDisposableStack();
  const works = await prepare(sources, options, resources, "lock");
  options.progress.stage(totalCost(works.flatMap(pendingRuns)));
  let records: RunRecord[] = [];
  if (options.shard) {
    const cases = [];
    for (const work of works) {
      const { heading, planned } = work;
      cases.push({ heading, planned, runs: await finishRuns(work, options) });
    }
    if (isLeader(options.engine.team)) {
      await writeShard(studyDirectory(options)!, options.shard, cases);
    }
  } else {
    records = await completeCases(works, options);
  }
  for (const { journal } of works) await journal.discard();
  return records;
}

/** Makes every check that `runStudy` makes, and writes nothing. Returns what would be run. */
export async function checkStudy(
  sources: readonly CaseSource[],
  options: StudyOptions,
): Promise<{ name: string; id: string; lines: string[] }[]> {
  await using resources = new AsyncDisposableStack();
  const works = await prepare(sources, options, resources, "inspect");
  return works.flatMap((work) =>
    pendingRuns(work).map((run) => {
      return { name: work.heading.name, id: run.id, lines: work.forecasts.get(run)?.lines ?? [] };
    })
  );
}
