/** The runs of a case, of which it has one for each turn: their checks, and their execution. */
import { join } from "node:path";
import { z } from "zod";
import { elementLabel } from "../../../case/shared_schema.ts";
import { type CaseSource, withoutFolder } from "../../../case/source.ts";
import type { Domain } from "../../../fem/domain.ts";
import type { System } from "../../../fem/system.ts";
import { tetrahedronCount } from "../../../mesh/mesh.ts";
import { edgeCrossingTimes } from "../../../physics/media/refraction.ts";
import { noActivity } from "../../../solver/activity.ts";
import type { Engine } from "../../../solver/engine.ts";
import { summarizeLocalSteps } from "../../../solver/local_steps/describe.ts";
import type { PlannedRun, PlanOptions, RunContext, RunOutcome } from "../../kind.ts";
import type { Run } from "../core/feature.ts";
import { highestFrequency, type Model, type SetUp, type Turn } from "../core/model.ts";
import { type RunValues, SI_UNITS } from "../core/results.ts";
import type { SimulationCase } from "../schema.ts";
import type { Identity } from "../store/checkpoint.ts";
import { Store } from "../store/store.ts";
import { advise, adviseOnLength, adviseOnStep } from "./advise.ts";
import { discretise, type Stepping } from "./discretise.ts";
import { forecast } from "./forecast.ts";
import { partsOf, type ReadModel, readModel } from "./read.ts";
import { findResumption, identityOf } from "./resume.ts";
import { stepToEnd } from "./step.ts";

/** About how many steps a wave takes along an edge. It serves the estimate of the cost alone. */
const STEPS_PER_EDGE = 15;
const STAYS_STRAIGHT =
  "an earlier tetwave began this run with straight cells, so it goes on with " +
  "them. Run without --resume to use the mesh as curved.";

const activitySchema = z.object({
  peaks: z.array(z.number()),
  sampled: z.array(z.boolean()).optional(),
  quietFrom: z.int().min(0),
}).transform(({ peaks, sampled, quietFrom }) => {
  // Format 1 does not say whether a step has met a source, so none is said to be skipped.
  return { peaks, sampled: sampled ?? peaks.map(() => true), quietFrom };
});

/**
 * The system that a command's latest check built, by the command's memo. A single case so builds
 * its system once for all of its turns, and many cases never hold more than one.
 */
const latestSystem = new WeakMap<RunContext["memo"], { domain: Domain; system: System }>();

/** Empties that store, and gives the system if it is this model's. */
function takeSystem({ memo }: RunContext, model: Model): System | undefined {
  const latest = latestSystem.get(memo);
  latestSystem.delete(memo);
  return latest?.domain === model.domain ? latest.system : undefined;
}

/** What the runs of one case have in common. */
interface Shared {
  model: ReadModel;
  /** The case on straight cells, as a checkpoint of format 1 asks for it. */
  readStraight(): Promise<ReadModel>;
  straight?: ReadModel;
  /** It has been given already, and is stored with the results. */
  advice: readonly string[];
  /** The warnings that the user has had, so that no check or execution repeats another's. */
  said: Set<string>;
  /** The steps of a run from t = 0, once λmax has been found. */
  stepping?: Stepping;
}

/** Settles where a run starts and how it steps, and warns of what that shows. */
async function prepare(shared: Shared, turn: Turn | undefined, context: RunContext) {
  const warn = (message: string) => {
    if (!shared.said.has(message)) context.warn(message);
    shared.said.add(message);
  };
  const folder = turn && context.folder ? join(context.folder, turn.folder) : context.folder;
  const resumption = await findResumption(shared.model, { ...context, folder, warn });
  // A run goes on with the geometry that it began with.
  const isStraight = resumption?.header.curves === "ignored" && shared.model.domain.mesh.curvature;
  if (isStraight) shared.straight ??= await shared.readStraight();
  const model = isStraight ? shared.straight! : shared.model;
  const { system, schedule, local } = await discretise(context.engine, model, {
    system: takeSystem(context, model),
    stepping: resumption?.header ?? shared.stepping,
  });
  if (!resumption) shared.stepping = { step: schedule.writtenStep, local };
  const warnings = [...adviseOnStep(model, schedule.step), ...adviseOnLength(model, schedule)];
  if (isStraight) warnings.push(model.placed(["mesh"], STAYS_STRAIGHT));
  warnings.forEach((warning) => warn(warning));
  const first = resumption?.header.next ?? 0;
  return { setUp: { model, turn, system, schedule, local, folder, resumption, first }, warnings };
}

