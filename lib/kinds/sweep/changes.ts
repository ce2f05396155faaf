/** How far the probes' signals with each value of a sweep are from those with its last value. */
import { valueAt } from "../../case/settings.ts";
import type { SweepSpec } from "../../case/shared_schema.ts";
import type { CaseSource } from "../../case/source.ts";
import { lagrangeWeights } from "../../linalg/lagrange.ts";
import type { RunResult, Verdict } from "../../results/record.ts";
import { judge, type Observation } from "../../results/verdict.ts";
import type { RunOutcome } from "../kind.ts";

/** What a run keeps of its probes: for each, [times × 3] at the same times in every run. */
type Traces = number[][];

/** A norm needs no more, whatever the signal's frequency. */
const TIMES = 256;
const STENCIL = [0, 1, 2, 3];
const SUBJECTS = {
  change: "the probes' distance from those of the last value",
  change_ratio: "that distance over the one with the value before",
};

/** A change is between two values, and its ratio between two changes. */
const LEAST_VALUES = { change: 2, change_ratio: 3 };

/** Refuses an expectation that the sweep has too few values to test. */
export function checkEnoughValues(source: CaseSource, { expect = [], values }: SweepSpec): void {
  const i = expect.findIndex(({ of }) => values.length < LEAST_VALUES[of]);
  if (i < 0) return;
  const { of } = expect[i];
  const message = `"${of}" needs at least ${LEAST_VALUES[of]} values, found ${values.length}.`;
  throw source.refuse(["sweep", "expect", i], `${message} Add some, or remove this expectation.`);
}

/** Refuses a sweep whose variants have no signals to compare over one span of time. */
export function checkComparable(source: CaseSource, specs: readonly unknown[]): void {
  const describe = (spec: unknown) => {
    const probes = Object.keys(valueAt(spec, ["probes"]) ?? {});
    const end = valueAt(spec, ["time", "end"]);
    const hasSignals = probes.length > 0 && valueAt(spec, ["ports"]) === undefined;
    return hasSignals ? JSON.stringify([probes, end]) : undefined;
  };
  const kinds = new Set(specs.map(describe));
  if (kinds.size === 1 && !kinds.has(undefined)) return;
  const message = 'these compare signals. Every run needs the same "probes" and time.end, and no ' +
    '"ports". Make it so, or remove them.';
  throw source.refuse(["sweep", "expect"], message);
}

/** The cubic through the four samples around a position, which counts in samples. */
function interpolate(signal: Float64Array, position: number): number {
  const first = Math.max(0, Math.min(Math.floor(position) - 1, signal.length - STENCIL.length));
  return lagrangeWeights(STENCIL, position - first)
    .reduce((sum, weight, i) => sum + weight * signal[first + i], 0);
}

/** Adds the traces to a run's values. */
export function withTraces(outcome: RunOutcome): RunOutcome {
  const { t, ...named } = outcome.series?.probes ?? {};
  if (!t) return outcome;
  const columns = Object.values(named);
  const { step, steps } = outcome.values as { step: number; steps: number };
  const spacing = step * steps / TIMES / t[1];
  const traces: Traces = Array.from({ length: columns.length / 3 }, () => []);
  for (let i = 0; i < TIMES; i++) {
    columns.forEach((column, k) =>
      traces[Math.floor(k / 3)].push(interpolate(column, i * spacing))
    );
  }
  return { ...outcome, values: { ...outcome.values, traces } };
}

/** The largest relative distance of any probe, in the norm of its field over time. */
function distance(own?: Traces, reference?: Traces): number {
  if (!own || !reference) return NaN;
  return Math.max(...reference.map((trace, probe) => {
    const difference = Math.hypot(...trace.map((value, i) => own[probe][i] - value));
    return difference && difference / Math.hypot(...trace);
  }));
}

export function judgeChanges(
  { expect = [] }: SweepSpec,
  variants: readonly { label: string; runs: readonly RunResult[] }[],
): Verdict[] {
  const traces = variants.map(({ runs }) =>
    runs.findLast(({ values }) => values.traces)?.values.traces as Traces | undefined
  );
  const change = variants.slice(0, -1)
    .map(({ label }, i) => ({ where: label, value: distance(traces[i], traces.at(-1)) }));
  const ratios = change.slice(1)
    .map(({ where, value }, i): Observation => ({ where, value: value / change[i].value }));
  return expect.map((expectation) =>
    judge(
      { ...expectation, subject: SUBJECTS[expectation.of] },
      expectation.of === "change" ? change : ratios,
    )
  );
}
