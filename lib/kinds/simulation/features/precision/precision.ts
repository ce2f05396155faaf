/** Says where f32 is not enough for a run, on either backend. */
import {
  errorOfQ,
  indicatorNoise,
  LEAST_TOLERANCE,
  staticDrift,
} from "../../../../solver/single_precision.ts";
import { formatCount } from "../../../../solver/run_size.ts";
import type { Feature, Run, Watch } from "../../core/feature.ts";
import type { CoreCase } from "../../core/keys.ts";
import type { RunValues } from "../../core/results.ts";
import { percent } from "../../core/wording.ts";
import { middleFrequency } from "../indicator/moments.ts";
import type { ResonanceValues } from "../resonances/resonances.ts";

type Values = Partial<ResonanceValues> & { mean_frequency?: number | null };
/** Of other features. */
type Keys = { probes?: object; fields?: object; time?: { tolerance?: number } };

const MEND = "Use --precision f64.";
const NOTABLE = { drift: 1e-2, errorOfQ: 1e-2, shareOfIndicator: 0.25 };
/** A smaller indicator stands for errors that hardly show in the digits. */
const LEAST_INDICATOR = 1e-3;

function* tightTolerance({ model: { spec } }: Run): Generator<string> {
  const tolerance = (spec as Keys).time?.tolerance ?? Infinity;
  if (tolerance >= LEAST_TOLERANCE) return;
  yield `in f32, rounding moves S by about 1e-6, so the run may never reach a time.tolerance of ` +
    `${tolerance.toExponential()}, or only seem to. ${MEND}`;
}

function* drift({ model }: Run, { steps, step, mean_frequency }: RunValues & Values) {
  const { probes = {}, fields } = model.spec as Keys;
  if (Object.keys(probes).length === 0 && !fields) return;
  const share = staticDrift({ steps, phase: 2 * Math.PI * (mean_frequency ?? 0) * step });
  if (share < NOTABLE.drift) return;
  yield `after ${formatCount(steps)} steps in f32, probes and snapshots may hold a slow drift of ` +
    `${share < 1 ? `up to ${percent(share, 1)} of` : "more than"} the field. It hardly moves ` +
    `frequencies, Q or S. ${MEND}`;
}

function* noisyIndicator({ model, schedule }: Run, values: RunValues) {
  const indicator = values.mesh_error?.indicator ?? 0;
  if (indicator < LEAST_INDICATOR) return;
  const phase = 2 * Math.PI * middleFrequency(model) * schedule.step;
  const noise = indicatorNoise({ steps: values.steps, phase }, "port" in values);
  if (noise < NOTABLE.shareOfIndicator * indicator) return;
  yield `a period takes ${formatCount(2 * Math.PI / phase)} steps, so the rounding of f32 may ` +
    `count as the mesh's error. That widens the stated errors, and misleads "accuracy". ${MEND}`;
}

function* highQ({ model }: Run, { step, resonances = [] }: RunValues & Values) {
  const errors = resonances.map(({ q, frequency }) =>
    errorOfQ(q ?? 0, 2 * Math.PI * frequency * step)
  );
  const worst = Math.max(0, ...errors);
  if (worst < NOTABLE.errorOfQ) return;
  const frequency = model.read.plain(resonances[errors.indexOf(worst)].frequency, "frequency");
  yield `the resonance at ${model.show.frequency(frequency, 5)} loses so little in a step that ` +
    `f32 may put its Q off by ${percent(worst, 1)}. ${MEND}`;
}

function start(_: unknown, run: Run): Watch<Values> | undefined {
  if (run.engine.backend.description.precision !== "f32") return undefined;
  return {
    begin: () => Promise.resolve([...tightTolerance(run)]),
    conclude: (values) => [drift, noisyIndicator, highQ].flatMap((one) => [...one(run, values)]),
  };
}

export const precision = { start } satisfies Feature<CoreCase, unknown, Values>;
