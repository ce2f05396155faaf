/** Checks and runs cases for a program. Nothing here prints, or listens for a signal. */
import { fileURLToPath } from "node:url";
import { InputError } from "../base/errors.ts";
import { type Progress, SILENT } from "../base/progress.ts";
import { caseFromObject, type CaseSource, readCaseFile } from "../case/source.ts";
import { CHECKING, MORE_MAY_FOLLOW } from "../study/preflight.ts";
import { checkStudy, runStudy, type StudyOptions } from "../study/study.ts";
import type { Case, SimulationCase } from "./case_types.ts";
import { contentOf, isMesh, type Mesh } from "./mesh.ts";
import {
  checkOptions,
  COMPUTE_RULES,
  type ComputeOptions,
  engineOptions,
  FUNCTION,
  isObject,
  isWhole,
  type Rules,
  TEXT,
} from "./options.ts";
import {
  type CaseResult,
  resultOf,
  type Series,
  type Simulation,
  type SweptResult,
} from "./result.ts";

/** A case, or the path or URL of its file. Any other object is checked when it is run. */
export type CaseInput = Case | string | URL | object;

/** How to run a case. An unknown option is refused. */
export interface RunOptions extends ComputeOptions {
  /** The result files go to `out/NAME/`. Without it nothing is written. */
  out?: string;
  /** NAME, in the folder and in messages. Unless given it is the file's name, or "case". */
  name?: string;
  /** These levels, rising, in place of the case's own. */
  levels?: readonly number[];
  /** Meshes in memory. A case uses one by giving its key as the mesh's `file`. */
  meshes?: Readonly<Record<string, Mesh>>;
  /** Goes on from a simulation's checkpoint in `out`. */
  resume?: boolean;
  /** Stops the run, after a checkpoint if it has a folder. The call rejects with its reason. */
  signal?: AbortSignal;
  /** Gets the fraction of the whole that is done, from 0 to 1, and what is being done. */
  onProgress?(fraction: number, task: string): void;
}

function areRising(levels: unknown): boolean {
  return Array.isArray(levels) && levels.length > 0 &&
    levels.every((level, i) => isWhole(level) && level > (levels[i - 1] ?? -1));
}

const RULES: Rules<RunOptions> = {
  out: TEXT,
  name: TEXT,
  levels: ["rising whole numbers", areRising],
  meshes: [
    "an object of meshes from readMesh or createMesh",
    (meshes) => isObject(meshes) && Object.values(meshes).every(isMesh),
  ],
  resume: ["true or false", (value) => typeof value === "boolean"],
  signal: ["an AbortSignal", (value) => value instanceof AbortSignal],
  onProgress: FUNCTION,
  ...COMPUTE_RULES,
};

/** The cases of a list are numbered where a name would otherwise be shared. */
async function readSources(
  inputs: readonly CaseInput[],
  { name, meshes = {} }: RunOptions,
  isList: boolean,
): Promise<CaseSource[]> {
  const inMemory = new Map(Object.entries(meshes).map(([key, mesh]) => [key, contentOf(mesh)]));
  const sources = [];
  for (const [index, input] of inputs.entries()) {
    const given = (name ?? "case") + (isList ? `-${index + 1}` : "");
    const path = input instanceof URL ? fileURLToPath(input) : input;
    const source = typeof path === "string"
      ? await readCaseFile(path)
      : caseFromObject(path, given);
    sources.push({ ...source, name: name ? given : source.name, meshes: inMemory });
  }
  return sources;
}

