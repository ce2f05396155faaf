/** The figures of convergence and cfl cases. */
import type { CflCase, ConvergenceCase, StudyCase } from "../kinds/study_schema.ts";
import { paperValue } from "../kinds/expectations.ts";
import type { Row } from "../formats/csv.ts";
import { formatSize } from "../base/display.ts";
import type { RunRecord } from "../results/record.ts";
import { logAxis, sizeAxis } from "./axes.ts";
import { caseTitle, type Figure, type Point, type Series } from "./content.ts";

const NORMS = { l2: "L² error", curl: "curl error" };
/** How far a slope guide lies below its curve. */
const GUIDE_OFFSET = 0.55;
const SUPERSCRIPTS = ["", "", "²", "³", "⁴", "⁵", "⁶"];

/** A curve for each element, and one for the paper's values of it. A logarithm needs them positive. */
function curves(spec: StudyCase, rows: readonly Row[], x: string, y: string): Series[] {
  const byElement = Map.groupBy(rows, (row) => String(row.element));
  return [...byElement].flatMap(([element, rows], group): Series[] => {
    const points = (value: (row: Row) => unknown) =>
      rows.map((row): Point => [Number(row[x]), Number(value(row))])
        .filter((point) => point.every((v) => v > 0 && v < Infinity));
    const published = points((row) => paperValue(spec, row, y));
    return [
      { label: element, style: "computed", group, points: points((row) => row[y]) },
      { label: `${element}, paper`, style: "published", group, points: published },
    ];
  }).filter(({ points }) => points.length > 0);
}

/** For each whole order that an element ends near, a line below the lowest curve of that order. */
function slopeGuides(rows: readonly Row[], x: string, norm: string, variable: string): Series[] {
  const ends = [...Map.groupBy(rows, (row) => row.element).values()].flatMap((rows) => {
    const order = Math.round(Number(rows.at(-1)![`${norm}_eoc`]));
    if (!(rows.length > 1 && order >= 1 && order < SUPERSCRIPTS.length)) return [];
    const [[x1, y1], [x0, y0]] = rows.slice(-2).map((row) => [Number(row[x]), Number(row[norm])]);
    const rise = (x1 / x0) ** order;
    const start = GUIDE_OFFSET * Math.min(y0, y1 / rise);
    return start > 0 ? { order, start, points: [[x0, start], [x1, start * rise]] as Point[] } : [];
  }).sort((a, b) => a.start - b.start);
  return [...Map.groupBy(ends, ({ order }) => order)].map(([order, [{ points }]]) => (
    { label: `O(${variable}${SUPERSCRIPTS[order]})`, style: "guide", group: 0, points }
  ));
}

const abscissae = (series: readonly Series[]) => series.flatMap((s) => s.points.map(([x]) => x));

function paperCaption(series: readonly Series[]): string {
  const hasPaper = series.some(({ style }) => style === "published");
  return hasPaper ? " Dashed, with hollow markers: the paper's values, on its own meshes." : "";
}

/** The paper gives only the nominal size of its meshes, so a comparison must use that. */
function refinement({ time, paper }: ConvergenceCase) {
  if (Array.isArray(time.step)) return { column: "step", variable: "τ", words: "time step" };
  const [column, which] = paper.length > 0 ? ["h", "nominal"] : ["size", "measured"];
  return { column, variable: "h", words: `${which} mesh size` };
}

export function errorFigures(spec: ConvergenceCase, record: RunRecord): Figure[] {
  const { column, variable, words } = refinement(spec);
  const { rows } = record.tables[0];
  const format = column === "size" ? (size: number) => size.toPrecision(2) : formatSize;
  return Object.entries(NORMS).flatMap(([norm, label]) => {
    const errors = curves(spec, rows, column, norm);
    if (errors.length === 0) return [];
    const guides = slopeGuides(rows, column, norm, variable);
    const series = [...errors, ...guides];
    return {
      name: `${record.name}-${norm}`,
      title: caseTitle(record),
      caption:
        `The largest ${label} over all steps, from the elliptic projection, against the ${words}.` +
        paperCaption(errors) +
        (guides.length > 0 ? " Dotted: lines of exact order." : "") +
        (column === "h" ? " The computed eoc uses the measured size." : ""),
      x: sizeAxis(`${words} ${variable}`, abscissae(errors), format),
      y: logAxis(label, series),
      series,
    };
  });
}

export function cflFigures(spec: CflCase, record: RunRecord): Figure[] {
  const series = curves(spec, record.tables[0].rows, "h", "c");
  if (series.length === 0) return [];
  return [{
    name: `${record.name}-c`,
    title: caseTitle(record),
    caption: "Leapfrog is stable for steps below 2ch, so larger is better." + paperCaption(series),
    x: sizeAxis("nominal mesh size h", abscissae(series)),
    y: { label: "c = 1/(h √λmax)" },
    series,
  }];
}
