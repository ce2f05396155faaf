import type { ConvergenceCase } from "../study_schema.ts";
import { type Cell, type Row, tableOf } from "../../formats/csv.ts";
import { type DisplayTable, formatCell, formatSize } from "../../base/display.ts";
import type { RunRecord, RunResult } from "../../results/record.ts";
import { judgeRows, paperTable, paperValue } from "../expectations.ts";
import { coarserRow, rowsWithOrders } from "../orders.ts";
import { fourPointTables } from "./four_point.ts";
import { precisionFloor } from "../../solver/precision_floor.ts";

const COLUMNS = [
  "element",
  "h",
  "dofs",
  "l2",
  "l2_eoc",
  "curl",
  "curl_eoc",
  "level",
  "size",
  "step",
  "curl_four_point",
];
const OWN_HEADER = ["dofs", "L2 error", "eoc", "curl error", "eoc"];
const PAPER_HEADER = ["paper dofs", "paper L2", "eoc", "paper curl", "eoc"];
const NORMS = ["l2", "curl"] as const;

const refinesStep = (spec: ConvergenceCase) => Array.isArray(spec.time.step);

export function concludeConvergence(
  spec: ConvergenceCase,
  results: readonly RunResult[],
  precision: RunRecord["precision"],
): Pick<RunRecord, "tables" | "verdicts"> {
  const rows = rowsWithOrders(results, NORMS, refinesStep(spec) ? "step" : "size");
  const isLimited = (row: Row, column: string) => {
    const norm = column.startsWith("l2") ? "l2" : "curl";
    // An order rests on two errors.
    const sources = column === norm ? [row] : [row, coarserRow(rows, row)!];
    return sources.some((run) => {
      const scale = {
        fieldL2: Number(run.field_l2),
        steps: Number(run.steps),
        size: Number(run.size),
      };
      return Number(run[norm]) < precisionFloor(precision, norm, scale);
    });
  };
  const tables = [tableOf("convergence", COLUMNS, rows)];
  return { tables, verdicts: judgeRows(spec, rows, isLimited) };
}

/** The paper's errors keep the digits that it prints; ours get four. */
function cells(value: (column: string) => Cell | undefined, digits?: number): string[] {
  return [
    formatCell(value("dofs"), String),
    ...NORMS.flatMap((norm) => [
      formatCell(value(norm), (error) => error.toExponential(digits)),
      formatCell(value(`${norm}_eoc`), (eoc) => eoc.toFixed(2).replace("-0.00", "0.00")),
    ]),
  ];
}

/** One table for each element, with the paper's columns beside it where the case has them. */
export function displayConvergence(spec: ConvergenceCase, record: RunRecord): DisplayTable[] {
  const first = refinesStep(spec) ? "step" : "h";
  const byElement = Map.groupBy(record.tables[0].rows, (row) => String(row.element));
  const tables = [...byElement].map(([element, rows]) => {
    const paper = paperTable(spec, element);
    const number = paper?.table === undefined ? "" : `Table ${paper.table}. `;
    // An order in space is taken against the measured size, so a reader needs it.
    const sizes = first === "h" ? ["size"] : [];
    return {
      title: `${number}${spec.title || record.name}: ${element}`,
      header: [first, ...sizes, ...OWN_HEADER, ...(paper ? PAPER_HEADER : [])],
      rows: rows.map((row) => [
        formatCell(row[first], formatSize),
        ...sizes.map((column) => formatCell(row[column], (size) => size.toPrecision(4))),
        ...cells((column) => row[column], 3),
        ...paper ? cells((column) => paperValue(spec, row, column)) : [],
      ]),
    };
  });
  return [...tables, ...fourPointTables(spec, record, first)];
}
