/** The tables, the figure and the words on the passes and their error bars. */
import { type DisplayTable, rounded } from "../../../../base/display.ts";
import { type Table, tableOf } from "../../../../formats/csv.ts";
import { magnitude } from "../../../../linalg/complex.ts";
import { sum } from "../../../../linalg/dense.ts";
import { logAxis, sizeAxis } from "../../../../results/axes.ts";
import type { Figure, Point, Series } from "../../../../results/figure.ts";
import { PASS_TABLES } from "../../../../results/pass_drift.ts";
import { caseTitle } from "../../../../results/presentation.ts";
import type { RunRecord } from "../../../../results/record.ts";
import { formatCount } from "../../../../solver/run_size.ts";
import { showIn } from "../../core/reader.ts";
import { displayOf } from "../../core/results.ts";
import { showError, supportedDigits } from "../../core/wording.ts";
import type { Goal } from "./goal.ts";
import { type Bar, heldError, type Pass } from "./history.ts";

const LEFT_OUT = "the model's errors, such as a near wall or layer, a port's own inductance or a " +
  "fitted material";

export const showBar = (error: number | null) => error === null ? "-" : showError(error, 2);

export function describeShortfall({ error }: Pass, goal: Goal, reason: string): string {
  const bar = error === null ? "there is no error bar" : `the error bar is ${showBar(error)}`;
  return `the accuracy ${goal.within.toExponential()} is not reached: ${bar}. ${reason}`;
}

const stepsOf = ({ runs }: Pass) => sum(runs.map(({ steps }) => steps));

/** What the edge correction leaves has either sign, so it supports no limit. */
export function tablesOf(passes: Pass[], hasLimits: boolean): Table[] {
  const ofPasses = passes.map((pass) => {
    const { number, cells, seconds, indicator, change, error } = pass;
    const time = rounded(seconds);
    return { pass: number, cells, steps: stepsOf(pass), seconds: time, indicator, change, error };
  });
  const ofBars = passes.at(-1)!.bars.map(({ name, frequency, value, error, limit }) => {
    const [limit_real = null, limit_imag = limit_real && 0] = hasLimits ? limit ?? [] : [];
    return { of: name, frequency, real: value.re, imag: value.im, error, limit_real, limit_imag };
  });
  const columns = ["of", "frequency", "real", "imag", "error", "limit_real", "limit_imag"];
  return [
    tableOf(PASS_TABLES.passes, Object.keys(ofPasses[0]), ofPasses),
    tableOf(PASS_TABLES.bars, columns, ofBars),
  ];
}

/** Each resonance, and every other result where it is least certain. */
function shownBars(bars: Bar[]): Bar[] {
  const isMode = ({ kind }: Bar) => kind === "frequency" || kind === "q";
  const groups = Map.groupBy(bars, (bar) => isMode(bar) ? bar : bar.name);
  return [...groups.values()].map((alike) =>
    alike.reduce((a, b) => heldError(b, b.error) > heldError(a, a.error) ? b : a)
  );
}

export function displayPasses(title: string, passes: Pass[], verdict: string, hasLimits: boolean) {
  const last = passes.at(-1)!;
  const show = showIn({ si: last.runs[0].units !== null, time: 1, length: 1 });
  const ofPasses = passes.map((pass) => ({
    pass: String(pass.number),
    cells: String(pass.cells),
    steps: String(stepsOf(pass)),
    indicator: pass.indicator.toExponential(1),
    change: pass.change?.toExponential(1) ?? "-",
    "error bar": showBar(pass.error),
  }));
  const ofBars = shownBars(last.bars).map((bar) => {
    const { kind, name, frequency, error, scale, limit } = bar;
    const shown = (size: number) => {
      const digits = supportedDigits(size, error);
      if (kind === "frequency") return show.frequency(size, digits);
      return rounded(size, digits) + (kind === "impedance" ? show.unit("Ω") : "");
    };
    return {
      of: { s: `|${name}|`, far_field: `${name}, peak` }[kind as string] ?? name,
      at: kind === "frequency" ? undefined : show.frequency(frequency, 4),
      value: shown(magnitude(bar.value)),
      "error bar": showBar(error / scale) + (kind === "s" ? "" : " of it"),
      limit: hasLimits && limit ? shown(Math.hypot(...limit)) : undefined,
    };
  });
  const tables: DisplayTable[] = [displayOf(`${title}: ${verdict}`, ofPasses)];
  if (ofBars.length === 0) return tables;
  return [...tables, displayOf(`${title}: error bars, which leave out ${LEFT_OUT}`, ofBars)];
}

export function describePasses(passes: Pass[], goal: Goal, isReached: boolean) {
  const { number, error, cells } = passes.at(-1)!;
  return {
    answer: `The error bar is ${showBar(error)}, so the accuracy ${goal.within.toExponential()} ` +
      `is ${isReached ? "" : "not "}reached. This is the solution of pass ${number}, which ` +
      `has ${formatCount(cells)} cells.`,
    paragraph: "The bar is the largest of those of the resonances, S, the wave ports' impedances " +
      "and the far field. It holds the errors of the mesh, the time step and the record, and " +
      `leaves out ${LEFT_OUT}. Signals and near fields have no bar.`,
  };
}

export function drawPasses(record: RunRecord, passes: Pass[], { within }: Goal): Figure {
  const curve = (label: string, key: "error" | "change" | "indicator", group: number): Series => {
    const points = passes.flatMap((pass): Point[] => pass[key] ? [[pass.cells, pass[key]]] : []);
    return { label, style: "computed", group, points };
  };
  const cells = passes.map((pass) => pass.cells);
  const ends = [cells[0], cells.at(-1)!].map((count): Point => [count, within]);
  const series: Series[] = [
    curve("error bar", "error", 0),
    curve("change from the pass before", "change", 1),
    curve("indicator", "indicator", 2),
    { label: "asked", style: "guide", group: 0, points: ends },
  ];
  return {
    name: `${record.name}-passes`,
    title: `${caseTitle(record)}: the passes`,
    caption: "The first two bars are upper ranges, since the passes cannot tell more yet.",
    x: sizeAxis("cells", cells, formatCount),
    y: logAxis("error", series),
    series: series.filter(({ points }) => points.length > 0),
  };
}
