/** What S comes to, in words that fit the device: a match, a band, a notch or a split. */
import { listed } from "../../../../base/display.ts";
import { divide, magnitude, phase } from "../../../../linalg/complex.ts";
import { sum } from "../../../../linalg/dense.ts";
import { nearest } from "../../core/measures.ts";
import { showError, showFixed, showSupported } from "../../core/wording.ts";
import { inputImpedances, standingWaveRatios } from "./circuit.ts";
import { errorsOfS, shiftAt, showImpedance, showScattering, showShift } from "./digits.ts";
import {
  decibels,
  entriesOf,
  type Entry,
  largestOf,
  meshErrorsOfS,
  networkOf,
  type NetworkResult,
  type OfPorts,
} from "./network.ts";

const MOST_NAMED = { bands: 3, columns: 4 };
/** Levels of S, and differences between them, in decibels. */
const MATCHED = -10;
const HALF_POWER = 3;
const BLOCKED = -20;
const DEEP = 10;
const UNEVEN = 6;
/** No output of an even split gets so much. */
const WHOLE = -1.5;

/** An entry with its levels, and the indices of their extremes. */
type Curve = Entry & { levels: number[]; lowest: number; highest: number };

const placeOfLeast = (values: number[]) => nearest([...values.keys()], (k) => values[k])!;

function curveOf(entry: Entry): Curve {
  const levels = entry.values.map(decibels);
  const lowest = placeOfLeast(entry.values.map(magnitude));
  return { ...entry, levels, lowest, highest: levels.indexOf(largestOf(levels)) };
}

/** The first and the last index of each run of values that pass a test. */
function runsWhere(values: number[], holds: (value: number) => boolean): number[][] {
  const firsts = [...values.keys()].filter((k) => holds(values[k]) && !holds(values[k - 1]));
  const lasts = [...values.keys()].filter((k) => holds(values[k]) && !holds(values[k + 1]));
  return firsts.map((first, i) => [first, lasts[i]]);
}

/** Figures with the digits that their errors leave. Frequencies are given by their indices. */
class Words {
  readonly network: NetworkResult;
  readonly errors: number[];

  constructor(readonly result: OfPorts) {
    this.network = networkOf(result.runs);
    this.errors = errorsOfS(result);
  }

  /** A frequency of a sweep stands for those half way to its neighbours. */
  frequency(k: number): string {
    const { result, network: { frequencies } } = this;
    const gap = Math.abs(frequencies[k] - frequencies[k > 0 ? k - 1 : 1]);
    // The shift is stated apart, and is often ten times the truth, so one more digit is kept.
    const error = shiftAt(result, frequencies[k]) / 10 + gap / frequencies[k];
    return frequencies.length > 2 && gap < frequencies[k] / 10
      ? showSupported(frequencies[k], error, result.runs[0])
      : result.show.frequency(frequencies[k], 4);
  }

  level({ values }: Entry, k: number): string {
    const decimals = decibels(values[k]) > -DEEP ? 2 : 1;
    return showScattering(values[k], this.errors[k], decimals, " dB").level.replaceAll("-", "−");
  }

  levelAt(entry: Entry, k: number): string {
    return `${this.level(entry, k)} at ${this.frequency(k)}`;
  }

  spans(runs: number[][]): string {
    const spans = runs.slice(0, MOST_NAMED.bands).map(([first, last]) =>
      first === last
        ? `at ${this.frequency(first)}`
        : `from ${this.frequency(first)} to ${this.frequency(last)}`
    );
    const more = runs.length - spans.length;
    return listed(more > 0 ? [...spans, `in ${more} more of the sweep's bands`] : spans);
  }
}

