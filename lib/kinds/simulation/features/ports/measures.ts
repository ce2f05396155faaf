/** The numbers that an expectation can ask of S. They are read with the case, and found at its end. */
import { z } from "zod";
import { InputError } from "../../../../base/errors.ts";
import { loadMath, parseExpression } from "../../../../case/expression.ts";
import { at, type KeyPath } from "../../../../case/source.ts";
import { type Complex, complex, magnitude, subtract } from "../../../../linalg/complex.ts";
import { asymmetry, powerRange } from "../../../../physics/ports/scattering.ts";
import { findExtrema } from "../../../../signal/extrema.ts";
import type { Measure } from "../../core/feature.ts";
import { type CoreCase, type Keyed, quantity } from "../../core/keys.ts";
import { expectedFrequencies, frequencySpan, nearest, readSpan } from "../../core/measures.ts";
import type { Reader } from "../../core/reader.ts";
import { measured, type Outcome } from "../../core/results.ts";
import { groupDelays, inputImpedances, inputResonances, standingWaveRatios } from "./circuit.ts";
import {
  decibels,
  entryName,
  entryOf,
  type Network,
  networkOf,
  type NetworkResult,
  type PortsCase,
  type PortsValues,
  type SMeasure,
} from "./network.ts";

export const portNumber = z.int().min(1).describe("The port's number.");
const s = z.tuple([z.int().min(1), z.int().min(1)]).describe("The entry of S, as `[to, from]`.");
const equals = quantity.describe("A complex formula of `i` or `j`, and the frequency `f` (Hz).");
const near = expectedFrequencies;

/** Each measure has those of these keys that it needs. */
type Given =
  & Keyed<{ s: typeof s; port: typeof portNumber; equals: typeof equals; near: typeof near }>
  & {
    of: string;
    at?: z.infer<typeof frequencySpan>;
  };
type OfS = Measure<Given, Network, unknown, SMeasure>;

function checkEntry({ ports }: PortsCase, { of, s, port }: Partial<Given>): void {
  const beyond = (s ?? [port ?? 0]).find((number) => number > ports.length);
  if (beyond) {
    throw new InputError(`there is no port ${beyond}. They are numbered 1 to ${ports.length}.`);
  }
  if (s && !ports[s[1] - 1].excite) {
    throw new InputError(`${entryName(...s)} needs a run of port ${s[1]}. Remove its "excite".`);
  }
  if (port && of! in OF_INPUT && !ports[port - 1].excite) {
    throw new InputError(`"${of}" needs a run of port ${port}. Remove its "excite".`);
  }
  if (of === "asymmetry" && ports.filter(({ excite }) => excite).length < 2) {
    throw new InputError('"asymmetry" needs two driven ports. Drive another, or remove it.');
  }
}

/** The checked tree holds only arithmetic and known functions, so mathjs may evaluate it. */
async function evaluateFormula(formula: string | number, frequencies: number[]): Promise<number[]> {
  const math = await loadMath();
  const { tree } = await parseExpression(formula, { variables: { f: 1, i: 1, j: 1 } });
  const compiled = tree.compile();
  return frequencies.flatMap((f) => {
    let value = complex(NaN);
    try {
      value = math.complex(compiled.evaluate({ f, i: math.i, j: math.i }));
    } catch {
      // A function that takes no complex argument leaves no value.
    }
    if (Number.isFinite(magnitude(value))) return [value.re, value.im];
    throw new InputError(`the formula has no finite value at f = ${f}. Check its functions.`);
  });
}

/** S needs all runs, so a run stores only what the expectation comes to, in the case's units. */
async function readEarly(given: Partial<Given>, path: KeyPath, spec: PortsCase, reader: Reader) {
  const { source, read, write } = reader;
  const { s, equals, near = [] } = given;
  await at(source, [...path, s ? "s" : "of"], () => checkEntry(spec, given));
  const all = await read.frequencies(["frequencies"], spec.frequencies!);
  const { first, last } = await readSpan(reader, [...path, "at"], given.at, all);
  const frequencies = all.slice(first, last + 1).map(write.frequency);
  const expected = equals === undefined
    ? []
    : await at(source, [...path, "equals"], () => evaluateFormula(equals, frequencies));
  const targets = await read.frequencyList([...path, "near"], near);
  return () => ({ first, last, expected, near: targets.map(write.frequency) });
}

type OfPorts = Outcome<CoreCase, PortsValues>;

/** The expectation's formula, by the index of a frequency. */
type Formula = (k: number) => Complex;

/** A value at every frequency, which is given by its least and its largest. */
function overBand(
  needs: z.ZodRawShape,
  subject: OfS["subject"],
  valuesOf: (network: NetworkResult, given: Given, formula: Formula) => number[],
): OfS {
  function observe(given: Given, [{ first, last, expected }]: SMeasure[], { runs, show }: OfPorts) {
    const network = networkOf(runs);
    const formula = (k: number) =>
      complex(expected[2 * (k - first)], expected[2 * (k - first) + 1]);
    const all = valuesOf(network, given, formula)
      .map((value, k) => ({ where: show.frequency(network.frequencies[k], 5), value }))
      .slice(first, last + 1);
    const broken = all.find(({ value }) => !Number.isFinite(value));
    if (broken) return [broken];
    const sorted = all.sort((a, b) => a.value - b.value);
    return [...new Set([sorted[0], sorted[sorted.length - 1]])];
  }
  return { needs, allows: { at: frequencySpan }, subject, readEarly, observe };
}

