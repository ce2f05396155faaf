/** The shapes of resonances that a run has found. Their frequencies come too late for that run. */
import type { Phasor } from "../../../fem/phasor.ts";
import { noActivity } from "../../../solver/activity.ts";
import type { Monitor } from "../../../solver/monitor.ts";
import { accumulatorMonitor } from "../../../solver/phasors/field_sums.ts";
import { MAIN_LOBE, RingingFit } from "../../../solver/phasors/ringing_fit.ts";
import type { RunContext } from "../../kind.ts";
import { Recording } from "../recording.ts";
import type { Resonance } from "../resonances.ts";
import type { SetUp } from "../set_up.ts";
import { stepToEnd } from "../stepping.ts";
import { cyclesPerStep, freeStretch, watching } from "./transforms.ts";

/** The window is no longer than so many periods of the lowest wanted resonance, if that parts them. */
const AMPLE_PERIODS = 20;
/** So many of the nearest resonances are fitted along with a wanted one. The window stops the rest. */
const NEIGHBOURS = 12;

/**
 * The complex E of each wanted resonance at the time `sourcesEnd`, in the case's units. It steps
 * again from t = 0 without writing a file, at most as far as the run did.
 */
export async function resonanceShapes(
  context: RunContext,
  setUp: SetUp,
  found: { resonances: readonly Resonance[]; sourcesEnd: number },
  wanted: readonly Resonance[],
): Promise<Phasor[]> {
  const { model, system, schedule } = setUp;
  const toneOf = ({ frequency, q }: Resonance) => ({
    frequency: cyclesPerStep(setUp, frequency),
    decay: Math.PI * frequency / (q ?? Infinity) * schedule.step,
  });
  const neighboursOf = (one: Resonance) => {
    const gap = (other: Resonance) => Math.abs(other.frequency - one.frequency);
    return found.resonances.filter((other) => other !== one).sort((a, b) => gap(a) - gap(b)).slice(
      0,
      NEIGHBOURS,
    );
  };
  const enough = Math.max(...wanted.map((one) => {
    const gap = Math.abs((neighboursOf(one)[0]?.frequency ?? Infinity) - one.frequency);
    return Math.max(AMPLE_PERIODS / one.frequency, MAIN_LOBE / gap);
  }));
  const first = Math.round(found.sourcesEnd / schedule.step);
  const end = Math.min(schedule.end, first + Math.ceil(enough / schedule.step));
  const { stride } = freeStretch(setUp, Math.max(...found.resonances.map((one) => one.frequency)));
  const targets = wanted.map((one) => ({
    tone: toneOf(one),
    others: neighboursOf(one).map(toneOf),
  }));
  const fit = new RingingFit(watching(system.space), { first, end, stride }, targets);
  const stop: Monitor = { nextVisit: (n) => Math.max(n, end), visit: () => "stop" };
  const quietly = { ...context, folder: undefined, warn() {}, advance() {} };
  await stepToEnd(
    quietly,
    { ...setUp, resumption: undefined },
    new Recording(model, schedule, true),
    { activity: noActivity(), warnings: [] },
    undefined,
    {
      monitors: [accumulatorMonitor(fit), stop],
      isSettled: () => true,
      finish() {},
      pack: () => new Uint8Array(0),
    },
  );
  return wanted.map((_, k) => fit.phasor(k));
}