function ofMatch(curve: Curve, words: Words): string {
  const { name, from, levels, lowest } = curve;
  if (levels.length === 1) return `${name} is ${words.levelAt(curve, 0)}.`;
  const bands = runsWhere(levels, (level) => level < MATCHED);
  const best = words.levelAt(curve, lowest);
  return bands.length === 0
    ? `Port ${from} is not matched: ${name} is nowhere below −10 dB; at its lowest, ${best}.`
    : `Port ${from} is matched, with ${name} below −10 dB, ${words.spans(bands)}. At its lowest ` +
      `it is ${best}.`;
}

/** At the best match. Near a total reflection, neither figure would have a digit. */
function ofLoad({ from, values, lowest }: Curve, { network, errors, result }: Words): string[] {
  const rest = 1 - magnitude(values[lowest]);
  const ratio = standingWaveRatios(network, from)[lowest];
  if (!(errors[lowest] < rest / 2 && ratio)) return [];
  const { re, im } = values[lowest];
  const own = network.ports[from - 1].references[lowest];
  const error = 2 * errors[lowest] * own / ((1 - re) ** 2 + im ** 2);
  const impedance = showImpedance(inputImpedances(network, from)[lowest], error);
  return [
    `There the input impedance is ${impedance}${result.show.unit("Ω")}, and the VSWR is ` +
    `${showFixed(ratio, 2 * errors[lowest] / rest ** 2, 2)}.`,
  ];
}

function ofPassage(curve: Curve, words: Words): string {
  const { name, levels, lowest, highest } = curve;
  const [least, most] = [lowest, highest].map((k) => words.levelAt(curve, k));
  if (levels.length === 1) return `${name} is ${most}.`;
  if (levels[highest] < BLOCKED) return `Little passes: ${name} is at its highest ${most}.`;
  const edge = levels[highest] - HALF_POWER;
  const stops = runsWhere(levels, (level) => level < edge);
  if (stops.length === 0) {
    return `The whole band passes: ${name} lies between ${least} and ${most}.`;
  }
  const [passesFirst, passesLast] = [levels[0], levels.at(-1)!].map((level) => level >= edge);
  if (passesFirst && passesLast) {
    const shape = levels[lowest] < levels[highest] - DEEP ? "notch" : "dip";
    return `A ${shape}: ${name} falls to ${least}. It is down by over 3 dB ${words.spans(stops)}.`;
  }
  const bands = runsWhere(levels, (level) => level >= edge);
  const single = passesFirst ? "A low pass" : passesLast ? "A high pass" : "A pass band";
  return `${bands.length > 1 ? "Pass bands" : single}: ${name} is within 3 dB of its highest, ` +
    `${words.level(curve, highest)}, ${words.spans(bands)}. It falls to ${least}.`;
}

/** How two outputs differ, in level and in phase. */
function ofBalance([a, b]: Curve[], k: number, { errors }: Words): string {
  const ratio = divide(a.values[k], b.values[k]);
  const error = errors[k] / magnitude(a.values[k]) + errors[k] / magnitude(b.values[k]);
  const level = showFixed(Math.abs(decibels(ratio)), 20 * Math.log10(1 + error), 2);
  const angle = showFixed(Math.abs(phase(ratio)) / Math.PI * 180, error / Math.PI * 180, 1);
  return `Their balance is ${level} dB, and they are ${angle}° apart.`;
}

