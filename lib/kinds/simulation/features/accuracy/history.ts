/** The passes of a case, each judged by those before it. All is found from the stored values. */
import { sum } from "../../../../linalg/dense.ts";
import type { RunResult } from "../../../../results/record.ts";
import { matchModes, type PassValues, quantitiesOf, type Quantity } from "./quantities.ts";
import { barOf, distanceOf, LEAST_WITNESSES, limitOf, type Sample } from "./rule.ts";

export interface Bar extends Quantity {
  /** The mesh's share of the error. Where too few passes show it, it is at least the `range`. */
  ofMesh: number;
  /** What the passes so far suggest for that, however few. */
  guess: number;
  /** With the shares of the record and the step. */
  error: number;
  /** From the pass before. */
  change?: number;
  limit?: number[];
}

export interface Pass {
  /** From 1. */
  number: number;
  results: RunResult[];
  runs: PassValues[];
  cells: number;
  seconds: number;
  /** With the matched layer's, and averaged over the runs. It is 0 if the field never moved. */
  indicator: number;
  bars: Bar[];
  /** The largest of the bars and of the changes, as they are held against the accuracy. */
  error: number | null;
  change: number | null;
}

/** A frequency's error goes with the square of the field's, and Q's with the field's itself. */
const exponentOf = ({ kind }: Quantity) => kind === "q" ? 2 : 1;
export const heldError = (one: Quantity, error: number) => (error / one.scale) ** exponentOf(one);
export const allowedError = (one: Quantity, within: number) =>
  one.scale * within ** (1 / exponentOf(one));

const keyOf = ({ name, index }: Pick<Quantity, "name" | "index">) => `${name} ${index}`;

/** Gives what an earlier pass has found for a quantity of these runs. */
function samplesIn({ indicator, bars, runs: [then] }: Pass, [now]: PassValues[]) {
  const byKey = new Map(bars.map((bar) => [keyOf(bar), bar]));
  const modes = matchModes(now.resonances ?? [], then.resonances ?? []);
  return ({ kind, name, index }: Quantity): Sample[] =>
    (kind === "frequency" || kind === "q" ? modes[index] : [index])
      .flatMap((index) => byKey.get(keyOf({ name, index })) ?? [])
      .map(({ parts, ofRecord }) => ({ indicator, parts, noise: ofRecord }));
}

/** `found` is [earlier passes][samples]. */
function judge(one: Quantity, indicator: number, found: Sample[][]): Bar {
  const { parts, power, range, ofRecord, ofStep } = one;
  const last = { indicator, parts, noise: ofRecord };
  const { bar: ofMesh, guess } = barOf(found, last, power, range);
  const [before] = found.at(-1) ?? [];
  return {
    ...one,
    ofMesh,
    guess: found.length < LEAST_WITNESSES ? guess : ofMesh,
    error: ofMesh + ofRecord + ofStep,
    change: before && distanceOf(before.parts, parts),
    limit: one.kind === "far_field" ? undefined : limitOf(found, last, power),
  };
}

function largestHeld(bars: Bar[], key: "error" | "change"): number | null {
  const held = bars.flatMap((bar) => bar[key] === undefined ? [] : heldError(bar, bar[key]));
  return held.length > 0 ? held.reduce((a, b) => Math.max(a, b)) : null;
}

/** `results` may end with the run that gathers the last pass's files, which is no pass. */
export function passesOf(results: readonly RunResult[]): Pass[] {
  const passes: Pass[] = [];
  const ofPasses = results.filter(({ values }) => "pass" in values);
  for (const own of Map.groupBy(ofPasses, ({ values }) => values.pass).values()) {
    const runs = own.map(({ values }) => values as PassValues);
    const indicators = runs.map(({ mesh_error: found }) =>
      found ? found.indicator + found.layer : 0
    );
    const indicator = sum(indicators) / runs.length;
    const finders = passes.map((earlier) => samplesIn(earlier, runs));
    const bars = (indicator > 0 ? quantitiesOf(runs) : [])
      .map((one) => judge(one, indicator, finders.map((find) => find(one))));
    passes.push({
      number: runs[0].pass,
      results: own,
      runs,
      cells: runs[0].tetrahedra,
      seconds: sum(own.map(({ seconds }) => seconds.total + seconds.preparing)),
      indicator,
      bars,
      error: largestHeld(bars, "error"),
      change: largestHeld(bars, "change"),
    });
  }
  return passes;
}

/** A pass's runs as a reader is shown them: with its bars in place of their one-run ranges. */
export function withBars({ number, results, runs, bars, error }: Pass): RunResult[] {
  const places = Map.groupBy(bars, ({ kind, run, index }) => `${kind} ${run} ${index}`);
  // A report adds the record's share by itself.
  const relative = (some: Bar[], otherwise: number) =>
    some.length === 0
      ? otherwise
      : some.reduce((most, bar) => Math.max(most, (bar.ofMesh + bar.ofStep) / bar.scale), 0);
  const barAt = (kind: Bar["kind"], run: number) => (range: number, index: number) =>
    relative(places.get(`${kind} ${run} ${index}`) ?? [], range);
  const stationary = bars.filter(({ kind }) => kind === "frequency" || kind === "s");
  const gain = sum(stationary.map(({ ofMesh }) => ofMesh)) / sum(stationary.map((b) => b.range));
  return runs.map((values, run) => {
    const { mesh_error: found, resonances } = values;
    if (!found) return results[run];
    const ofPort = (range: number, port: number) =>
      relative(bars.filter(({ kind, run }) => kind === "impedance" && run === port), range);
    const mesh_error = {
      ...found,
      passes: number,
      bar: error,
      shift: found.shift * (gain || 1),
      ...found.s && { s: found.s.map(barAt("s", run)) },
      ...found.impedances && { impedances: found.impedances.map(ofPort) },
      ...found.far_field && { far_field: found.far_field.map(barAt("far_field", run)) },
    };
    const judged = resonances?.map((one, k) => {
      const { frequency = 1, q = 1 } = one.mesh_error ?? {};
      const own = { frequency: barAt("frequency", 0)(frequency, k), q: barAt("q", 0)(q, k) };
      return { ...one, mesh_error: own };
    });
    return { ...results[run], values: { ...values, mesh_error, resonances: judged ?? [] } };
  });
}
