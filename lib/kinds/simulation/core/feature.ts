/**
 * What a feature of a simulation implements. `features.ts` lists the features, and `run/` calls
 * each hook of all that a case uses, in that order. Every member is optional.
 */
import type { z } from "zod";
import type { DisplayTable } from "../../../base/display.ts";
import type { KeyPath } from "../../../case/source.ts";
import type { Table } from "../../../formats/csv.ts";
import type { Mesh } from "../../../mesh/mesh.ts";
import type { Figure } from "../../../results/figure.ts";
import type { Presentation } from "../../../results/presentation.ts";
import type { View } from "../../../results/scene.ts";
import type { Observation } from "../../../results/verdict.ts";
import type { Operator, SamplingStepper, Stepper } from "../../../scheme/backend.ts";
import type { Activity } from "../../../solver/activity.ts";
import type { Engine } from "../../../solver/engine.ts";
import type { Moment, Monitor } from "../../../solver/monitor.ts";
import type { Source } from "../../../solver/series.ts";
import type { CaseKind, RunOutcome } from "../../kind.ts";
import type { Resumption, Store } from "../store/store.ts";
import type { CoreCase } from "./keys.ts";
import type { Demand, Model, SetUp, Turn } from "./model.ts";
import type { Reader } from "./reader.ts";
import type { Outcome, Result, RunValues } from "./results.ts";

type Later<T> = T | Promise<T>;

/** It sees a case as `Spec`, keeps `Own` of it, and adds `Values` to each run's in `run.json`. */
export interface Feature<Spec = CoreCase, Own = unknown, Values = object> {
  keys?: z.ZodRawShape;
  /** The key that switches it on. Without one it takes part in every case. */
  key?: string;
  /** Whether its keys change no step, so that `--resume` lets them change. */
  onlyAnalyses?: boolean;
  /** What a case's expectations can test, by the name that they give under "of". */
  measures?: Record<string, Measure>;

  /**
   * Before there is a mesh: refuses what it can, and gives the frequencies that its keys name.
   * Those of a formula show only "on the mesh". Such a feature is read before the others, and adds
   * its demands then.
   */
  ask?(spec: Spec, reader: Reader): Later<Demand[] | "on the mesh">;
  /** Changes the mesh before that is filled. */
  reshape?(spec: Spec, reader: Reader, mesh: Mesh): Later<Mesh>;
  /** Reads and checks its keys, and adds to the model. */
  read?(spec: Spec, model: Model): Later<Own>;
  /** Refuses what the features that are read after it have made impossible. */
  check?(own: Own, model: Model): void;
  /** Warns or refuses before a run, and then once its step is known. */
  advise?(own: Own, model: Model): void;
  adviseOnStep?(own: Own, model: Model, step: number): void;

  /** Why a run must start again, as words that follow its folder's name. It may also refuse. */
  whyRestart?(own: Own, resumption: Resumption, model: Model): Later<string | undefined>;
  forecast?(own: Own, setUp: SetUp): Later<Needs>;
  /** Joins a run, and takes what it has to keep from `run.store`. */
  start?(own: Own, run: Run): Later<Watch<Values> | undefined>;

  report?: Report<Spec, Values>;
  /** For one that computes a case many times over, as a sweep does: see `RunChain`. */
  wrap?<Whole extends Spec>(kind: CaseKind<Whole>): CaseKind<Whole>;
}

/** What a feature adds to the plan of a run. All sizes are bounds, in bytes. */
export interface Needs {
  lines?: string[];
  /** Every file that it may write, from the run's folder. */
  files?: string[];
  /** What those take, by the word that the plan has for it, and what it adds to a checkpoint. */
  disk?: Record<string, number>;
  stored?: number;
  /** `refusal` is for a `limit`, as "the machine has 8 GB", that only the `others` keep within. */
  memory?: { bytes: number; refusal(limit: string, others: number): Error };
  /**
   * For what no case asks for. If its memory would double the run's or not fit, this is told why,
   * and gives the needs that take the place of these.
   */
  optional?(lack: string): Needs;
  /** Of a file that is made in memory. */
  largestFile?: number;
}

