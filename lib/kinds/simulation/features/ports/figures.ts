/** The figures of S: its level and phase, and each driven port's Smith chart and input impedance. */
import { rounded } from "../../../../base/display.ts";
import { type Complex, complex, fromPolar, phase, scale } from "../../../../linalg/complex.ts";
import { impedanceOf, reflectionOf } from "../../../../physics/ports/port.ts";
import { gridLine, roundChart } from "../../../../results/axes.ts";
import type { Axis, Figure, Point, Series } from "../../../../results/figure.ts";
import { overFrequencies, type Result } from "../../core/results.ts";
import { decibels, entriesOf, type Entry, type NetworkResult } from "./network.ts";

/** Levels below this are drawn at it. */
const FLOOR_DB = -100;
/** The resistances and reactances of a Smith chart's grid, over the port's impedance. */
const GRID = [0.2, 0.5, 1, 2, 5];
const ARC_POINTS = 60;
/** Near a pole the impedance's axis ends at so many times the port's own, or the typical one. */
const IMPEDANCE_REACH = 8;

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
    arcLine(`${x > 0 ? "" : "−"}${Math.abs(x)}i`, (share) => {
      const resistance = Math.hypot(1, x) * Math.tan((1 - share) * Math.PI / 2);
      return reflectionOf(complex(resistance, x));
    })
  );
  return [...circles, ...arcs, arcLine("", (share) => complex(2 * share - 1))];
}

/** Its real and imaginary parts as they are drawn, and the caption's word on any that are cut off. */
function inputImpedance(reflections: Complex[], own: number[]) {
  const impedances = reflections.map((s, k) => scale(own[k], impedanceOf(s)));
  const sizes = impedances.map(({ re, im }) => Math.hypot(re, im)).sort((a, b) => a - b);
  const typical = Math.max(own[0], sizes[Math.floor(sizes.length / 2)]);
  const reach = rounded(IMPEDANCE_REACH * typical, 1);
  const clipped = (z: number) => Math.max(-reach, Math.min(reach, z || 0));
  return {
    parts: [impedances.map(({ re }) => clipped(re)), impedances.map(({ im }) => clipped(im))],
    cut: sizes.at(-1)! > reach ? ` Values beyond ±${reach} are drawn at that bound.` : "",
  };
}

/** The four figures of a driven port. `column` has the entries of S from it. */
function drawColumn(
  result: Result,
  network: NetworkResult,
  from: number,
  column: Entry[],
): Figure[] {
  const { frequencies } = network;
  const { label, factor, style, curve } = overFrequencies(frequencies, result.si);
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
    caption: "The phase at the ports' own planes. A delay is a falling phase.",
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
    caption: `${name} in the complex plane. The grid is the impedance over the port's own.`,
    ...roundChart(1.15),
    series: [...smithGrid(), { label: name, style, group: 0, points }, ...ends],
  };

  const { parts, cut } = inputImpedance(reflections, network.ports[from - 1].impedances);
  const impedance: Figure = {
    ...heading("impedance", `the input impedance at port ${from}`),
    caption: `What port ${from} sees while every other port is matched.${cut}`,
    x,
    y: { label: result.show.label("impedance", "Ω") },
    series: ["resistance", "reactance"].map((label, i) => curve(label, i, parts[i])),
  };
  return [level, phases, smith, impedance];
}

export function drawNetwork(result: Result, network: NetworkResult): Figure[] {
  return [...Map.groupBy(entriesOf(network), ({ from }) => from)].flatMap(([from, column]) =>
    drawColumn(result, network, from, column)
  );
}
