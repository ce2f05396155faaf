/** Gives the time loop a simulation's sources and monitors. */
import { RunError } from "../../base/errors.ts";
import { anywhere, greatest } from "../../base/team.ts";
import { formatQuantity } from "../../case/units.ts";
import { pointFunctional } from "../../fem/evaluate.ts";
import { teamOf } from "../../fem/parts/whole.ts";
import { AXES } from "../../linalg/vector3.ts";
import { quietShare, type Span } from "../../physics/sources/currents.ts";
import { IncidentAtProbes } from "../../physics/sources/plane_wave/plane_wave.ts";
import { planeWavesOf, sourceWindows } from "../../physics/sources/source.ts";
import type { Operator, Stepper } from "../../scheme/backend.ts";
import { activityMonitor } from "../../solver/activity.ts";
import type { Engine } from "../../solver/engine.ts";
import type { Monitor } from "../../solver/monitor.ts";
import {
  checkpointMonitor,
  finiteMonitor,
  progressMonitor,
  snapshotMonitor,
} from "../../solver/monitors.ts";
import { oscillationMonitor } from "../../solver/oscillation.ts";
import { Series, type Source } from "../../solver/series.ts";
import { runTimeLoop } from "../../solver/time_loop.ts";
import type { RunContext } from "../kind.ts";
import type { History } from "./checkpoint.ts";
import { GrowthWatch } from "./growth_watch.ts";
import { startFromInitialField } from "./initial.ts";
import { refusingNotFinite } from "./not_finite.ts";
import { OutputFiles, type Outputs } from "./output_files.ts";
import { unpackState } from "./packed_state.ts";
import type { FieldWatch } from "./phasors/transforms.ts";
import type { EchoWatch } from "./pml/echo_watch.ts";
import type { PortDrive } from "./ports/port_drive.ts";
import type { Recording } from "./recording.ts";
import type { SetUp } from "./set_up.ts";
import type { ViewRecorder } from "./view/recorder.ts";

/** It makes each source's first window, which shows most faults of an expression. */
function openSources({ host }: Engine, { model, system, local }: SetUp, span: Span): Source[] {
  return model.sources.map((given, i) => {
    const current = local && given.pulse
      ? { ...given, pulse: { ...given.pulse, isTapered: true } }
      : given;
    const windows = sourceWindows(host, system, current, span);
    const next = () => refusingNotFinite(model, ["sources", i], () => windows.next());
    const source = new Series({ next });
    source.windowAt(span.first);
    return source;
  });
}

/** Gives the stepper its state at t = 0, and returns any warnings. */
async function startFresh(
  engine: Engine,
  { model, system, schedule, local }: SetUp,
  operator: Operator,
  stepper: Stepper,
): Promise<string[]> {
  if (!local || !model.initial) return await startFromInitialField(engine, system, stepper, model);
  // The start is found by single trial steps, which need not be stable, and has the right momentum.
  using single = await operator.stepper(schedule.step / model.scales.time);
  const warnings = await startFromInitialField(engine, system, single, model);
  await stepper.writeState(await single.readState());
  return warnings;
}

/** Samples the probes and the energy, for the memory and for the CSV files. */
function rowMonitor(
  { model, system, schedule }: SetUp,
  recording: Recording,
  { activity }: History,
  files?: Outputs,
): Monitor {
  const step = schedule.step / model.scales.time;
  const incident = new IncidentAtProbes(system, planeWavesOf(model.sources), model.probes, step);
  // A signal rings freely only once the incident wave has passed its probe.
  activity.quietFrom = Math.max(activity.quietFrom, incident.quietFrom);
  return {
    probes: model.probes.flatMap((at) => AXES.map((axis) => pointFunctional(system, at, axis))),
    wantsEnergy: schedule.hasEnergy,
    observe(samples) {
      incident.addTo(samples);
      recording.add(samples);
      files?.addRows(samples);
    },
  };
}

function fileMonitors(
  { system, schedule }: SetUp,
  files?: Outputs,
  watch?: FieldWatch,
  view?: ViewRecorder,
): Monitor[] {
  if (!files) return [];
  const agreedClock = () => greatest(teamOf(system), performance.now() / 1000);
  return [
    snapshotMonitor(schedule.snapshots, (index, state) => files.addSnapshot(index, state)),
    checkpointMonitor((moment) => {
      view?.sync();
      return files.saveCheckpoint(moment, watch?.pack());
    }, agreedClock),
  ];
}

/**
 * Steps from the run's start to its end, and keeps `recording`, `history`, `ports`, `watch` and
 * `view` up to date. Returns the first step that was not made.
 */
export async function stepToEnd(
  context: RunContext,
  setUp: SetUp,
  recording: Recording,
  history: History,
  ports?: PortDrive,
  watch?: FieldWatch,
  view?: ViewRecorder,
  echoes?: EchoWatch,
): Promise<number> {
  const { engine, signal } = context;
  const { model, system, schedule, local, resumption } = setUp;
  const step = schedule.step / model.scales.time;
  const first = resumption?.header.next ?? 0;
  const { end } = schedule;
  const team = teamOf(system);
  const time = (n: number) => formatQuantity(n * schedule.step, "time", model.scales.si);
  const diverged = (n: number) =>
    new RunError(
      `the field stops being finite after t = ${time(n)}. Check the sources and the step.`,
    );

  using operator = await engine.backend.load(system);
  using stepper = await operator.stepper(step, local?.substeps);
  const stored = first > 0 ? resumption?.state : undefined;
  if (stored) await stepper.writeState(unpackState(system.space, stored));
  else history.warnings = await startFresh(engine, setUp, operator, stepper);
  history.warnings.forEach((warning) => context.warn(warning));
  const sources = openSources(engine, setUp, { step, first, end });
  const quietShares = model.sources.map(quietShare);
  if (ports) {
    sources.push(ports.source);
    quietShares.push(0);
  }
  if (anywhere(team, signal?.aborted ?? false)) {
    throw new RunError("interrupted before the first step.");
  }

  // Only now, when the input has shown its last faults, is the folder touched.
  using _interrupts = context.deferInterrupts?.();
  using files = await OutputFiles.open(context, setUp, recording, history);
  using slices = await view?.monitor(stepper);
  using gauges = await echoes?.monitor(stepper, (readings) => files?.addEchoes(readings));
  const { precision } = engine.backend.description;
  const growth = new GrowthWatch(setUp, recording, history.activity, precision);
  const monitors = [
    finiteMonitor(diverged),
    growth.monitor(),
    activityMonitor(sources, quietShares, history.activity, team),
    rowMonitor(setUp, recording, history, files),
    ...history.oscillation ? [oscillationMonitor(system, history.oscillation)] : [],
    ...slices ? [slices] : [],
    ...gauges ? [gauges] : [],
    ...fileMonitors(setUp, files, watch, view),
    ...watch?.monitors ?? [],
    ports?.monitor(
      (samples) => files?.addPortSignals(samples),
      context.advance,
      () => watch?.isSettled() ?? true,
    ) ??
      progressMonitor(first, end, context.advance),
  ];
  const { reason, next } = await runTimeLoop(stepper, {
    first,
    end,
    sources,
    monitors,
    signal,
    team,
  });
  if (reason === "signal") {
    const mend = files ? " The same command with --resume goes on." : "";
    throw new RunError(`interrupted at t = ${time(next)}.${mend}`);
  }
  await growth.conclude({ n: next, state: () => stepper.readState() });
  watch?.finish();
  view?.sync();
  await files?.finish(next, watch?.pack());
  return next;
}