function extremum(kind: "minimum" | "maximum"): OfS {
  return {
    needs: { s, near },
    subject: ({ s }) => `the frequency of a ${kind} of |${entryName(...s)}| over the expected one`,
    readEarly,
    observe({ s }, [{ near }], { runs, show }: OfPorts) {
      const { frequencies, matrices } = networkOf(runs);
      const found = findExtrema(frequencies, matrices.map((matrix) => entryOf(matrix, s)), kind);
      return near.map((target) =>
        measured(show.frequency(target, 5), nearest(found, (f) => f - target)! / target)
      );
    },
  };
}

/** A real value, or with `equals` its ratio to that formula. */
function plainOrRatio(
  needs: z.ZodRawShape,
  subject: OfS["subject"],
  valuesOf: (network: NetworkResult, given: Given) => number[],
): OfS {
  const measure = overBand(
    needs,
    (given) => subject(given) + (given.equals === undefined ? "" : " over its formula"),
    (network, given, formula) =>
      valuesOf(network, given).map((x, k) => given.equals === undefined ? x : x / formula(k).re),
  );
  return { ...measure, allows: { ...measure.allows, equals } };
}

/** `valueOf` takes the frequency and the resistance at which the input's reactance is zero. */
function atResonance(
  subject: OfS["subject"],
  valueOf: (found: { frequency: number; resistance: number }, target: number) => number,
): OfS {
  return {
    needs: { port: portNumber, near },
    subject,
    readEarly,
    observe({ port }, [{ near }], { runs, show }: OfPorts) {
      const all = inputResonances(networkOf(runs), port);
      return near.map((target) => {
        const found = nearest(all, ({ frequency }) => frequency - target);
        return measured(show.frequency(target, 5), found && valueOf(found, target));
      });
    },
  };
}

/** These need a run of their port. */
const OF_INPUT = {
  input_impedance_error: overBand(
    { port: portNumber, equals },
    ({ port }) => `the relative distance of port ${port}'s input impedance from its formula`,
    (network, { port }, formula) =>
      inputImpedances(network, port)
        .map((z, k) => magnitude(subtract(z, formula(k))) / magnitude(formula(k))),
  ),
  input_resonance: atResonance(
    ({ port }) => `the frequency at which port ${port} has no reactance, over the expected one`,
    ({ frequency }, target) => frequency / target,
  ),
  resonant_resistance: atResonance(
    ({ port }) => `the input resistance of port ${port} where it has no reactance`,
    ({ resistance }) => resistance,
  ),
  vswr: plainOrRatio(
    { port: portNumber },
    ({ port }) => `the VSWR of port ${port}`,
    (network, { port }) => standingWaveRatios(network, port),
  ),
};

export const measuresOfS = {
  s_error: overBand(
    { s, equals },
    ({ s }) => `the distance of ${entryName(...s)} from its formula`,
    ({ matrices }, { s }, formula) =>
      matrices.map((matrix, k) => magnitude(subtract(entryOf(matrix, s), formula(k)))),
  ),
  s_magnitude: overBand(
    { s },
    ({ s }) => `|${entryName(...s)}|`,
    ({ matrices }, { s }) => matrices.map((matrix) => magnitude(entryOf(matrix, s))),
  ),
  s_db: overBand(
    { s },
    ({ s }) => `|${entryName(...s)}| in dB`,
    ({ matrices }, { s }) => matrices.map((matrix) => decibels(entryOf(matrix, s))),
  ),
  s_minimum: extremum("minimum"),
  s_maximum: extremum("maximum"),
  asymmetry: overBand({}, () => "|Sij − Sji|", ({ matrices }) => matrices.map(asymmetry)),
  non_unitarity: overBand(
    {},
    () => "the norm of SᴴS − 1",
    ({ matrices }) =>
      matrices.map(powerRange).map(([least, most]) => Math.max(1 - least, most - 1)),
  ),
  power_gain: overBand(
    {},
    () => "the largest power out over the power in",
    ({ matrices }) => matrices.map((matrix) => powerRange(matrix)[1]),
  ),
  ...OF_INPUT,
  group_delay: plainOrRatio(
    { s },
    ({ s }) => `the group delay of ${entryName(...s)}`,
    (network, { s }) => groupDelays(network, s),
  ),
  impedance: overBand(
    { port: portNumber },
    ({ port }) => `the impedance of port ${port}`,
    ({ ports }, { port }) => ports[port - 1].impedances,
  ),
  cut_off: {
    needs: { port: portNumber },
    subject: ({ port }) => `the cut-off of port ${port}`,
    readEarly,
    observe: (
      { port },
      _,
      { runs }: OfPorts,
    ) => [measured("its mode", networkOf(runs).ports[port - 1].cut_off)],
  } satisfies OfS,
};
