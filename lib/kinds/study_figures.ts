/** What the figures of convergence and cfl cases share. */
import type { Row } from "../formats/csv.ts";
import type { Point, Series } from "../results/figure.ts";
import { paperValue } from "./expectations.ts";
import type { StudyCase } from "./study_schema.ts";

const fitsLogAxes = (point: Point) => point.every((value) => value > 0 && value < Infinity);

const PLAIN_ELEMENTS = ["EJ1", "EJ1*", "N1", "EJ1+"];
/** The strengths of EJ1*'s modification in the bundled cases, each of which keeps its colour. */
const USUAL_GAMMAS = [0, 2, 3];
const KNOWN_ELEMENTS = [...PLAIN_ELEMENTS, ...USUAL_GAMMAS.map((gamma) => `EJ1*(gamma=${gamma})`)];

/** An element has the same colour in every figure. Any other γ takes one that is still free. */
function groupOf(element: string, all: readonly string[]): number {
  if (KNOWN_ELEMENTS.includes(element)) return KNOWN_ELEMENTS.indexOf(element);
  return KNOWN_ELEMENTS.length +
    all.filter((one) => !KNOWN_ELEMENTS.includes(one)).indexOf(element);
}

/** Column `y` against column `x`: a curve for each element, and one for the paper's `paperColumn`. */
export function elementCurves(
  spec: StudyCase,
  rows: readonly Row[],
  x: string,
  y: string,
  paperColumn = y,
): Series[] {
  const byElement = Map.groupBy(rows, (row) => String(row.element));
  const curves = [...byElement].flatMap(([element, ownRows]): Series[] => {
    const group = groupOf(element, [...byElement.keys()]);
    const pointsOf = (value: (row: Row) => unknown) =>
      ownRows.map((row): Point => [Number(row[x]), Number(value(row))]).filter(fitsLogAxes);
    const computed = pointsOf((row) => row[y]);
    const published = pointsOf((row) => paperValue(spec, row, paperColumn));
    return [
      { label: element, style: "computed", group, points: computed },
      { label: `${element}, paper`, style: "published", group, points: published },
    ];
  });
  return curves.filter(({ points }) => points.length > 0);
}

export function abscissae(series: readonly Series[]): number[] {
  return series.flatMap(({ points }) => points.map(([x]) => x));
}

/** The sentence that a caption gains if the figure has the paper's values. */
export function paperCaption(series: readonly Series[]): string {
  const hasPaper = series.some(({ style }) => style === "published");
  return hasPaper ? " Dashed, with hollow markers: the paper's values, on its own meshes." : "";
}
