/** Runs cases as one set of independent runs: plan all, check all, then compute. */
import { join } from "node:path";
import type { CaseSource } from "../case/source.ts";
import { InputError, RunError } from "../base/errors.ts";
import { sha256 } from "../base/hash.ts";
import { prepareFolder } from "../base/files.ts";
import type { Progress } from "../base/progress.ts";
import { type RunRecord, type RunResult, writeRecord } from "../results/record.ts";
import { type Engine, type EngineOptions, openEngine } from "../solver/engine.ts";
import { type Journal, openJournal } from "./journal.ts";
import type { PlannedRun, PlanOptions, RunContext } from "../kinds/kind.ts";
import {
  concludeRecord,
  describeSetting,
  fingerprintOf,
  type Heading,
  planCases,
  type PlannedCase,
} from "./planned_case.ts";
import { type Shard, shardFolder, splitByCost, writeShard } from "./shards.ts";

export interface StudyOptions extends Omit<PlanOptions, "warn"> {
  /** Each case writes a folder of its name here. */
  directory: string;
  engine: EngineOptions;
  progress: Progress;
  /** Passed on to the runs. Finished runs are taken over whether or not it is set. */
  resume?: boolean;
  /** Computes only this part, and stores it for `mergeShards` in place of the cases' results. */
  shard?: Shard;
  /** Called as each case is completed. */
  onRecord?(record: RunRecord): void;
}

/** A case with the runs that this process is to make. */
interface Work {
  heading: Heading;
  runs: PlannedRun[];
  journal: Journal;
  context: Omit<RunContext, "advance">;
}

const totalCost = (runs: readonly PlannedRun[]) => runs.reduce((sum, run) => sum + run.cost, 0);
const pendingRuns = ({ runs, journal }: Work) => runs.filter((run) => !journal.find(run.id));

/** Cheap checks go first, so that a mistake common to all levels is met on the coarsest. */
async function checkAll(works: readonly Work[], progress: Progress): Promise<void> {
  const checks = works
    .flatMap((work) => pendingRuns(work).map((run) => ({ run, context: work.context })))
    .filter(({ run }) => run.check).sort((a, b) => a.run.cost - b.run.cost);
  if (checks.length === 0) return;
  const total = totalCost(checks.map(({ run }) => run));
  progress.stage(total);
  await progress.task("checking the input", total, async (advance) => {
    let done = 0;
    for (const { run, context } of checks) {
      await run.check!({
        ...context,
        advance: (part) => advance((done + part * run.cost) / total),
      });
      done += run.cost;
    }
  });
}

async function execute(work: Work, run: PlannedRun, progress: Progress): Promise<RunResult> {
  const label = `${work.heading.name}: ${run.id}`;
  const start = performance.now();
  try {
    const { values, seconds } = await progress
      .task(label, run.cost, (advance) => run.execute({ ...work.context, advance }));
    const total = (performance.now() - start) / 1000;
    const result = { id: run.id, values, seconds: { ...seconds, total } };
    await work.journal.add(result);
    return result;
  } catch (error) {
    if (error instanceof RunError || error instanceof InputError) {
      error.message = `${label}: ${error.message}`;
    }
    throw error;
  }
}

async function assignWork(
  cases: readonly PlannedCase[],
  engine: Engine,
  { directory, shard, progress, resume = false }: StudyOptions,
): Promise<Work[]> {
  const setting = await describeSetting(engine);
  const memo = new Map<string, number>();
  const all = cases.flatMap(({ runs }) => runs);
  const own = new Set(shard ? splitByCost(all, shard.count)[shard.index - 1] : all);
  const note = (message: string) => progress.note(message);
  const warn = (message: string) => progress.warn(message);
  return Promise.all(cases.map(async ({ runs, ...described }) => {
    const heading = { ...described, ...setting };
    const fingerprint = fingerprintOf(heading);
    // The stored timings and last digits also depend on the device, the threads and the runtime.
    const key = sha256(JSON.stringify([fingerprint, heading.name, heading.backend, heading.deno]));
    return {
      heading,
      runs: runs.filter((run) => own.has(run)),
      journal: await openJournal(directory, key, warn),
      context: { engine, folder: join(directory, heading.name), resume, memo, note, warn },
    };
  }));
}

async function runWork(works: readonly Work[], options: StudyOptions): Promise<RunResult[][]> {
  const { progress } = options;
  const pending = works.flatMap(pendingRuns);
  const finished = works.flatMap(({ runs }) => runs).length - pending.length;
  if (finished > 0) progress.note(`resuming: ${finished} finished runs are not repeated`);
  await checkAll(works, progress);
  progress.stage(totalCost(pending));
  const all = [];
  for (const work of works) {
    const results = [];
    for (const run of work.runs) {
      results.push(work.journal.find(run.id) ?? await execute(work, run, progress));
    }
    all.push(results);
    if (options.shard) continue;
    const record = concludeRecord(work.heading, results);
    await writeRecord(options.directory, record);
    options.onRecord?.(record);
  }
  return all;
}

/** Computes the cases and writes their results. A shard returns none: merging completes them. */
export async function runStudy(
  sources: readonly CaseSource[],
  options: StudyOptions,
): Promise<RunRecord[]> {
  const { shard, progress } = options;
  const cases = await planCases(sources, { ...options, warn: (text) => progress.warn(text) });
  if (cases.every(({ runs }) => runs.length === 0)) {
    throw new InputError("no case lists any of the chosen levels, so nothing would be run.");
  }
  const directory = shard ? shardFolder(options.directory, shard) : options.directory;
  const records: RunRecord[] = [];
  const onRecord = (record: RunRecord) => {
    records.push(record);
    options.onRecord?.(record);
  };
  using engine = await openEngine(options.engine);
  const { name, device, software, precision } = engine.backend.description;
  if (name === "gpu") {
    progress.note(
      `stepping in ${precision} on ${device}${software ? ", a software adapter" : ""}`,
    );
  }
  await prepareFolder(directory);
  const works = await assignWork(cases, engine, { ...options, directory });
  const results = await runWork(works, { ...options, onRecord });
  if (shard) {
    const parts = works.map(({ heading }, i) => (
      { heading, planned: cases[i].runs.map((run) => run.id), runs: results[i] }
    ));
    await writeShard(directory, shard, parts);
  }
  for (const { journal } of works) await journal.discard();
  return records;
}
