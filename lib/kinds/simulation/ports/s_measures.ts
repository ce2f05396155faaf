/** The numbers that an expectation can ask of S. They are read with the case, and found at its end. */
import { InputError } from "../../../base/errors.ts";
import { loadMath, parseExpression } from "../../../case/expression.ts";
import { at, type KeyPath } from "../../../case/source.ts";
import { formatQuantity } from "../../../case/units.ts";
import { type Complex, complex, magnitude, subtract } from "../../../linalg/complex.ts";
import { asymmetry, powerRange, type Scattering } from "../../../physics/ports/scattering.ts";
import type { Observation } from "../../../results/verdict.ts";
import { findExtrema } from "../../../signal/extrema.ts";
import { isAboutPhasors } from "../phasors/schema.ts";
import type { CaseReader } from "../reading.ts";
import type { SimulationCase } from "../schema.ts";
import { isAboutS, S_MEASURE_KEYS, type SMeasureName } from "./schema.ts";

type Expectation = SimulationCase["expect"][number];

/** What an expectation's units and formula come to. It is stored with the results. */
export type SMeasure = {
  /** The indices of the first and the last frequency that it is about. */
  first: number;
  last: number;
  /** [2 × those frequencies] The formula's real and imaginary parts. */
  expected: number[];
  near: number[];
};

/** S at every frequency. */
export interface Sweep {
  frequencies: readonly number[];
  matrices: readonly Scattering[];
  /** In the case's units, with an impedance for each frequency. */
  ports: readonly { cut_off: number; impedances: readonly number[] }[];
  si: boolean;
}

/** Frequencies this close are the same. */
const SAME = 1e-9;

/** As "S21", or "S12,3" where the digits alone would be ambiguous. */
export function entryName(to: number, from: number): string {
  return `S${to}${to > 9 || from > 9 ? "," : ""}${from}`;
}

function checkEntry({ ports = [] }: SimulationCase, { of, s, port }: Expectation): void {
  const beyond = (s ?? [port ?? 0]).find((number) => number > ports.length);
  if (beyond) {
    throw new InputError(`there is no port ${beyond}. They are numbered 1 to ${ports.length}.`);
  }
  if (s && !ports[s[1] - 1].excite) {
    throw new InputError(`${entryName(...s)} needs a run of port ${s[1]}. Remove its "excite".`);
  }
  if (of === "asymmetry" && ports.filter(({ excite }) => excite).length < 2) {
    throw new InputError('"asymmetry" needs two driven ports. Drive another, or remove it.');
  }
}

/** The indices of the first and the last of `all` frequencies that an expectation is about. */
export async function readSpan(
  read: CaseReader,
  path: KeyPath,
  at: Expectation["at"],
  all: number[],
) {
  if (at === undefined) return { first: 0, last: all.length - 1 };
  const single = Array.isArray(at) ? 0 : await read.positive(path, at, "frequency");
  const [low, high] = Array.isArray(at)
    ? await read.range(path, at, "frequency")
    : [single, single];
  const isInside = (frequency: number) =>
    low * (1 - SAME) <= frequency && frequency <= high * (1 + SAME);
  if (all.some(isInside)) {
    return { first: all.findIndex(isInside), last: all.findLastIndex(isInside) };
  }
  const nearest = all.reduce((a, b) => Math.abs(a - low) <= Math.abs(b - low) ? a : b);
  throw read.source.refuse(
    path,
    `none of the case's "frequencies" lies here. The nearest is ` +
      `${formatQuantity(nearest, "frequency", read.scales.si, 10)}.`,
  );
}

/** The checked tree holds only arithmetic and known functions, so mathjs may evaluate it. */
async function evaluateFormula(formula: string | number, frequencies: number[]): Promise<number[]> {
  const math = await loadMath();
  const { tree } = await parseExpression(formula, { variables: { f: 1, i: 1 } });
  const compiled = tree.compile();
  return frequencies.flatMap((f) => {
    let value = complex(NaN);
    try {
      value = math.complex(compiled.evaluate({ f, i: math.i }));
    } catch {
      // A function that takes no complex argument leaves no value.
    }
    if (Number.isFinite(magnitude(value))) return [value.re, value.im];
    throw new InputError(`the formula has no finite value at f = ${f}. Check its functions.`);
  });
}

