/** A simulation's run, of which a case with ports has one for each driven port: its check, and its execution. */
import { join } from "node:path";
import { elementLabel } from "../../case/shared_schema.ts";
import type { Domain } from "../../fem/domain.ts";
import type { System } from "../../fem/system.ts";
import { tetrahedronCount } from "../../mesh/mesh.ts";
import { edgeCrossingTimes } from "../../physics/media/refraction.ts";
import { noActivity } from "../../solver/activity.ts";
import { summarizeLocalSteps } from "../../solver/local_steps/describe.ts";
import { meanFrequency, noOscillation } from "../../solver/oscillation.ts";
import type { Forecast, PlannedRun, RunContext, RunOutcome } from "../kind.ts";
import { adviseOnStep } from "./advice.ts";
import { placed } from "./advice/wording.ts";
import { analyse } from "./analysis.ts";
import { discretise, type Stepping } from "./discretise.ts";
import { portFolder } from "./folder.ts";
import { adviseOnLength, forecast } from "./forecast.ts";
import type { Model } from "./model.ts";
import { PhasorFindings } from "./phasors/findings.ts";
import { Transforms } from "./phasors/transforms.ts";
import { EchoWatch } from "./pml/echo_watch.ts";
import { PortDrive } from "./ports/port_drive.ts";
import { Recording } from "./recording.ts";
import { SI_UNITS, type SimulationValues } from "./results.ts";
import { findResumption, restoreRecording, restoreSignals, type Resumption } from "./resume.ts";
import { scheduleFor } from "./schedule.ts";
import type { SetUp } from "./set_up.ts";
import { stepToEnd } from "./stepping.ts";
import { ViewRecorder } from "./view/recorder.ts";

/** About how many steps a wave takes along an edge. It serves the estimate of the cost alone. */
const STEPS_PER_EDGE = 15;
const STAYS_STRAIGHT =
  "an earlier tetwave began this run with straight cells, so it goes on with " +
  "them. Run without --resume to use the mesh as curved.";

/**
 * The system that a command's latest check built, by the command's memo. A single case so builds
 * its system once for all of its ports, and many cases never hold more than one.
 */
const latestSystem = new WeakMap<RunContext["memo"], { domain: Domain; system: System }>();

/** Empties that store, and gives the system if it is this model's. */
function takeSystem({ memo }: RunContext, model: Model): System | undefined {
  const latest = latestSystem.get(memo);
  latestSystem.delete(memo);
  return latest?.domain === model.domain ? latest.system : undefined;
}

/** What the runs of one case have in common. */
export interface Shared {
  /** It has been given already, and is stored with the results. */
  advice: readonly string[];
  /** The warnings that the user has had, so that no check or execution repeats another's. */
  said: Set<string>;
  /** The steps of a run from t = 0, once λmax has been found. */
  stepping?: Stepping;
}

export class SimulationRun implements PlannedRun {
  readonly id: string;
  readonly cost: number;
  /** The case on straight cells, once a checkpoint of format 1 has asked for them. */
  #straight?: Model;

  constructor(
    private readonly model: Model,
    private readonly shared: Shared,
    private readonly readStraight: () => Promise<Model>,
  ) {
    const { spec, domain, scales, network, driven } = model;
    const end = Math.min(model.end, network?.usualEnd ?? Infinity);
    const crossing = Math.min(...edgeCrossingTimes(domain).filter(Boolean)) * scales.time;
    this.id = driven === undefined ? elementLabel(spec.element) : `port ${driven + 1}`;
    this.cost = tetrahedronCount(domain.mesh) * end / (model.step ?? crossing / STEPS_PER_EDGE);
  }

  async check(ofCase: RunContext): Promise<Forecast> {
    const context = this.#inOwnFolder(ofCase);
    const { setUp } = await this.#prepare(context);
    latestSystem.set(context.memo, { domain: setUp.model.domain, system: setUp.system });
    return await forecast(context, setUp);
  }

