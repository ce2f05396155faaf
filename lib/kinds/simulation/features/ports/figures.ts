/** The figures of S: for each driven port its level, phase and delay, and what that port sees. */
import { rounded } from "../../../../base/display.ts";
import { type Complex, complex, fromPolar, magnitude, phase } from "../../../../linalg/complex.ts";
import { reflectionOf } from "../../../../physics/ports/port.ts";
import { gridLine, roundChart } from "../../../../results/axes.ts";
import type { Axis, Figure, Point, Series } from "../../../../results/figure.ts";
import { folded } from "../../../../results/presentation.ts";
import { axisUnit } from "../../../axis_unit.ts";
import { overFrequencies, type Result } from "../../core/results.ts";
import { groupDelays, inputImpedances, standingWaveRatios } from "./circuit.ts";
import { decibels, entriesOf, type Entry, largestOf, type NetworkResult } from "./network.ts";

/** Levels below this are drawn at it. */
const FLOOR_DB = -100;
/** The resistances and reactances of a Smith chart's grid, over the port's impedance. */
const GRID = [0.2, 0.5, 1, 2, 5];
const ARC_POINTS = 60;
/** Near a pole the impedance's axis ends at so many times the port's own, or the typical one. */
const IMPEDANCE_REACH = 8;
const MOST_VSWR = 10;
/** Deeper in a null, the delay has a spike that would flatten the rest of its curve. */
const DELAY_DEPTH = 20;

const pointOf = ({ re, im }: Complex): Point => [rounded(re, 5), rounded(im, 5)];

/** A grid line from its far end, so that its label stands at the near one. */
function arcLine(label: string, at: (share: number) => Complex): Series {
  const points = Array.from({ length: ARC_POINTS + 1 }, (_, k) => pointOf(at(k / ARC_POINTS)));
  return gridLine(label, points);
}

function smithGrid(): Series[] {
  const circles = [0, ...GRID].map((r) =>
    arcLine(String(r), (share) => {
      const { re, im } = fromPolar(-1 / (1 + r), 2 * Math.PI * share);
      return complex(r / (1 + r) + re, im);
    })
  );
  const arcs = GRID.flatMap((x) => [x, -x]).map((x) =>
    arcLine(`${x > 0 ? "" : "−"}j${Math.abs(x)}`, (share) => {
      const resistance = Math.hypot(1, x) * Math.tan((1 - share) * Math.PI / 2);
      return reflectionOf(complex(resistance, x));
    })
  );
  return [...circles, ...arcs, arcLine("", (share) => complex(2 * share - 1))];
}

/** Its real and imaginary parts as they are drawn, and the caption's word on any that are cut off. */
function drawnImpedance(impedances: Complex[], own: number[]) {
  const sizes = impedances.map(({ re, im }) => Math.hypot(re, im) || 0).sort((a, b) => a - b);
  const typical = Math.max(own[0], sizes[Math.floor(sizes.length / 2)]);
  const reach = rounded(IMPEDANCE_REACH * typical, 1);
  const clipped = (z: number) => Math.max(-reach, Math.min(reach, z));
  return {
    parts: [impedances.map(({ re }) => clipped(re)), impedances.map(({ im }) => clipped(im))],
    cut: sizes.at(-1)! > reach ? ` Values beyond ±${reach} are drawn at that bound.` : "",
  };
}

/** Within the range that they have where the entry is strong. */
function drawnDelays(delays: number[], levels: number[]): number[] {
  const least = largestOf(levels) - DELAY_DEPTH;
  const strong = [0, ...delays.filter((delay, k) => levels[k] > least && Number.isFinite(delay))];
  const [low, high] = [-largestOf(strong.map((delay) => -delay)), largestOf(strong)];
  return delays.map((delay) => Math.max(low, Math.min(high, delay)));
}

