/** The time loop of a simulation. */
import { formatQuantity } from "../../case/units.ts";
import { RunError } from "../../base/errors.ts";
import { pointFunctional } from "../../fem/evaluate.ts";
import type { System } from "../../fem/system.ts";
import type { RunContext } from "../kind.ts";
import { packState, unpackState } from "./checkpoint.ts";
import { startFromInitialField } from "./initial.ts";
import { Loads } from "./loads.ts";
import type { Model } from "./model.ts";
import { Pacing } from "./pacing.ts";
import { Recorder } from "./recorder.ts";
import { encodeSnapshot } from "./snapshots.ts";
import type { Start } from "./start.ts";

const AXES = [[1, 0, 0], [0, 1, 0], [0, 0, 1]] as const;

/** Steps to the end. A probe is read before a step, so one step past the end gives the last row. */
export async function march(
  context: RunContext,
  model: Model,
  system: System,
  start: Start,
): Promise<void> {
  const { engine, advance } = context;
  const { schedule, progress, resumed } = start;
  const { scales, fields } = model;
  const step = schedule.step / scales.time;
  const count = schedule.steps + 1;
  const resumedAt = progress.next;
  const time = () => formatQuantity(progress.next * schedule.step, "time", scales.si);
  const diverged = () =>
    new RunError(
      `the field stops being finite after t = ${time()}. Check the sources and the step.`,
    );

  using operator = await engine.backend.load(system);
  using stepper = await operator.stepper(step);
  if (resumed && resumedAt > 0) await stepper.writeState(unpackState(system.space, resumed.state));
  else await startFromInitialField(engine, system, stepper, model);
  const probes = model.probes.flatMap((at) =>
    AXES.map((axis) => pointFunctional(system, at, axis))
  );
  const loads = new Loads(engine, system, model, { step, count }, progress.activity);
  const driveFrom = async (n: number) => {
    const vectors = loads.vectorsFrom(n);
    await stepper.setDrive({ loads: vectors.loads, references: [], probes });
    return vectors.until;
  };
  let drivenUntil = await driveFrom(resumedAt);

  // Only now, when the input has shown its last faults, is the folder touched.
  using pacing = new Pacing();
  using recorder = await Recorder.open(context, model, start);
  const finiteState = async () => {
    const state = await stepper.readState();
    if (!state.u.every(Number.isFinite) || !state.v.every(Number.isFinite)) throw diverged();
    return state;
  };
  const save = async () => recorder.saveCheckpoint(packState(system.space, await finiteState()));
  let snapshot = schedule.snapshots.filter((n) => n < resumedAt).length;
  while (progress.next < count) {
    const first = progress.next;
    if (pacing.interrupted) {
      await save();
      throw new RunError(`interrupted at t = ${time()}. The same command with --resume goes on.`);
    }
    await pacing.checkpointIfDue(save);
    if (first === drivenUntil) drivenUntil = await driveFrom(first);
    if (fields && first === schedule.snapshots[snapshot]) {
      const { u } = await finiteState();
      await recorder.addSnapshot(
        snapshot++,
        encodeSnapshot(system, u, fields.order, scales.length),
      );
    }
    const stop = Math.min(count, drivenUntil, schedule.snapshots[snapshot] ?? count);
    const steps = Math.min(pacing.batchSteps, stop - first);
    const energySteps = Array.from({ length: steps }, (_, k) => k)
      .filter((k) => schedule.hasEnergy(first + k));
    const loadAmplitudes = loads.amplitudes(first, steps);
    const batch = { steps, loadAmplitudes, referenceAmplitudes: new Float64Array(0), energySteps };
    const seen = await pacing.batch(steps, () => stepper.advance(batch));
    if (!seen.probes.every(Number.isFinite) || !seen.energies.every(Number.isFinite)) {
      throw diverged();
    }
    recorder.addRows(steps, energySteps, seen);
    advance((progress.next - resumedAt) / (count - resumedAt));
  }
  await recorder.finish();
}
