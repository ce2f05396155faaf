/** A simulation's one run: its check, and its execution. */
import { elementLabel } from "../../case/shared_schema.ts";
import type { System } from "../../fem/system.ts";
import { tetrahedronCount } from "../../mesh/mesh.ts";
import { noActivity } from "../../solver/activity.ts";
import { summarizeLocalSteps } from "../../solver/local_steps/describe.ts";
import type { Forecast, PlannedRun, RunContext, RunOutcome } from "../kind.ts";
import { adviseOnStep } from "./advice.ts";
import { placed } from "./advice/wording.ts";
import { analyse } from "./analysis.ts";
import { discretise, type Stepping } from "./discretise.ts";
import { adviseOnLength, forecast } from "./forecast.ts";
import { edgeCrossingTimes } from "./geometry.ts";
import type { Model } from "./model.ts";
import { Recording } from "./recording.ts";
import { SI_UNITS, type SimulationValues } from "./results.ts";
import { findResumption, restoreRecording, type Resumption } from "./resume.ts";
import { scheduleFor } from "./schedule.ts";
import type { SetUp } from "./set_up.ts";
import { stepToEnd } from "./stepping.ts";

/** About how many steps a wave takes along an edge. It serves the estimate of the cost alone. */
const STEPS_PER_EDGE = 15;
const STAYS_STRAIGHT =
  "an earlier tetwave began this run with straight cells, so it goes on with " +
  "them. Run without --resume to use the mesh as curved.";

/**
 * The system that a command's latest check built, by the command's memo. A single case so builds
 * its system once, and many cases never hold more than one.
 */
const latestSystem = new WeakMap<RunContext["memo"], { model: Model; system: System }>();

/** Empties that store, and gives the system if it is this model's. */
function takeSystem({ memo }: RunContext, model: Model): System | undefined {
  const latest = latestSystem.get(memo);
  latestSystem.delete(memo);
  return latest?.model === model ? latest.system : undefined;
}

export class SimulationRun implements PlannedRun {
  readonly id: string;
  readonly cost: number;
  /** The steps of a run from t = 0, once λmax has been found. */
  #stepping?: Stepping;
  /** The case on straight cells, once a checkpoint of format 1 has asked for them. */
  #straight?: Model;
  /** The warnings that the user has had, so that the execution repeats none of the check's. */
  readonly #said = new Set<string>();

  /** `advice` has been given already, and is stored with the results. */
  constructor(
    private readonly model: Model,
    private readonly advice: readonly string[],
    private readonly readStraight: () => Promise<Model>,
  ) {
    const { spec, domain, end, scales } = model;
    const crossing = Math.min(...edgeCrossingTimes(domain).filter(Boolean)) * scales.time;
    this.id = elementLabel(spec.element);
    this.cost = tetrahedronCount(domain.mesh) * end / (model.step ?? crossing / STEPS_PER_EDGE);
  }

  async check(context: RunContext): Promise<Forecast> {
    const { setUp } = await this.#prepare(context);
    latestSystem.set(context.memo, { model: setUp.model, system: setUp.system });
    return await forecast(context, setUp);
  }

  async execute(context: RunContext): Promise<RunOutcome> {
    const begun = performance.now();
    const { setUp, warnings } = await this.#prepare(context);
    const { model, system, schedule, local, resumption } = setUp;
    const frequency = model.highestFrequency && model.highestFrequency * model.scales.time;
    const recording = new Recording(model, schedule, context.folder !== undefined);
    if (resumption) await restoreRecording(recording, resumption);
    const history = {
      activity: resumption?.header.activity ?? noActivity(),
      warnings: resumption?.header.warnings ?? [],
    };
    const ready = performance.now();
    if (resumption?.header.finished) history.warnings.forEach((warning) => context.warn(warning));
    else await stepToEnd(context, setUp, recording, history);
    const stepped = performance.now();
    const findings = analyse(setUp, recording, history.activity);
    findings.warnings.forEach((warning) => context.warn(`${model.source.name}: ${warning}`));
    const values: SimulationValues = {
      element: this.id,
      tetrahedra: tetrahedronCount(model.domain.mesh),
      dofs: system.unknowns,
      units: model.scales.si ? SI_UNITS : null,
      step: schedule.step,
      steps: schedule.steps,
      ...local && { local_steps: summarizeLocalSteps(local, frequency) },
      ...findings,
      warnings: [...this.advice, ...warnings, ...history.warnings, ...findings.warnings],
    };
    const seconds = {
      set_up: (ready - begun) / 1000,
      stepping: (stepped - ready) / 1000,
      analysis: (performance.now() - stepped) / 1000,
    };
    return { values, seconds, series: recording.series() };
  }

  /** Settles where the run starts and how it steps, and warns of what that shows. */
  async #prepare(context: RunContext): Promise<{ setUp: SetUp; warnings: string[] }> {
    const warn = (message: string) => {
      if (!this.#said.has(message)) context.warn(message);
      this.#said.add(message);
    };
    const resumption = await findResumption(this.model, { ...context, warn });
    const model = await this.#modelFor(resumption);
    const { system, step, local } = await discretise(context.engine, model, {
      system: takeSystem(context, model),
      stepping: resumption?.header ?? this.#stepping,
    });
    if (!resumption) this.#stepping = { step, local };
    const schedule = scheduleFor(model, step);
    const warnings = [...adviseOnStep(model, step), ...adviseOnLength(model, schedule)];
    if (model !== this.model) warnings.push(placed(model, ["mesh"], STAYS_STRAIGHT));
    warnings.forEach((warning) => warn(warning));
    return { setUp: { model, system, schedule, local, resumption }, warnings };
  }

  /** A run goes on with the geometry that it began with. */
  async #modelFor(resumption?: Resumption): Promise<Model> {
    if (resumption?.header.curves !== "ignored" || !this.model.domain.mesh.curvature) {
      return this.model;
    }
    this.#straight ??= await this.readStraight();
    return this.#straight;
  }
}