/** A run with the watch of each feature, as its checkpoint has left them. */
async function startRun(setUp: SetUp, engine: Engine, identity: Identity): Promise<Run> {
  const { model, system, schedule, local, folder, resumption } = setUp;
  const curves = resumption?.header.curves ?? identity.curves;
  const heading = { ...identity, curves, step: schedule.writtenStep, local };
  const store = new Store(system, heading, folder, resumption);
  const activity = store.value("activity", activitySchema, noActivity());
  const run: Run = { ...setUp, engine, store, activity, watches: new Map() };
  for (const [feature, own] of partsOf(model)) {
    const watch = await feature.start?.(own, run);
    if (watch) run.watches.set(feature, watch);
  }
  return run;
}

/** What every run stores. `next` is the first step that was not made. */
function valuesOf({ model, system, schedule, local, activity }: Run, next: number): RunValues {
  const { quietFrom } = activity;
  return {
    element: elementLabel(model.spec.element),
    tetrahedra: tetrahedronCount(model.domain.mesh),
    dofs: system.unknowns,
    units: model.scales.si ? SI_UNITS : null,
    step: schedule.writtenStep,
    steps: next - 1,
    edge_time: model.write.time(Math.max(...edgeCrossingTimes(model.domain))),
    ...local && { local_steps: summarizeLocalSteps(local, highestFrequency(model)) },
    sources_end: quietFrom < schedule.steps ? quietFrom * schedule.writtenStep : null,
    measured: [],
    warnings: [],
  };
}

async function execute(shared: Shared, turn: Turn | undefined, context: RunContext) {
  const begun = performance.now();
  const { setUp, warnings } = await prepare(shared, turn, context);
  const { model, system, resumption } = setUp;
  const run = await startRun(setUp, context.engine, identityOf(shared.model, context.engine));
  const ofStart = run.store.value("warnings", z.array(z.string()), []);

  const ready = performance.now();
  const isFinished = resumption?.header.finished;
  if (isFinished) ofStart.forEach((warning) => context.warn(warning));
  const values = valuesOf(run, isFinished ? run.first : await stepToEnd(context, run, ofStart));

  const stepped = performance.now();
  const placed = [...shared.advice, ...warnings, ...ofStart];
  values.warnings.push(...placed.map((warning) => withoutFolder(model.source, warning)));
  const series: RunOutcome["series"] = {};
  for (const watch of run.watches.values()) {
    for (const warning of await watch.conclude?.(values) ?? []) {
      context.warn(`${model.source.name}: ${warning}`);
      values.warnings.push(warning);
    }
    Object.assign(series, watch.series?.());
  }
  for (const find of model.finders) find(run, values);
  const seconds = {
    set_up: (ready - begun) / 1000,
    stepping: (stepped - ready) / 1000,
    analysis: (performance.now() - stepped) / 1000,
  };
  const isLast = turn === shared.model.turns.at(-1);
  if (!isLast) latestSystem.set(context.memo, { domain: model.domain, system });
  return { values, seconds, series };
}

export function runsOf(given: Pick<Shared, "model" | "advice" | "readStraight">): PlannedRun[] {
  const shared = { ...given, said: new Set<string>() };
  const { spec, domain, turns, sizing, time: { end, usualEnd = end, step } } = shared.model;
  const crossing = Math.min(...edgeCrossingTimes(domain).filter(Boolean));
  const steps = Math.min(end, usualEnd) / (step ?? crossing / STEPS_PER_EDGE);
  return (turns.length > 0 ? turns : [undefined]).map((turn) => ({
    id: turn?.name ?? elementLabel(spec.element),
    cost: tetrahedronCount(domain.mesh) * steps,
    async check(context) {
      const { setUp } = await prepare(shared, turn, context);
      latestSystem.set(context.memo, { domain: setUp.model.domain, system: setUp.system });
      const foreseen = await forecast(context.engine, setUp);
      if (sizing && turn === turns[0]) foreseen.lines.splice(1, 0, sizing);
      return foreseen;
    },
    execute: (context) => execute(shared, turn, context),
  }));
}

export async function planCase(spec: SimulationCase, source: CaseSource, { warn }: PlanOptions) {
  // A doubt is voiced at once, since it may explain a refusal that follows.
  const doubts: string[] = [];
  const onDoubt = (doubt: string) => {
    warn(doubt);
    doubts.push(doubt);
  };
  const model = await readModel(spec, { ...source, onDoubt }, warn);
  const advice = advise(model);
  advice.forEach((warning) => warn(warning));
  const straight = { ...spec, mesh: { ...spec.mesh, curved: false } };
  const readStraight = () => readModel(straight, source, () => {});
  const runs = runsOf({ model, advice: [...doubts, ...advice], readStraight });
  return { spec: model.spec, inputs: model.inputs, runs, files: model.resultFiles };
}