/** The figures of a driven port, with its level first. `column` has the entries of S from it. */
function drawColumn(
  result: Result,
  network: NetworkResult,
  from: number,
  column: Entry[],
): Figure[] {
  const { frequencies } = network;
  const { label, factor, style, curve: whole } = overFrequencies(frequencies, result.si);
  const curve = (...given: Parameters<typeof whole>): Series => {
    const series = whole(...given);
    return { ...series, points: series.points.filter(([, y]) => Number.isFinite(y)) };
  };
  const span = { min: frequencies[0] * factor, max: frequencies.at(-1)! * factor };
  const x: Axis = frequencies.length > 1 ? { label, ...span } : { label };
  const heading = (stem: string, title: string) => ({
    name: `${result.name}-${stem}${from}`,
    title: `${result.title}: ${title}`,
  });
  const { name, values: reflections } = column[from - 1];

  const levels = column.map(({ values }) => values.map((s) => Math.max(FLOOR_DB, decibels(s))));
  const level: Figure = {
    ...heading("level", `|S| from port ${from}`),
    caption: `The waves that leave each port, against the one that enters port ${from}.`,
    x,
    y: { label: "|S| (dB)", ...levels.flat().every((level) => level > -10) && { min: -10 } },
    series: column.map(({ name }, i) => curve(name, i, levels[i])),
  };

  const ticks = [-180, -90, 0, 90, 180].map((angle): [number, string] => [angle, String(angle)]);
  const degrees = (s: Complex) => phase(s) / Math.PI * 180;
  const phases: Figure = {
    ...heading("phase", `the phase of S from port ${from}`),
    caption: "The phase at the ports' reference planes. A delay is a falling phase.",
    x,
    y: { label: "phase (°)", min: -180, max: 180, ticks },
    series: column.map(({ name, values }, i) => curve(name, i, values.map(degrees))),
  };

  const points = reflections.map(pointOf);
  const ends = [...new Set([0, points.length - 1])].map((k, i): Series => ({
    label: result.show.frequency(frequencies[k], 4),
    style: "marks",
    group: i + 1,
    points: [points[k]],
  }));
  const smith: Figure = {
    ...heading("smith", `Smith chart of port ${from}`),
    caption: `${name} in the complex plane. The grid is the impedance over the port's reference.`,
    ...roundChart(1.15),
    series: [...smithGrid(), { label: name, style, group: 0, points }, ...ends],
  };

  const { parts, cut } = drawnImpedance(
    inputImpedances(network, from),
    network.ports[from - 1].references,
  );
  const impedance: Figure = {
    ...heading("impedance", `the input impedance at port ${from}`),
    caption:
      `What port ${from} sees as R + jX, while every other port ends in its reference.${cut}`,
    x,
    y: { label: result.show.label("impedance", "Ω") },
    series: ["resistance R", "reactance X"].map((label, i) => curve(label, i, parts[i])),
  };

  // A reflection that may be total has no ratio, but lies beyond the bound all the same.
  const ratios = standingWaveRatios(network, from).map((ratio, k) => {
    const isBeyond = magnitude(reflections[k]) > (MOST_VSWR - 1) / (MOST_VSWR + 1);
    return isBeyond && frequencies[k] > network.ports[from - 1].cut_off ? Infinity : ratio;
  });
  const isCut = ratios.some((ratio) => ratio > MOST_VSWR);
  const vswr: Figure = {
    ...heading("vswr", `the VSWR at port ${from}`),
    caption: `The voltage standing wave ratio, (1 + |${name}|) / (1 − |${name}|).` +
      (isCut ? ` Values beyond ${MOST_VSWR} are drawn at that bound.` : ""),
    x,
    y: { label: "VSWR", min: 1 },
    series: [curve("", 0, ratios.map((ratio) => Math.min(MOST_VSWR, ratio)))],
  };

  const delayed = column.filter(({ to }) => to !== from || column.length === 1);
  const delays = delayed.map(({ to }) =>
    drawnDelays(groupDelays(network, [to, from]), levels[to - 1])
  );
  const longest = largestOf(delays.flat().map((delay) => Math.abs(delay) || 0));
  const time = axisUnit("time", longest || 1, result.si);
  const delay: Figure = {
    ...heading("delay", `the group delay from port ${from}`),
    caption:
      "The slope of the phase, −dφ/dω. Its spike at a null is cut off, and what the run cannot tell " +
      "is left out.",
    x,
    y: { label: time.label.replace("time", "group delay") },
    series: delayed.map(({ name, to }, i) =>
      curve(name, to - 1, delays[i].map((t) => t * time.factor))
    ),
  };
  return [level, phases, smith, impedance, vswr, delay]
    .filter(({ series }) => series.some(({ points }) => points.length > 0));
}

/** Each driven port's level stands in front. So do the first one's others, for up to two ports. */
export function drawNetwork(result: Result, network: NetworkResult): Figure[] {
  return [...Map.groupBy(entriesOf(network), ({ from }) => from)].flatMap(([from, column], i) => {
    const [level, ...others] = drawColumn(result, network, from, column);
    return [level, ...i === 0 && column.length <= 2 ? others : others.map(folded)];
  });
}
