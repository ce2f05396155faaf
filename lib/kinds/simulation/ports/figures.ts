/** The figures of S: its level and phase, and each driven port's Smith chart and input impedance. */
import { join } from "node:path";
import {
  add,
  type Complex,
  complex,
  divide,
  fromPolar,
  phase,
  scale,
  subtract,
} from "../../../linalg/complex.ts";
import type { Axis, Figure, Point, Series } from "../../../results/figure.ts";
import { formatQuantity } from "../../../case/units.ts";
import { caseTitle, type Presentation } from "../../../results/presentation.ts";
import type { RunRecord } from "../../../results/record.ts";
import { rounded } from "../advice/wording.ts";
import { axisUnit } from "../../axis_unit.ts";
import { drawSignals } from "../figures.ts";
import { portFolder } from "../folder.ts";
import type { SimulationCase } from "../schema.ts";
import { entriesOf, networkOf, type NetworkResult, runValues } from "./results.ts";
import { decibels } from "./s_measures.ts";

type Entry = ReturnType<typeof entriesOf>[number];

/** Levels below this are drawn at it. */
const FLOOR_DB = -100;
/** A sweep with fewer frequencies shows a marker at each. */
const FEW_FREQUENCIES = 16;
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
  readonly #factor: number;
  readonly #style: Series["style"];

  constructor(private readonly record: RunRecord, private readonly network: NetworkResult) {
    const { frequencies, si } = network;
    const { label, factor } = axisUnit("frequency", frequencies.at(-1)!, si);
    const span = { min: frequencies[0] * factor, max: frequencies.at(-1)! * factor };
    this.#axis = frequencies.length > 1 ? { label, ...span } : { label };
    this.#factor = factor;
    this.#style = frequencies.length < FEW_FREQUENCIES ? "computed" : "signal";
  }

  level(from: number, column: Entry[]): Figure {
    const levels = column.map(({ values }) => values.map((s) => Math.max(FLOOR_DB, decibels(s))));
    const lowest = levels.flat().reduce((a, b) => Math.min(a, b), -1);
    return {
      ...this.#heading("level", from, `|S| from port ${from}`),
      caption: `The waves that leave each port, against the one that enters port ${from}.`,
      x: this.#axis,
      y: { label: "|S| (dB)", ...lowest > -10 ? { min: -10 } : {} },
      series: column.map(({ name }, i) => this.#curve(name, i, levels[i])),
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
      series: column.map(({ name, values }, i) => this.#curve(name, i, values.map(degrees))),
    };
  }

  smith({ name, from, values }: Entry): Figure {
    const { frequencies, si } = this.network;
    const axis = { label: "", min: -1.15, max: 1.15, hidden: true };
    const ends = [...new Set([0, values.length - 1])].map((k, i): Series => ({
      label: formatQuantity(frequencies[k], "frequency", si),
      style: "marks",
      group: i + 1,
      points: [pointOf(values[k])],
    }));
    const curve: Series = {
      label: name,
      style: this.#style,
      group: 0,
      points: values.map(pointOf),
    };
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
    const { ports, si } = this.network;
    const own = ports[from - 1].impedances;
    const impedances = values.map((s, k) => scale(own[k], impedanceOf(s)));
    const parts = [impedances.map(({ re }) => re), impedances.map(({ im }) => im)];
    const sizes = impedances.map(({ re, im }) => Math.hypot(re, im)).sort((a, b) => a - b);
    const reach = rounded(
      IMPEDANCE_REACH * Math.max(own[0], sizes[Math.floor(sizes.length / 2)]),
      1,
    );
    const clipped = parts.map((part) => part.map((z) => Math.max(-reach, Math.min(reach, z || 0))));
    const cut = sizes.at(-1)! > reach ? ` Values beyond ±${reach} are drawn at that bound.` : "";
    return {
      ...this.#heading("impedance", from, `the input impedance at port ${from}`),
      caption: `What port ${from} sees while every other port is matched.${cut}`,
      x: this.#axis,
      y: { label: si ? "impedance (Ω)" : "impedance" },
      series: ["resistance", "reactance"].map((label, i) => this.#curve(label, i, clipped[i])),
    };
  }

  #heading(stem: string, from: number, title: string) {
    const { record } = this;
    return { name: `${record.name}-${stem}${from}`, title: `${caseTitle(record)}: ${title}` };
  }

  #curve(label: string, group: number, values: number[]): Series {
    const points = this.network.frequencies
      .map((frequency, k): Point => [rounded(frequency * this.#factor, 8), rounded(values[k], 5)]);
    return { label, group, style: this.#style, points };
  }
}

export function presentNetwork(record: RunRecord): Presentation {
  const network = networkOf(record.runs);
  const draw = new NetworkFigures(record, network);
  const columns = Map.groupBy(entriesOf(network), ({ from }) => from);
  const figures = [...columns].flatMap(([from, column]) => [
    draw.level(from, column),
    draw.phase(from, column),
    draw.smith(column[from - 1]),
    draw.impedance(column[from - 1]),
  ]);
  const warnings = new Set(record.runs.flatMap((run) => runValues(run).warnings));
  return { figures, warnings: [...warnings] };
}

/** The probes and the energy of each port's run. */
export async function drawPortSignals(
  spec: SimulationCase,
  record: RunRecord,
  folder: string,
): Promise<Figure[]> {
  const figures = [];
  for (const run of record.runs) {
    const { driven } = runValues(run).port;
    const alone = {
      ...record,
      name: `${record.name}-port${driven}`,
      case: { ...record.case, title: `${caseTitle(record)}, port ${driven} driven` },
      runs: [run],
    };
    figures.push(...await drawSignals(spec, alone, join(folder, portFolder(driven))));
  }
  return figures;
}
