/**
 * The paper's curl errors are several times those of the measure that it states. This shows them
 * beside another measure, which has their size.
 */
import { type DisplayTable, formatCell, formatSize } from "../../base/display.ts";
import type { Row } from "../../formats/csv.ts";
import { caseTitle, type OtherMeasure } from "../../results/presentation.ts";
import type { RunRecord } from "../../results/record.ts";
import { paperValue } from "../expectations.ts";
import type { ConvergenceCase } from "../study_schema.ts";

export const FOUR_POINT = "the L² norm of curl (E − ΠE) at t = 0, by the four-point rule of " +
  "degree 2, where ΠE is the elliptic projection";

/** It holds whatever the ratios are. */
const CAVEAT =
  "A ratio near 1 shows that the projection's own error, so measured, has the size of " +
  "the paper's figures, and that these need no fault in this solver. It does not prove that the " +
  "paper measured them so: this measure was picked from about 30 for its fit. It involves no time " +
  "step, and the verdicts rest on the measure that the paper states.";

/** The rows that have both values. A result of version 0.1.0 has no four-point measure. */
function comparedRows(spec: ConvergenceCase, rows: readonly Row[]) {
  return rows.flatMap((row) => {
    const paper = paperValue(spec, row, "curl");
    const own = row.curl_four_point;
    return paper !== undefined && typeof own === "number" && own > 0 ? [{ row, paper, own }] : [];
  });
}

/** One table of all elements and levels, or none. `refined` is the column that names a level. */
export function fourPointTables(
  spec: ConvergenceCase,
  record: RunRecord,
  refined: string,
): DisplayTable[] {
  const rows = comparedRows(spec, record.tables[0].rows).map(({ row, paper, own }) => [
    String(row.element),
    formatCell(row[refined], formatSize),
    ...[row.curl, own].map((error) => formatCell(error, (value) => value.toExponential(3))),
    paper.toExponential(),
    ...[row.curl, own].map((error) =>
      formatCell(paper / Number(error), (ratio) => ratio.toFixed(2))
    ),
  ]);
  if (rows.length === 0) return [];
  const ratios = ["paper / curl error", "paper / four-point"];
  return [{
    title: `${caseTitle(record)}: the curl error, and the four-point measure (not judged)`,
    header: ["element", refined, "curl error", "four-point", "paper curl", ...ratios],
    rows,
  }];
}

export function fourPointMeasure(
  spec: ConvergenceCase,
  rows: readonly Row[],
): OtherMeasure | undefined {
  const ratios = comparedRows(spec, rows).map(({ row, paper, own }) => (
    { level: Number(row.level), ratio: paper / own }
  ));
  if (ratios.length === 0) return undefined;
  const explanation = `The four-point measure is ${FOUR_POINT}. ${CAVEAT}`;
  return { quantity: "curl errors", name: "the four-point measure", explanation, ratios };
}