export async function readSMeasures(
  spec: SimulationCase,
  read: CaseReader,
  frequencies: number[],
): Promise<SMeasure[]> {
  const measures = [];
  for (const [i, expectation] of spec.expect.entries()) {
    const { of, s, equals, near: targets = [] } = expectation;
    const path = ["expect", i];
    if (isAboutPhasors(of)) continue;
    if (!isAboutS(of)) {
      const message = `"${of}" is about a single run, and each port has its own. With ports, ` +
        `test one of "${Object.keys(S_MEASURE_KEYS).join('", "')}".`;
      throw read.source.refuse([...path, "of"], message);
    }
    await at(read.source, [...path, s ? "s" : "of"], () => checkEntry(spec, expectation));
    const { first, last } = await readSpan(read, [...path, "at"], expectation.at, frequencies);
    const expected = equals === undefined ? [] : await at(
      read.source,
      [...path, "equals"],
      () => evaluateFormula(equals, frequencies.slice(first, last + 1)),
    );
    const near = [];
    for (const [k, target] of targets.entries()) {
      near.push(await read.positive([...path, "near", k], target, "frequency"));
    }
    measures.push({ first, last, expected, near });
  }
  return measures;
}

export function entryOf({ driven, entries }: Scattering, to: number, from: number): Complex {
  return entries[to - 1][driven.indexOf(from - 1)];
}

/** An exact zero is given a finite level, which JSON and a figure can hold. */
export function decibels(value: Complex): number {
  return 20 * Math.log10(Math.max(magnitude(value), Number.EPSILON));
}

export function sSubject({ of, s, port }: Expectation): string {
  const entry = s && entryName(...s);
  const subjects: Record<SMeasureName, string> = {
    s_error: `the distance of ${entry} from its formula`,
    s_magnitude: `|${entry}|`,
    s_db: `|${entry}| in dB`,
    s_minimum: `the frequency of a minimum of |${entry}| over the expected one`,
    s_maximum: `the frequency of a maximum of |${entry}| over the expected one`,
    asymmetry: "|Sij − Sji|",
    non_unitarity: "the norm of SᴴS − 1",
    power_gain: "the largest power out over the power in",
    impedance: `the impedance of port ${port}`,
    cut_off: `the cut-off of port ${port}`,
  };
  return subjects[of as SMeasureName];
}

/** A value at every frequency is given by its least and its largest. */
export function measureS(expectation: Expectation, measure: SMeasure, sweep: Sweep): Observation[] {
  const { first, last, expected, near } = measure;
  const of = expectation.of as SMeasureName;
  const shown = (frequency: number) => formatQuantity(frequency, "frequency", sweep.si, 5);
  const entry = (matrix: Scattering) => entryOf(matrix, ...expectation.s!);
  if (of === "s_minimum" || of === "s_maximum") {
    const kind = of === "s_minimum" ? "minimum" : "maximum";
    const found = findExtrema(sweep.frequencies, sweep.matrices.map(entry), kind);
    return near.map((target) => {
      const [nearest] = found.toSorted((a, b) => Math.abs(a - target) - Math.abs(b - target));
      return { where: shown(target), value: nearest / target };
    });
  }
  const port = sweep.ports[expectation.port! - 1];
  if (of === "cut_off") return [{ where: "its mode", value: port.cut_off }];
  const valueOf = {
    impedance: (_: Scattering, k: number) => port.impedances[first + k],
    s_error: (matrix: Scattering, k: number) =>
      magnitude(subtract(entry(matrix), complex(expected[2 * k], expected[2 * k + 1]))),
    s_magnitude: (matrix: Scattering) => magnitude(entry(matrix)),
    s_db: (matrix: Scattering) => decibels(entry(matrix)),
    asymmetry,
    non_unitarity: (matrix: Scattering) =>
      Math.max(...powerRange(matrix).map((power) => Math.abs(power - 1))),
    power_gain: (matrix: Scattering) => powerRange(matrix)[1],
  }[of];
  const all = sweep.matrices.slice(first, last + 1).map((matrix, k) => {
    return { where: shown(sweep.frequencies[first + k]), value: valueOf(matrix, k) };
  });
  const broken = all.find(({ value }) => !Number.isFinite(value));
  if (broken) return [broken];
  const sorted = all.sort((a, b) => a.value - b.value);
  return [...new Set([sorted[0], sorted[sorted.length - 1]])];
}
