/** Gives the time loop the sources and monitors of a run's features. */
import { RunError } from "../../../base/errors.ts";
import { anywhere, greatest } from "../../../base/team.ts";
import { teamOf } from "../../../fem/parts/whole.ts";
import type { SamplingStepper } from "../../../scheme/backend.ts";
import { activityMonitor } from "../../../solver/activity.ts";
import type { Moment, Monitor } from "../../../solver/monitor.ts";
import { checkpointMonitor, finiteMonitor, progressMonitor } from "../../../solver/monitors.ts";
import { runTimeLoop } from "../../../solver/time_loop.ts";
import type { RunContext } from "../../kind.ts";
import type { Run } from "../core/feature.ts";
import { unpackState } from "../store/packed_state.ts";

/** While a run outlasts the guess at its length, it is shown as this far along. */
const NEARLY_DONE = 0.8;

function progressOf({ model, schedule, first }: Run, report: RunContext["advance"]): Monitor {
  const { end, usualSteps } = schedule;
  if (model.time.usualEnd === undefined) return progressMonitor(first, end, report);
  const shareAt = (n: number) => Math.max(n / end, Math.min(n / usualSteps, NEARLY_DONE));
  return { observe: ({ first, steps }) => report(shareAt(first + steps)) };
}

/**
 * Steps from the run's start to its end, and returns the first step that was not made. `ofStart`
 * takes the warnings about the state at t = 0.
 */
export async function stepToEnd(context: RunContext, run: Run, ofStart: string[]): Promise<number> {
  const { engine, model, system, schedule: { step, end }, first, store, resumption } = run;
  const { signal } = context;
  const watches = [...run.watches.values()];
  const team = teamOf(system);
  const time = (n: number) => model.show.time(n * step, 4);

  using operator = await engine.backend.load(system);
  using stepper = await operator.stepper(step, run.local?.substeps);
  if (first > 0 && resumption?.state) {
    await stepper.writeState(unpackState(system.space, resumption.state));
  } else {
    ofStart.length = 0;
    for (const watch of watches) ofStart.push(...await watch.begin?.(stepper, operator) ?? []);
  }
  ofStart.forEach((warning) => context.warn(warning));
  const drives = watches.flatMap((watch) => watch.sources?.() ?? []);
  if (anywhere(team, signal?.aborted ?? false)) {
    throw new RunError("interrupted before the first step.");
  }

  // Only now, when the input has shown its last faults, is the folder touched.
  using _interrupts = context.deferInterrupts?.();
  using _files = await store.open(context);
  using samplers = new DisposableStack();
  const samplerOf: SamplingStepper["sampler"] = async (functionals) =>
    samplers.use(await stepper.sampler(functionals));
  const sources = drives.map(({ loads }) => loads);
  const diverged = (n: number) =>
    `the field stops being finite after t = ${time(n)}. Check the sources and the step.`;
  const monitors = [
    finiteMonitor((n) => new RunError(diverged(n))),
    activityMonitor(sources, drives.map(({ quietShare }) => quietShare), run.activity, team),
  ];
  for (const watch of watches) monitors.push(...await watch.monitors?.(samplerOf) ?? []);
  monitors.push(progressOf(run, context.advance));
  if (run.folder !== undefined) {
    const agreedClock = () => greatest(team, performance.now() / 1000);
    const save = async ({ n, state }: Moment) => await store.save(n, await state());
    monitors.push(checkpointMonitor(save, agreedClock));
  }

  const options = { first, end, sources, monitors, signal, team };
  const { reason, next } = await runTimeLoop(stepper, options);
  if (reason === "signal") {
    const mend = run.folder === undefined ? "" : " The same command with --resume goes on.";
    throw new RunError(`interrupted at t = ${time(next)}.${mend}`);
  }
  for (const watch of watches) await watch.finish?.({ n: next, state: () => stepper.readState() });
  await store.save(next);
  return next;
}
