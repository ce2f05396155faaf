/** What one command is to do: its options, and each case with its folder and its share of runs. */
import { join } from "node:path";
import type { Progress } from "../base/progress.ts";
import { ALONE, fromLeader, isLeader } from "../base/team.ts";
import type {
  Forecast,
  PlannedRun,
  PlanOptions,
  RunChain,
  RunContext,
  RunOutcome,
} from "../kinds/kind.ts";
import type { RunRecord } from "../results/record.ts";
import type { Engine, EngineOptions } from "../solver/engine.ts";
import type { CaseFolder } from "./case_folder.ts";
import { describeSetting, type Heading } from "./heading.ts";
import { type Journal, memoryJournal, openJournal } from "./journal.ts";
import type { PlannedCase } from "./planned_case.ts";
import { type Shard, shardFolder, splitByCost } from "./shards.ts";

export interface StudyOptions
  extends Omit<PlanOptions, "warn">, Pick<RunContext, "signal" | "deferInterrupts"> {
  /** Each case writes a folder of its name here. Without it, nothing is written. */
  directory?: string;
  engine: EngineOptions;
  progress: Progress;
  /** Passed on to the runs. Finished runs are taken over whether or not it is set. */
  resume?: boolean;
  /** Computes only this part, and stores it for `mergeShards` in place of the cases' results. */
  shard?: Shard;
  /** Takes the warnings in place of `progress`, each with the name of its case. */
  onWarning?(name: string, message: string): void;
  /** Called as each run ends, with what is too long to be stored in its record. */
  onSeries?(name: string, series: NonNullable<RunOutcome["series"]>, runId: string): void;
  /** Called as each case is completed. */
  onRecord?(record: RunRecord): void;
}

/** A case as this command computes it. */
export interface Work {
  heading: Heading;
  /** The ids of the case's runs in every shard, less the further ones. */
  planned: string[];
  /** This command's share of the runs. A chain grows as its further runs become known. */
  chains: RunChain[];
  /** The files that this command writes once those are done. */
  resultFiles: string[];
  /** Filled in by the checks. */
  forecasts: Map<PlannedRun, Forecast>;
  journal: Journal;
  folder?: CaseFolder;
  context: Omit<RunContext, "advance">;
}

/** A guess at the cost of a whole chain over that of its first group. */
const CHAIN_GROWTH = 30;

export const totalCost = (runs: readonly PlannedRun[]) =>
  runs.reduce((sum, run) => sum + run.cost, 0);

export const runsOf = ({ chains }: Pick<Work, "chains">) => chains.flatMap(({ runs }) => runs);

export const pendingRuns = (work: Work) => runsOf(work).filter(({ id }) => !work.journal.find(id));

export const mayGrow = ({ chains }: Work) => chains.some(({ further }) => further);

export const runLabel = ({ heading }: Work, { id }: PlannedRun) => `${heading.name}: ${id}`;

/** The files that a checked run will write as it goes. */
export function forecastFiles({ forecasts }: Work, run: PlannedRun): string[] {
  return [...forecasts.get(run)?.files?.() ?? []];
}

/** Where the cases' folders go. */
export function studyDirectory({ directory, shard }: StudyOptions): string | undefined {
  return directory !== undefined && shard ? shardFolder(directory, shard) : directory;
}

export function messagesOf(name: string, { progress, onWarning }: StudyOptions) {
  return {
    note: (message: string) => progress.note(message),
    warn: (message: string) => onWarning ? onWarning(name, message) : progress.warn(message),
  };
}

/** Opens each case's folder and journal. `openFolder` locks a folder, or only looks at it. */
export async function assignWork(
  cases: readonly PlannedCase[],
  engine: Engine,
  options: StudyOptions,
  openFolder: typeof CaseFolder.lock,
): Promise<Work[]> {
  const { shard, signal, deferInterrupts, resume = false } = options;
  const directory = studyDirectory(options);
  const setting = await describeSetting(engine);
  const memo: RunContext["memo"] = new Map();
  const all = cases.flatMap(({ chains }) => chains)
    .map((chain) => ({ chain, cost: totalCost(chain.runs) * (chain.further ? CHAIN_GROWTH : 1) }));
  const own = shard ? splitByCost(all, shard.count)[shard.index - 1] : all;
  const share = new Set(own.map(({ chain }) => chain));
  const repeatsRunsWithFiles = options.onSeries !== undefined;
  const works: Work[] = [];
  for (const { subject, chains, resultFiles } of cases) {
    const heading = { ...subject, ...setting };
    const { note, warn } = messagesOf(subject.name, options);
    const path = directory === undefined ? undefined : join(directory, subject.name);
    // Only the leader of a team has the folder and a journal on disk.
    let folder = undefined as CaseFolder | undefined;
    let journal = memoryJournal();
    const finished = await fromLeader(engine.team ?? ALONE, async () => {
      if (path !== undefined) folder = await openFolder(path, { note, warn });
      await folder?.spareInputs(Object.values(subject.inputs));
      journal = await openJournal(directory, heading, { repeatsRunsWithFiles, warn });
      return journal.runs;
    });
    if (!isLeader(engine.team)) journal = memoryJournal([...finished]);
    works.push({
      heading,
      planned: runsOf({ chains }).map(({ id }) => id),
      chains: chains.filter((chain) => share.has(chain)).map((chain) => ({ ...chain })),
      resultFiles: shard ? [] : resultFiles,
      forecasts: new Map(),
      journal,
      folder,
      context: {
        engine,
        folder: path,
        clearOwnFiles: folder?.clear.bind(folder),
        signal,
        deferInterrupts,
        resume,
        memo,
        note,
        warn,
      },
    });
  }
  return works;
}
