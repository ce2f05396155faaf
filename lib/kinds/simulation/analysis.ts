/** What a finished run's signals show. */
import { formatQuantity } from "../../case/units.ts";
import { dispersiveCorrection } from "../../physics/media/dispersive_ringing.ts";
import type { Activity } from "../../solver/activity.ts";
import { resolvesLoss } from "./advice.ts";
import { describeRise } from "./growth_watch.ts";
import type { EchoWatch } from "./pml/echo_watch.ts";
import { analysesProbes, type Recording } from "./recording.ts";
import { findResonances } from "./resonances.ts";
import type { SetUp } from "./set_up.ts";

/** Names each source that never gave a load, and tells the step's fault from the source's own. */
function* idleSources({ model, schedule }: SetUp, { peaks, sampled }: Activity): Generator<string> {
  const step = formatQuantity(schedule.step, "time", model.scales.si);
  for (const [i, { pulse }] of model.sources.entries()) {
    // The checks before the run have named a plane wave that comes too late or is too short.
    if (peaks[i] > 0 || model.sources[i].kind === "plane_wave") continue;
    const idle = `sources[${i}] has no effect`;
    if (sampled[i]) {
      yield `${idle}: it is zero, or it lies along a conducting wall.`;
    } else if (pulse) {
      yield `${idle}: the time step of ${step} skips its pulse. Check the units of the pulse and ` +
        "of the mesh.";
    } else {
      yield `${idle}: every time step finds no current. If it flows for less than the step of ` +
        `${step}, the step skips it: check the units, or give a shorter time.step.`;
    }
  }
}

export function analyse(
  setUp: SetUp,
  recording: Recording,
  activity: Activity,
  echoes?: EchoWatch,
) {
  const { model, schedule: { step, steps } } = setUp;
  const { band, measures, scales } = model;
  const { quietFrom } = activity;
  const signals = analysesProbes(model) ? recording.probeColumns() : [];
  const free = signals.slice(1).map((signal) => signal.subarray(quietFrom));
  const { resonances: found = [], warnings = [] } = band
    ? findResonances(free, step, band, {
      si: scales.si,
      isLossResolved: resolvesLoss(model),
      mayGrow: model.pml !== undefined,
      correct: dispersiveCorrection(model.domain),
      time: scales.time,
    })
    : {};
  const { resonances, warnings: ofLayer = [] } = echoes?.review(found, quietFrom) ??
    { resonances: found };
  const [times, energies] = recording.energy.columns;
  const freeEnergies = energies.filter((_, row) => times[row] > quietFrom * step);
  return {
    sources_end: quietFrom < steps ? quietFrom * step : null,
    resonances,
    measured: measures.map((measure) => measure({ resonances, signals, freeEnergies })),
    warnings: [
      ...idleSources(setUp, activity),
      ...warnings,
      ...ofLayer,
      ...describeRise(model, times, energies, quietFrom * step),
    ],
  };
}
