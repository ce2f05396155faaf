/** What a kind of case implements. `kinds.ts` lists the kinds. */
import type { z } from "zod";
import type { CaseSource } from "../case/source.ts";
import type { DisplayTable } from "../base/display.ts";
import type { Figure } from "../results/figure.ts";
import type { Presentation } from "../results/presentation.ts";
import type { RunRecord, RunResult } from "../results/record.ts";
import type { View } from "../results/scene.ts";
import type { Engine } from "../solver/engine.ts";

/** What the command line says about which runs to make. */
export interface PlanOptions {
  /** These levels in place of the case's own. A kind without levels ignores them. */
  levels?: readonly number[];
  /** Leave out those of `levels` that the case does not list. */
  listedLevelsOnly?: boolean;
  warn(message: string): void;
}

/** What a run, or its check, has to work with. */
export interface RunContext {
  engine: Engine;
  /** The case's own output folder, for files that a run writes as it goes. Without one, none is. */
  folder?: string;
  /**
   * Makes way for a fresh run in `folder` or a folder inside it: removes the case's result, and
   * the files there that tetwave wrote. Those of an interrupted run are put aside instead.
   * `only` limits that to some files, named as in a forecast.
   */
  clearOwnFiles?(folder: string, isInterrupted: boolean, only?: readonly string[]): Promise<void>;
  /** Asks the run to stop soon, after a checkpoint if it keeps any. */
  signal?: AbortSignal;
  /**
   * Ctrl-C ends the command at once, except while the result of this call lives: then it aborts
   * `signal`. A run holds it from just before its first checkpoint until after its last.
   */
  deferInterrupts?(): Disposable;
  /** Whether the user asked to go on from a checkpoint in `folder`. */
  resume: boolean;
  /** Numbers that the checks of one command share, by a key that says all they depend on. */
  memo: Map<string, number>;
  /** Reports the fraction that is done. */
  advance(fraction: number): void;
  note(message: string): void;
  warn(message: string): void;
}

/** What a run is going to take. */
export interface Forecast {
  /** For a reader: cells, unknowns, step, steps, memory and disk. */
  lines: string[];
  /** The bytes that it will write. */
  diskBytes: number;
  /**
   * Every file that it will write, from the case's folder and with forward slashes. The run is
   * refused if one of them is the user's, and a later run clears only files that were listed.
   */
  files?(): Iterable<string>;
}

/** What a run gives: the part that is stored, and what only a program gets to see. */
export interface RunOutcome extends Omit<RunResult, "id"> {
  /** Tables too long for `run.json`, by the name of their CSV file and then by column. */
  series?: Record<string, Record<string, Float64Array>>;
}

/** One piece of work that needs no other: it can be sharded, and is not repeated on resuming. */
export interface PlannedRun {
  /** Unique in its case, and fit to show, as in "EJ1, level 3". */
  id: string;
  /** In proportion to its time: tetrahedra × time steps, or the equivalent. */
  cost: number;
  /**
   * Refuses input that takes an engine to judge, such as an unstable step. The checks of all cases
   * come before the first run. It keeps nothing large alive.
   */
  check?(context: RunContext): Promise<Forecast | void>;
  /** The values must survive JSON. The total time is added to `seconds` by the caller. */
  execute(context: RunContext): Promise<RunOutcome>;
}

/** Runs whose results decide what is run next, as the passes of a refinement. A shard gets all. */
export interface RunChain {
  /** The first group. */
  runs: PlannedRun[];
  /**
   * The next group, or none, from the results of all groups so far. It is asked once after each
   * group, on every process. A resumed study asks again, so equal values must give equal runs.
   * Each group needs a folder of its own, since a fresh run clears the one that it writes to.
   */
  further?: (
    results: readonly RunResult[],
    context: Omit<RunContext, "advance">,
  ) => Promise<PlannedRun[]>;
}

export interface Plan<Spec> {
  /** The case as it will be run and stored. The schema accepts it. */
  spec: Spec;
  /** SHA-256 of each file that the case reads, by a name that is no absolute path. */
  inputs: Record<string, string>;
  runs: PlannedRun[];
  /** Their results follow those of `runs`, chain by chain. */
  chains?: RunChain[];
  /** The files that are written beside `run.json` once all runs are done, as "cfl.csv". */
  files?: string[];
}

export interface CaseKind<Spec = unknown> {
  /** The value of the case's `kind` key. */
  name: string;
  /** Gives validation, defaults, the JSON Schema and the reference page. */
  schema: z.ZodType<Spec>;
  /** Lists the runs, and refuses all bad input that can be seen without an engine. */
  plan(spec: Spec, source: CaseSource, options: PlanOptions): Promise<Plan<Spec>>;
  /** Draws tables and verdicts from the results, in the plan's order. It reads no file. */
  conclude(
    spec: Spec,
    results: readonly RunResult[],
    precision: RunRecord["precision"],
  ): Pick<RunRecord, "tables" | "verdicts">;
  /** Files other than tables that are written beside `run.json`, by name. `Plan.files` lists them. */
  documents?(spec: Spec, record: RunRecord): Record<string, string>;
  /** The tables that a reader is shown. */
  display(spec: Spec, record: RunRecord): DisplayTable[];
  /** The report's tables, if `display` leaves some out. */
  displayInFull?(spec: Spec, record: RunRecord): DisplayTable[];
  /** What the report shows besides the tables, from the record alone. */
  present?(spec: Spec, record: RunRecord): Presentation;
  /**
   * The figures of the long tables in the result's folder, such as signals. The report keeps them,
   * and asks again only when a file in the folder has changed. Throws if a table is damaged.
   */
  drawSeries?(spec: Spec, record: RunRecord, folder: string): Promise<Figure[]>;
  /** The 3D views that the runs have stored in the result's folder. Throws if one is damaged. */
  readViews?(spec: Spec, record: RunRecord, folder: string): Promise<View[]>;
}
