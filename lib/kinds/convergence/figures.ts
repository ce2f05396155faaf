/** The errors of a convergence case on logarithmic axes. */
import { formatSize } from "../../base/display.ts";
import type { Row } from "../../formats/csv.ts";
import { logAxis, sizeAxis } from "../../results/axes.ts";
import type { Figure, Point, Series } from "../../results/figure.ts";
import { caseTitle, type Presentation } from "../../results/presentation.ts";
import type { RunRecord } from "../../results/record.ts";
import { paperValue } from "../expectations.ts";
import { compareWithPaper } from "../paper_comparison.ts";
import { abscissae, elementCurves, paperCaption } from "../study_figures.ts";
import type { ConvergenceCase } from "../study_schema.ts";
import { FOUR_POINT, fourPointMeasure } from "./four_point.ts";

const NORMS = { l2: "L² error", curl: "curl error" };
const COMPARED = { dofs: "unknowns", l2: "L2 errors", curl: "curl errors" };
/** A slope guide lies below its curve by this factor. */
const GUIDE_OFFSET = 0.55;
const SUPERSCRIPTS = ["", "", "²", "³", "⁴", "⁵", "⁶"];

/** What the errors are drawn against. */
interface Refinement {
  column: string;
  symbol: string;
  words: string;
}

function refinementOf({ time, paper }: ConvergenceCase): Refinement {
  if (Array.isArray(time.step)) return { column: "step", symbol: "τ", words: "time step" };
  // The paper gives only the nominal size of its meshes, so a comparison must use that.
  if (paper.length > 0) return { column: "h", symbol: "h", words: "nominal mesh size" };
  return { column: "size", symbol: "h", words: "measured mesh size" };
}

/** A line below an element's last two errors, of the whole order nearest to theirs. */
function guideBelow(rows: readonly Row[], column: string, norm: string) {
  if (rows.length < 2) return [];
  const [coarse, fine] = rows.slice(-2);
  const order = Math.round(Number(fine[`${norm}_eoc`]));
  if (!(order >= 1 && order < SUPERSCRIPTS.length)) return [];
  const rise = (Number(coarse[column]) / Number(fine[column])) ** order;
  const start = GUIDE_OFFSET * Math.min(Number(fine[norm]), Number(coarse[norm]) / rise);
  const points: Point[] = [[Number(fine[column]), start], [Number(coarse[column]), start * rise]];
  return start > 0 ? [{ order, start, points }] : [];
}

/** One guide for each order, below the lowest curve of that order. */
function slopeGuides(rows: readonly Row[], { column, symbol }: Refinement, norm: string): Series[] {
  const lowestFirst = [...Map.groupBy(rows, (row) => row.element).values()]
    .flatMap((ownRows) => guideBelow(ownRows, column, norm))
    .sort((a, b) => a.start - b.start);
  return [...Map.groupBy(lowestFirst, ({ order }) => order)].map(([order, guides]) => ({
    label: `O(${symbol}${SUPERSCRIPTS[order]})`,
    style: "guide",
    group: 0,
    points: guides[0].points,
  }));
}

function errorFigures(spec: ConvergenceCase, record: RunRecord): Figure[] {
  const refinement = refinementOf(spec);
  const { column, symbol, words } = refinement;
  const { rows } = record.tables[0];
  const format = column === "size" ? (size: number) => size.toPrecision(2) : formatSize;
  return Object.entries(NORMS).flatMap(([norm, label]) => {
    const errors = elementCurves(spec, rows, column, norm);
    if (errors.length === 0) return [];
    const guides = slopeGuides(rows, refinement, norm);
    const series = [...errors, ...guides];
    return {
      name: `${record.name}-${norm}`,
      title: caseTitle(record),
      caption:
        `The largest ${label} over all steps, from the elliptic projection, against the ${words}.` +
        paperCaption(errors) +
        (guides.length > 0 ? " Dotted: lines of exact order." : "") +
        (column === "h" ? " The computed eoc uses the measured size." : ""),
      x: sizeAxis(`${words} ${symbol}`, abscissae(errors), format),
      y: logAxis(label, series),
      series,
    };
  });
}

/** The paper's curl errors beside the four-point measure, if there are both. */
function fourPointFigures(spec: ConvergenceCase, record: RunRecord): Figure[] {
  const { column, symbol, words } = refinementOf(spec);
  const { rows } = record.tables[0];
  if (!fourPointMeasure(spec, rows)) return [];
  const series = elementCurves(spec, rows, column, "curl_four_point", "curl");
  return [{
    name: `${record.name}-curl-four-point`,
    title: `${caseTitle(record)}: the four-point measure`,
    caption: `Solid: ${FOUR_POINT}. Dashed, with hollow markers: the paper's curl errors.`,
    x: sizeAxis(`${words} ${symbol}`, abscissae(series)),
    y: logAxis("curl error", series),
    series,
  }];
}

/** Each element's last orders, with the paper's in brackets. One level gives none. */
function describeOrders(spec: ConvergenceCase, record: RunRecord): string | undefined {
  const order = (row: Row, column: string) => {
    const paper = paperValue(spec, row, column);
    return Number(row[column]).toFixed(2) + (paper === undefined ? "" : ` (${paper.toFixed(2)})`);
  };
  const clauses = [...Map.groupBy(record.tables[0].rows, (row) => row.element)]
    .map(([, rows]) => rows.at(-1)!)
    .filter((row) => typeof row.l2_eoc === "number" && typeof row.curl_eoc === "number")
    .map((row) =>
      `${row.element} has order ${order(row, "l2_eoc")} in L² ` +
      `and ${order(row, "curl_eoc")} in the curl`
    );
  return clauses.length > 0 ? `${caseTitle(record)}: ${clauses.join("; ")}.` : undefined;
}

export function presentConvergence(spec: ConvergenceCase, record: RunRecord): Presentation {
  const order = Array.isArray(spec.time.step)
    ? "eoc = log(e₁/e₂) / log(τ₁/τ₂), from the errors e and the steps τ of two rows."
    : "eoc = log(e₁/e₂) / log(s₁/s₂), from the errors e and the sizes s of two rows. The size is " +
      "measured, as ∛(volume / tetrahedra); h is only nominal.";
  const field = `The exact field is E = (${spec.solution.join(", ")}), up to t = ${spec.time.end}.`;
  const { rows } = record.tables[0];
  const paper = compareWithPaper(spec, rows, COMPARED);
  return {
    paragraphs: [field, `The estimated order of convergence is ${order}`],
    figures: [...errorFigures(spec, record), ...fourPointFigures(spec, record)],
    paper: paper && {
      ...paper,
      otherMeasure: fourPointMeasure(spec, rows),
      finding: describeOrders(spec, record),
      figure: `${record.name}-l2`,
    },
  };
}