/** A coupler, a divider or a tee: at the null of its isolation, or else where it wastes least. */
function ofSplit(reflection: Curve, outputs: Curve[], words: Words): string {
  const powerAt = ({ values }: Curve, k: number) => magnitude(values[k]) ** 2;
  const wholePower = (curve: Curve) => sum(curve.levels.map((_, k) => powerAt(curve, k)));
  const ranked = outputs.toSorted((a, b) => wholePower(b) - wholePower(a));
  const hasNull = ({ levels, lowest }: Curve) =>
    levels[lowest] < Math.min(levels[0], levels.at(-1)!) - DEEP;
  const isolated = ranked.slice(2).filter((curve) =>
    curve.levels[curve.lowest] < ranked[1].levels[curve.lowest] - DEEP &&
    (hasNull(curve) || wholePower(curve) < wholePower(ranked[1]) / 2)
  );
  const fed = outputs.filter((curve) => !isolated.includes(curve));
  const nulled = isolated.find(hasNull);
  const wasted = reflection.levels
    .map((_, k) => sum([reflection, ...isolated].map((curve) => powerAt(curve, k))));
  const k = nulled?.lowest ?? placeOfLeast(wasted);
  const portsOf = (curves: Curve[]) =>
    `port${curves.length > 1 ? "s" : ""} ${listed(curves.map(({ to }) => String(to)))}`;
  const levelsOf = (curves: Curve[]) =>
    listed(curves.map((curve) => `${curve.name} is ${words.level(curve, k)}`));
  const strongest = largestOf(fed.map(({ levels }) => levels[k]));
  const [even, weak] = [true, false]
    .map((isEven) => fed.filter(({ levels }) => levels[k] > strongest - UNEVEN === isEven));
  const course = `${even.length > 1 ? "splits between" : "passes to"} ${portsOf(even)}` +
    (weak.length > 0 ? `, and couples to ${portsOf(weak)}` : "");
  return [
    `At ${words.frequency(k)}, port ${reflection.from} ${course}: ${levelsOf(fed)}.`,
    even.length === 2 && ofBalance(even, k, words),
    isolated.length > 0 &&
    `The isolation of ${portsOf(isolated)}${nulled ? " has its null there" : ""}: ` +
      `${levelsOf(isolated)}.`,
    `The match: ${levelsOf([reflection])}.`,
  ].filter(Boolean).join(" ");
}

function ofColumn(column: Curve[], words: Words): string[] {
  const reflection = column.find(({ to, from }) => to === from)!;
  const outputs = column.filter((curve) => curve !== reflection);
  if (outputs.length === 0) return [ofMatch(reflection, words), ...ofLoad(reflection, words)];
  // Outputs that each get all of the power somewhere share the band, as those of a diplexer do.
  const channels = outputs.filter(({ levels, highest }) => levels[highest] > WHOLE);
  if (outputs.length > 1 && channels.length < 2) return [ofSplit(reflection, outputs, words)];
  const passages = outputs.length > 1 ? channels : outputs;
  return [...passages.map((curve) => ofPassage(curve, words)), ofMatch(reflection, words)];
}

/** Where S is steep, a small shift makes a large error at one frequency. So the shift comes first. */
function ofMeshError({ result, network }: Words): string[] {
  const errors = meshErrorsOfS(result.runs);
  if (!errors) return [];
  const shift = showShift(shiftAt(result, network.frequencies.at(-1)!));
  const [least, most] = [errors.reduce((a, b) => Math.min(a, b)), largestOf(errors)]
    .map((error) => Number(showError(error)));
  const range = least < most ? `${least} where it is flat, and ${most} where it is steep` : most;
  return [
    `The mesh may shift resonances and notches by up to ${shift}.`,
    `At a fixed frequency, it may put S off by ${range}.`,
  ];
}

export function answerOf(result: OfPorts): string[] {
  const words = new Words(result);
  const { network } = words;
  const columns = [...Map.groupBy(entriesOf(network).map(curveOf), ({ from }) => from).values()];
  // The second column of a two-port tells the same story.
  const told = columns.slice(0, network.ports.length > 2 ? MOST_NAMED.columns : 1);
  return [...told.flatMap((column) => ofColumn(column, words)), ...ofMeshError(words)];
}

/** Where each entry of the first column is lowest: its match, its notch or its null. */
export function gistOf(result: OfPorts): Record<string, string> {
  const words = new Words(result);
  const entries = entriesOf(words.network);
  const column = entries.filter(({ from }) => from === entries[0].from).map(curveOf);
  return Object.fromEntries(
    column.map((curve) => [`the lowest ${curve.name}`, words.levelAt(curve, curve.lowest)]),
  );
}
