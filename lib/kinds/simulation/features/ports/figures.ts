/** The figures of S: its level and phase, and each driven port's Smith chart and input impedance. */
import { rounded } from "../../../../base/display.ts";
import {
  add,
  type Complex,
  complex,
  divide,
  fromPolar,
  phase,
  scale,
  subtract,
} from "../../../../linalg/complex.ts";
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

const ONE = complex(1);
const reflectionOf = (z: Complex) => divide(subtract(z, ONE), add(z, ONE));
const impedanceOf = (reflection: Complex) =>
  divide(add(ONE, reflection), subtract(ONE, reflection));
const pointOf = ({ re, im }: Complex): Point => [rounded(re, 5), rounded(im, 5)];

/** A grid line from its far end, so that its label stands at the near one. */
function gridLine(label: string, at: (share: number) => Complex): Series {
  const points = Array.from({ length: ARC_POINTS + 1 }, (_, k) => pointOf(at(k / ARC_POINTS)));
  return { label, style: "grid", group: 0, points };
}

function smithGrid(): Series[] {
  const circles = [0, ...GRID].map((r) =>
    gridLine(
      String(r),
      (share) => add(complex(r / (1 + r)), fromPolar(-1 / (1 + r), 2 * Math.PI * share)),
    )
  );
  const arcs = GRID.flatMap((x) => [x, -x]).map((x) =>
    gridLine(`${x > 0 ? "" : "−"}${Math.abs(x)}i`, (share) => {
      const resistance = Math.hypot(1, x) * Math.tan((1 - share) * Math.PI / 2);
      return reflectionOf(complex(resistance, x));
    })
  );
  return [...circles, ...arcs, gridLine("", (share) => complex(2 * share - 1))];
}

class NetworkFigures {
  readonly #axis: Axis;
  readonly #over: ReturnType<typeof overFrequencies>;

  constructor(private readonly result: Result, private readonly network: NetworkResult) {
    const { frequencies } = network;
    this.#over = overFrequencies(frequencies, result.si);
    const { label, factor } = this.#over;
    const span = { min: frequencies[0] * factor, max: frequencies.at(-1)! * factor };
    this.#axis = frequencies.length > 1 ? { label, ...span } : { label };
  }

  level(from: number, column: Entry[]): Figure {
    const levels = column.map(({ values }) => values.map((s) => Math.max(FLOOR_DB, decibels(s))));
    const lowest = levels.flat().reduce((a, b) => Math.min(a, b), -1);
    return {
      ...this.#heading("level", from, `|S| from port ${from}`),
      caption: `The waves that leave each port, against the one that enters port ${from}.`,
      x: this.#axis,
      y: { label: "|S| (dB)", ...lowest > -10 ? { min: -10 } : {} },
      series: column.map(({ name }, i) => this.#over.curve(name, i, levels[i])),
    };
  }

  phase(from: number, column: Entry[]): Figure {
    const ticks = [-180, -90, 0, 90, 180].map((angle): [number, string] => [angle, String(angle)]);
    const degrees = (s: Complex) => phase(s) / Math.PI * 180;
    return {
      ...this.#heading("phase", from, `the phase of S from port ${from}`),
      caption: "The phase at the ports' own planes. A delay is a falling phase.",
      x: this.#axis,
      y: { label: "phase (°)", min: -180, max: 180, ticks },
      series: column.map(({ name, values }, i) => this.#over.curve(name, i, values.map(degrees))),
    };
  }

  smith({ name, from, values }: Entry): Figure {
    const axis = { label: "", min: -1.15, max: 1.15, hidden: true };
    const ends = [...new Set([0, values.length - 1])].map((k, i): Series => ({
      label: this.result.show.frequency(this.network.frequencies[k], 4),
      style: "marks",
      group: i + 1,
      points: [pointOf(values[k])],
    }));
    const curve = { label: name, style: this.#over.style, group: 0, points: values.map(pointOf) };
    return {
      ...this.#heading("smith", from, `Smith chart of port ${from}`),
      caption: `${name} in the complex plane. The grid is the impedance over the port's own.`,
      x: axis,
      y: axis,
      series: [...smithGrid(), curve, ...ends],
      square: true,
      equalScales: true,
    };
  }

  impedance({ from, values }: Entry): Figure {
    const own = this.network.ports[from - 1].impedances;
    const impedances = values.map((s, k) => scale(own[k], impedanceOf(s)));
    const parts = [impedances.map(({ re }) => re), impedances.map(({ im }) => im)];
    const sizes = impedances.map(({ re, im }) => Math.hypot(re, im)).sort((a, b) => a - b);
    const typical = Math.max(own[0], sizes[Math.floor(sizes.length / 2)]);
    const reach = rounded(IMPEDANCE_REACH * typical, 1);
    const clipped = parts.map((part) => part.map((z) => Math.max(-reach, Math.min(reach, z || 0))));
    const cut = sizes.at(-1)! > reach ? ` Values beyond ±${reach} are drawn at that bound.` : "";
    return {
      ...this.#heading("impedance", from, `the input impedance at port ${from}`),
      caption: `What port ${from} sees while every other port is matched.${cut}`,
      x: this.#axis,
      y: { label: this.result.show.label("impedance", "Ω") },
      series: ["resistance", "reactance"].map((label, i) => this.#over.curve(label, i, clipped[i])),
    };
  }

  #heading(stem: string, from: number, title: string) {
    return { name: `${this.result.name}-${stem}${from}`, title: `${this.result.title}: ${title}` };
  }
}

export function drawNetwork(result: Result, network: NetworkResult): Figure[] {
  const draw = new NetworkFigures(result, network);
  return [...Map.groupBy(entriesOf(network), ({ from }) => from)].flatMap(([from, column]) => [
    draw.level(from, column),
    draw.phase(from, column),
    draw.smith(column[from - 1]),
    draw.impedance(column[from - 1]),
  ]);
}