export interface Run extends SetUp {
  engine: Engine;
  store: Store;
  /** When the sources act. It is kept up to date. */
  activity: Activity;
  /** Each feature's part in the run. `watchOf` gives it with its type. */
  watches: Map<object, Watch>;
}

/** A feature's part in one run. A finished run that is resumed goes straight to `conclude`. */
export interface Watch<Values = object> {
  /** Gives the stepper a state at t = 0, and returns any warnings. */
  begin?(stepper: Stepper, operator: Operator): Promise<string[]>;
  /** Each counts as quiet up to a share of its peak. */
  sources?(): { loads: Source; quietShare: number }[];
  /** A sampler reads the field on the backend, and lasts as long as the steps. */
  monitors?(samplerOf: SamplingStepper["sampler"]): Later<Monitor[]>;
  /** Whether a run that stops by itself, at this tolerance, may do so. */
  isSettled?(tolerance: number): boolean;
  /** After the last step, and before the checkpoint says that the run has finished. */
  finish?(moment: Pick<Moment, "n" | "state">): Later<void>;
  /** Adds its results to `values`, in the case's units, and returns any warnings. */
  conclude?(values: RunValues & Values): Later<string[]>;
  /** Its tables that are too long for `run.json`, for a program. */
  series?(): RunOutcome["series"];
}

/** What is made of the stored values alone, perhaps by a later release. It mirrors `CaseKind`. */
export interface Report<Spec = CoreCase, Values = object> {
  /** The turn that a run has had, if this feature gave the model its turns. */
  turnOf?(values: Values): Turn;
  /** The list in a run's values that takes what its measures find: `measured` unless given. */
  measuredIn?(values: Values): unknown[] | undefined;
  tables?(outcome: Outcome<Spec, Values>): Table[];
  documents?(result: Result<Spec, Values>): Record<string, string>;
  display?(result: Result<Spec, Values>): DisplayTable[];
  /** The lines of facts that have one name are joined. */
  present?(result: Result<Spec, Values>): Shown;
  /** It is called for each run, as a result of its own, with that run's folder. */
  drawSeries?(result: Result<Spec, Values>, folder: string): Promise<Figure[]>;
  /** `folders` has each run's, from the result's `folder`. */
  readViews?(result: Result<Spec, Values>, folder: string, folders: string[]): Promise<View[]>;
}

export interface Shown
  extends Pick<Presentation, "answer" | "gist" | "paragraphs" | "lateWarnings" | "figures"> {
  facts?: Record<string, string[]>;
}

/** As a method, so that those of all features fit one list. */
export type Finder<Watched, Found> = { find(watch: Watched, run: Run): Found }["find"];

/** Something that an expectation can test. `Given` is the expectation. */
export interface Measure<Given = object, Own = unknown, Watched = unknown, Found = unknown> {
  /** The keys that an expectation must have beside its range, and those that it may have. */
  needs?: z.ZodRawShape;
  allows?: z.ZodRawShape;
  subject(given: Given): string;
  /** Checks the expectation at `path`. What the result finds in each finished run is stored. */
  read?(given: Given, path: KeyPath, own: Own, model: Model): Later<Finder<Watched, Found>>;
  /** In place of `read` where that needs no mesh, so that a fault shows before Gmsh runs. */
  readEarly?(
    given: Given,
    at: KeyPath,
    spec: CoreCase,
    reader: Reader,
  ): Later<Finder<Watched, Found>>;
  /** The values to judge, from what is stored. Unless given, each run has found some: `Measured[]`. */
  observe?(given: Given, found: Found[], outcome: Outcome): Observation[];
  /** A key and a message for a case without the feature, in place of the usual ones. */
  ifAbsent?(given: Given): [key: string, message: string];
}

/** What a feature has read. Undefined if the case does not use it, or it has not been read yet. */
export function stateOf<Own>(model: Model, feature: { read(...given: never[]): Later<Own> }) {
  return model.states.get(feature) as Own | undefined;
}

/** A feature's part in a run. Its results are there once it has concluded. */
export function watchOf<Watched>(run: Run, feature: { start(...given: never[]): Later<Watched> }) {
  return run.watches.get(feature) as Watched | undefined;
}