  async execute(ofCase: RunContext): Promise<RunOutcome> {
    const context = this.#inOwnFolder(ofCase);
    const begun = performance.now();
    const { setUp, warnings } = await this.#prepare(context);
    const { model, system, schedule, local, resumption } = setUp;
    const frequency = model.highestFrequency && model.highestFrequency * model.scales.time;
    const recording = new Recording(model, schedule, context.folder !== undefined);
    if (resumption) await restoreRecording(recording, resumption);
    const ports = model.network &&
      new PortDrive(setUp, context.engine.backend.description.precision);
    if (ports && resumption) await restoreSignals(ports.signals, "ports", resumption);
    const echoes = await EchoWatch.open(setUp);
    const transforms = model.phasors && new Transforms(context.engine.host, setUp);
    const view = context.folder === undefined
      ? undefined
      : await ViewRecorder.open(setUp, context.folder);
    const history = {
      activity: resumption?.header.activity ?? noActivity(),
      oscillation: resumption?.header.oscillation ?? noOscillation(),
      warnings: resumption?.header.warnings ?? [],
    };
    const ready = performance.now();
    const finished = resumption?.header.finished ? resumption.header : undefined;
    if (finished) history.warnings.forEach((warning) => context.warn(warning));
    const next = finished?.next ??
      await stepToEnd(context, setUp, recording, history, ports, transforms, view, echoes);
    const stepped = performance.now();
    const findings = analyse(setUp, recording, history.activity, echoes);
    const ofPorts = ports?.conclude();
    const phasors = transforms && new PhasorFindings(setUp, transforms, ports);
    const ofPhasors = await phasors?.conclude(context.folder, findings.resonances);
    findings.warnings.push(...ofPorts?.warnings ?? [], ...ofPhasors?.warnings ?? []);
    findings.warnings.push(...echoes?.doubts(history.activity.quietFrom, ports) ?? []);
    findings.warnings.forEach((warning) => context.warn(`${model.source.name}: ${warning}`));
    const { time } = model.scales;
    const pulse = model.network?.pulse;
    const values: SimulationValues = {
      element: elementLabel(model.spec.element),
      tetrahedra: tetrahedronCount(model.domain.mesh),
      dofs: system.unknowns,
      units: model.scales.si ? SI_UNITS : null,
      step: schedule.step,
      steps: next - 1,
      edge_time: Math.max(...edgeCrossingTimes(model.domain)) * time,
      mean_frequency: meanFrequency(history.oscillation, schedule.step),
      ...pulse &&
        { port_pulse: { duration: pulse.duration * time, carrier: pulse.carrier / time } },
      ...local && { local_steps: summarizeLocalSteps(local, frequency) },
      ...findings,
      ...model.media.samples.length > 0 && { media: model.media.samples },
      ...ofPorts && { port: ofPorts.values },
      ...ofPhasors && { phasors: ofPhasors.values },
      warnings: [...this.shared.advice, ...warnings, ...history.warnings, ...findings.warnings],
    };
    await view?.store(values, phasors && ((k) => phasors.field(k)));
    const seconds = {
      set_up: (ready - begun) / 1000,
      stepping: (stepped - ready) / 1000,
      analysis: (performance.now() - stepped) / 1000,
    };
    const hasNextPort = model.driven !== model.network?.driven.at(-1);
    if (hasNextPort) latestSystem.set(context.memo, { domain: model.domain, system });
    return { values, seconds, series: recording.series() };
  }

  #inOwnFolder(context: RunContext): RunContext {
    const { driven } = this.model;
    if (driven === undefined || context.folder === undefined) return context;
    return { ...context, folder: join(context.folder, portFolder(driven + 1)) };
  }

  /** Settles where the run starts and how it steps, and warns of what that shows. */
  async #prepare(context: RunContext): Promise<{ setUp: SetUp; warnings: string[] }> {
    const warn = (message: string) => {
      if (!this.shared.said.has(message)) context.warn(message);
      this.shared.said.add(message);
    };
    const resumption = await findResumption(this.model, { ...context, warn });
    const model = await this.#modelFor(resumption);
    const { system, step, local } = await discretise(context.engine, model, {
      system: takeSystem(context, model),
      stepping: resumption?.header ?? this.shared.stepping,
    });
    if (!resumption) this.shared.stepping = { step, local };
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