function reportingTo(onProgress: NonNullable<RunOptions["onProgress"]>): Progress {
  /** A stage takes the fraction from where it stands to 1, or half way if more may follow. */
  let stage = { total: 0, done: 0, from: 0, to: 1 };
  let reported = 0;
  let lastLabel = "";
  const report = (fraction: number, label: string) => {
    // A run's estimate of its own progress may fall.
    reported = Math.min(1, Math.max(reported, fraction));
    lastLabel = label;
    onProgress(reported, label);
  };
  return {
    ...SILENT,
    stage(total, mayGrow) {
      stage = { total, done: 0, from: reported, to: mayGrow ? (reported + 1) / 2 : 1 };
      if (total === 0 && lastLabel) report(stage.to, lastLabel);
    },
    async task(label, cost, work) {
      const advance = (fraction: number) => {
        const { total, done, from, to } = stage;
        const share = label === CHECKING ? 0 : (done + fraction * cost) / total;
        report(from + share * (to - from), label);
      };
      advance(0);
      const result = await work(advance);
      advance(1);
      stage.done += cost;
      return result;
    },
  };
}

/** Hands the cases to a study, and gathers the warnings by the name of their case. */
async function study<T>(
  action: (sources: CaseSource[], options: StudyOptions) => Promise<T>,
  input: { one: CaseInput } | { list: readonly CaseInput[] },
  options: RunOptions,
): Promise<{ outcome: T; warnings: Map<string, string[]> }> {
  checkOptions(options, RULES);
  const { out, levels, resume, signal, onProgress } = options;
  if (resume && out === undefined) {
    throw new InputError("the option resume needs out, the folder that holds the checkpoint.");
  }
  signal?.throwIfAborted();
  const isList = "list" in input;
  const sources = await readSources(isList ? input.list : [input.one], options, isList);
  const warnings = new Map(sources.map(({ name }): [string, string[]] => [name, []]));
  try {
    const outcome = await action(sources, {
      directory: out,
      engine: engineOptions(options),
      progress: onProgress ? reportingTo(onProgress) : SILENT,
      onWarning: (name, message) => warnings.get(name)!.push(message),
      levels,
      resume,
      signal,
    });
    return { outcome, warnings };
  } catch (error) {
    signal?.throwIfAborted();
    throw error;
  }
}

async function compute(
  input: Parameters<typeof study>[1],
  options: RunOptions,
): Promise<CaseResult[]> {
  /** By the case's name, and then by the run's id. */
  const series = new Map<string, Map<string, Series>>();
  const onSeries = (name: string, found: Series, runId: string) =>
    series.set(name, (series.get(name) ?? new Map()).set(runId, found));
  const { outcome: records, warnings } = await study(
    (sources, common) => runStudy(sources, { ...common, onSeries }),
    input,
    options,
  );
  return records.map((record) => {
    return resultOf(record, warnings.get(record.name)!, series.get(record.name));
  });
}

/**
 * Computes a case with a sweep, and returns the result for each value.
 *
 * @example Four times the permittivity allows twice the step
 * ```ts
 * import { assertAlmostEquals } from "@std/assert";
 * import { runCase } from "@tetwave/tetwave";
 *
 * const { sweep } = await runCase({
 *   kind: "cfl",
 *   meshes: { cube: "regular", levels: [1] },
 *   elements: ["EJ1"],
 *   sweep: { key: "materials.*.epsilon", values: [1, 4] },
 * });
 * const [vacuum, dense] = sweep.map(({ tables }) => Number(tables.cfl[0].c));
 * assertAlmostEquals(dense / vacuum, 2, 1e-5);
 * ```
 */
export function runCase(
  input: Case & { sweep: object },
  options?: RunOptions,
): Promise<CaseResult & { sweep: SweptResult[] }>;
/**
 * Computes a simulation as `tetwave run` does, and returns its signals and resonances.
 *
 * @example The lowest resonance of a box
 * ```ts
 * import { assertAlmostEquals } from "@std/assert";
 * import { runCase } from "@tetwave/tetwave";
 *
 * const { simulation } = await runCase({
 *   kind: "simulation",
 *   mesh: { box: [1, 0.8, 0.6], cells: 3 },
 *   sources: [{
 *     dipole: [0.29, 0.31, 0.17],
 *     direction: [0, 0, 1],
 *     pulse: { frequency: 0.8, bandwidth: 0.4 },
 *   }],
 *   probes: { a: [0.73, 0.52, 0.41] },
 *   resonances: { between: [0.7, 0.9] },
 *   time: { end: 40 },
 * }, { threads: 1 });
 * assertAlmostEquals(simulation.resonances[0].frequency, Math.hypot(1 / 1, 1 / 0.8) / 2, 0.01);
 * ```
 */
