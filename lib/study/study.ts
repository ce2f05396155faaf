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
import { extendChain } from "./chain.ts";
import { concludeRecord } from "./heading.ts";
import { lateWarningsOf } from "./late_warnings.ts";
import { planCases, type PlannedCase } from "./planned_case.ts";
import { checkFurther, preflight } from "./preflight.ts";
import { sealsOf } from "./seal.ts";
import { checkShardFolder, writeShard } from "./shards.ts";
import {
  assignWork,
  forecastFiles,
  mayGrow,
  messagesOf,
  pendingRuns,
  runLabel,
  runsOf,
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

async function execute(work: Work, run: PlannedRun, options: StudyOptions): Promise<void> {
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
    await work.journal.add({ id: run.id, values, seconds: { ...seconds, total }, files });
    if (series) options.onSeries?.(heading.name, series, run.id);
  } catch (error) {
    if (error instanceof RunError || error instanceof InputError) {
      error.message = `${label}: ${error.message}`;
    }
    throw error;
  }
}

/** Starts a stage of all that is known to be left. */
function announceRest(works: readonly Work[], { progress }: StudyOptions): void {
  progress.stage(totalCost(works.flatMap(pendingRuns)), works.some(mayGrow));
}

async function finishRuns(work: Work, works: readonly Work[], options: StudyOptions) {
  const { chains, journal } = work;
  for (const chain of chains) {
    while (true) {
      for (const run of chain.runs) if (!journal.find(run.id)) await execute(work, run, options);
      if (!chain.further) break;
      await checkFurther({ work, runs: await extendChain(work, chain) }, options.progress);
      announceRest(works, options);
    }
  }
  return runsOf(work).map(({ id }) => journal.find(id)!);
}

/** Computes the cases and writes their results. A shard returns none: merging completes them. */
export async function runStudy(
  sources: readonly CaseSource[],
  options: StudyOptions,
): Promise<RunRecord[]> {
  const { shard } = options;
  await using resources = new AsyncDisposableStack();
  const works = await prepare(sources, options, resources, "lock");
  announceRest(works, options);
  const records = [];
  const parts = [];
  for (const work of works) {
    const { heading, planned, folder } = work;
    const runs = await finishRuns(work, works, options);
    parts.push({ heading, planned, runs });
    if (shard) continue;
    const record = concludeRecord(heading, runs);
    await folder?.store(record, runs.flatMap(({ files }) => Object.keys(files)));
    for (const warning of lateWarningsOf(record)) work.context.warn(warning);
    options.onRecord?.(record);
    records.push(record);
  }
  if (shard && isLeader(options.engine.team)) {
    await writeShard(studyDirectory(options)!, shard, parts);
  }
  for (const { journal } of works) await journal.discard();
  return records;
}

/** Makes every check that `runStudy` makes first, and writes nothing. Returns what would be run. */
export async function checkStudy(
  sources: readonly CaseSource[],
  options: StudyOptions,
): Promise<{ runs: { id: string; lines: string[] }[]; mayGrow: boolean }> {
  await using resources = new AsyncDisposableStack();
  const works = await prepare(sources, options, resources, "inspect");
  const runs = works.flatMap((work) =>
    pendingRuns(work).map((run) => ({ id: run.id, lines: work.forecasts.get(run)?.lines ?? [] }))
  );
  return { runs, mayGrow: works.some(mayGrow) };
}
