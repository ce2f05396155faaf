/** The numbers that a simulation's expectations are about. */
import type { SimulationCase } from "./schema.ts";
import type { KeyPath } from "../../case/source.ts";
import { didYouMean, matchIgnoringCase, quoteAll } from "../../base/suggest.ts";
import { formatQuantity } from "../../case/units.ts";
import { isAboutPhasors } from "./phasors/schema.ts";
import { isAboutS } from "./ports/schema.ts";
import type { CaseReader } from "./reading.ts";
import type { Resonance } from "./resonances.ts";

export type Expectation = SimulationCase["expect"][number];

/** What a finished run offers to be measured. */
export interface Outcome {
  resonances: readonly Resonance[];
  /** The columns of `probes.csv`, t first. */
  signals: readonly Float64Array[];
  /** The energies after the sources have ended. */
  freeEnergies: Float64Array;
}

/** A value is null where the run has none to give, which fails. */
export type Measured = { where: string; value: number | null };
export type Measure = (outcome: Outcome) => Measured[];

const finite = (value = NaN) => Number.isFinite(value) ? value : null;

function nearest<T>(items: readonly T[], distance: (item: T) => number): T | undefined {
  return items.toSorted((a, b) => Math.abs(distance(a)) - Math.abs(distance(b)))[0];
}

/** A Q beyond what the record resolves is at least that bound. An unresolved loss gives no Q. */
function leastQ({ q, resolvable_q }: Resonance): number {
  return resolvable_q === null ? NaN : q ?? resolvable_q;
}

/** Each frequency against its nearest resonance, then every other resonance against its nearest. */
function resonanceMeasure(of: "frequency" | "q", targets: number[], si: boolean): Measure {
  const shown = (frequency: number) => formatQuantity(frequency, "frequency", si, 5);
  return ({ resonances }) => {
    const matches = targets.map((f) => nearest(resonances, ({ frequency }) => frequency - f));
    const listed = matches.map((match, i) => {
      const value = match && (of === "q" ? leastQ(match) : match.frequency / targets[i]);
      return { where: shown(targets[i]), value: finite(value) };
    });
    if (of === "q") return listed;
    const others = resonances.filter((found) => !matches.includes(found)).map(({ frequency }) => ({
      where: `the further resonance ${shown(frequency)}`,
      value: frequency / nearest(targets, (f) => frequency - f)!,
    }));
    return [...listed, ...others];
  };
}

const energyDrift: Measure = ({ freeEnergies }) => {
  const sorted = freeEnergies.toSorted();
  const most = sorted[sorted.length - 1];
  const value = sorted.length > 1 ? finite((most - sorted[0]) / most) : null;
  return [{ where: "the times after the sources end", value }];
};

/** Finds the value of the largest magnitude, with its sign. */
async function peakFinder(
  read: CaseReader,
  path: KeyPath,
  { column, during }: NonNullable<Expectation["signal"]>,
  columns: string[],
): Promise<(outcome: Outcome) => number> {
  const name = matchIgnoringCase(column, columns);
  if (name === undefined) {
    const known = columns.length > 0 ? `The columns are ${quoteAll(columns)}.` : "Add a probe.";
    const message = `there is no column "${column}".${didYouMean(column, columns)} ${known}`;
    throw read.source.refuse([...path, "column"], message);
  }
  const [from, to] = during ? await read.range([...path, "during"], during, "time") : [0, Infinity];
  return ({ signals: [times, ...values] }) =>
    values[columns.indexOf(name)].filter((_, n) => from <= times[n] && times[n] <= to)
      .reduce((peak, value) => Math.abs(peak) >= Math.abs(value) ? peak : value, NaN);
}

export async function readMeasures(
  spec: SimulationCase,
  read: CaseReader,
  columns: string[],
): Promise<Measure[]> {
  const measures: Measure[] = [];
  for (const [i, { of, near = [], signal, relative_to }] of spec.expect.entries()) {
    const path = ["expect", i];
    if (isAboutPhasors(of)) continue;
    if (isAboutS(of)) {
      throw read.source.refuse([...path, "of"], `"${of}" needs the case's key "ports". Add it.`);
    } else if (of === "energy_drift") {
      measures.push(energyDrift);
    } else if (of === "frequency" || of === "q") {
      if (!spec.resonances) {
        throw read.source.refuse(
          [...path, "of"],
          `"${of}" needs the case's key "resonances". Add it.`,
        );
      }
      const targets = [];
      for (const [k, f] of near.entries()) {
        targets.push(await read.positive([...path, "near", k], f, "frequency"));
      }
      measures.push(resonanceMeasure(of, targets, read.scales.si));
    } else {
      const peak = await peakFinder(read, [...path, "signal"], signal!, columns);
      const unit = relative_to &&
        await peakFinder(read, [...path, "relative_to"], relative_to, columns);
      const where = signal!.during ? `t = ${signal!.during.join(" to ")}` : "any time";
      measures.push((outcome) => {
        const value = peak(outcome) / (unit?.(outcome) ?? 1);
        return [{ where, value: finite(of === "peak" ? value : Math.abs(value)) }];
      });
    }
  }
  return measures;
}