export function runCase(
  input: SimulationCase,
  options?: RunOptions,
): Promise<CaseResult & { simulation: Simulation }>;
/**
 * Computes a case as `tetwave run` does. It prints nothing, and needs the write permission only
 * for `out`.
 *
 * @example The CFL constant of the lumped element on a coarse cube
 * ```ts
 * import { assert, assertEquals } from "@std/assert";
 * import { runCase } from "@tetwave/tetwave";
 *
 * const { tables, verdicts } = await runCase({
 *   kind: "cfl",
 *   meshes: { cube: "jittered", levels: [1] },
 *   elements: ["EJ1"],
 *   expect: [{ of: "c", between: [0.03, 0.06] }],
 * });
 * assert(Number(tables.cfl[0].lambda_max) > 0);
 * assertEquals(verdicts[0].status, "pass");
 * ```
 *
 * @throws {InputError} If the case or an option cannot be used.
 * @throws {RunError} If the computation cannot finish.
 */
export function runCase(input: CaseInput, options?: RunOptions): Promise<CaseResult>;
export async function runCase(input: CaseInput, options: RunOptions = {}): Promise<CaseResult> {
  const [result] = await compute({ one: input }, options);
  return result;
}

/**
 * Checks all of the cases, and then computes one after another. A file keeps its name, and an
 * object is "case-1", "case-2", ... by its place. With the option `name`, all are "NAME-1", ...
 *
 * @example Four times the permittivity allows twice the step
 * ```ts
 * import { assertAlmostEquals } from "@std/assert";
 * import { type Case, runCases } from "@tetwave/tetwave";
 *
 * const results = await runCases([1, 4].map((epsilon): Case => ({
 *   kind: "cfl",
 *   meshes: { cube: "regular", levels: [1] },
 *   elements: ["EJ1"],
 *   materials: { "*": { epsilon } },
 * })));
 * const [vacuum, dense] = results.map(({ tables }) => Number(tables.cfl[0].c));
 * assertAlmostEquals(dense / vacuum, 2, 1e-5);
 * ```
 */
export async function runCases(
  inputs: readonly CaseInput[],
  options: RunOptions = {},
): Promise<CaseResult[]> {
  if (!Array.isArray(inputs)) throw new InputError("runCases takes a list. For one, use runCase.");
  return inputs.length > 0 ? await compute({ list: inputs }, options) : [];
}

/**
 * Makes every check that a run makes first, as `--dry-run` does, and writes nothing. It returns the
 * warnings, and the plan as lines of text.
 *
 * @example Bad input is refused with its cause
 * ```ts
 * import { assertRejects } from "@std/assert";
 * import { checkCase, InputError } from "@tetwave/tetwave";
 *
 * await assertRejects(() => checkCase({ kind: "clf" }), InputError, 'Did you mean "cfl"?');
 * ```
 *
 * @throws {InputError} If the case or an option cannot be used.
 */
export async function checkCase(
  input: CaseInput,
  options: RunOptions = {},
): Promise<{ warnings: string[]; plan: string[] }> {
  const { outcome, warnings } = await study(checkStudy, { one: input }, options);
  const plan = outcome.runs.flatMap(({ id, lines }) => lines.map((line) => `${id}: ${line}`));
  if (outcome.mayGrow) plan.push(MORE_MAY_FOLLOW);
  return { warnings: [...warnings.values()].flat(), plan };
}
