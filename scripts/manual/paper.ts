/** The tables that hold the committed reproduction against the paper. */
import type { Row } from "../../lib/formats/csv.ts";
import { paperValue } from "../../lib/kinds/expectations.ts";
import type { ConvergenceCase } from "../../lib/kinds/study_schema.ts";
import type { RunRecord } from "../../lib/results/record.ts";
import { type Blocks, table } from "./pages.ts";

const FIELDS = { divergence_free: "divergence-free", non_divergence_free: "not divergence-free" };

/** One element on one level, for one field. */
interface Run {
  field: string;
  own: Row;
  paper(column: string): number;
}

function orderTable(runs: Run[]): string {
  const rows = Object.values(FIELDS).map((field) => {
    const orders = ["EJ1", "EJ1*"].flatMap((element) => {
      const finest = runs.findLast((run) => run.field === field && run.own.element === element)!;
      return ["l2_eoc", "curl_eoc"].map((column) =>
        `${Number(finest.own[column]).toFixed(2)} (${finest.paper(column).toFixed(2)})`
      );
    });
    return [field, ...orders];
  });
  return table(["field", "EJ1, L2", "EJ1, curl", "EJ1\\*, L2", "EJ1\\*, curl"], rows);
}

/** The least and the greatest ratio of a column of the paper's to one of ours. */
function ratios(runs: Run[], theirs: string, ours: string): string {
  const values = runs.map(({ own, paper }) => paper(theirs) / Number(own[ours]));
  const ends = [Math.min(...values), Math.max(...values)];
  return [...new Set(ends.map((end) => end.toFixed(end < 2 ? 2 : 1)))].join("–");
}

/** A measure that the results lack has no column. */
function errorTable(runs: Run[]): string {
  const columns = [
    ["unknowns", "dofs", "dofs"],
    ["L2 error", "l2", "l2"],
    ["curl error", "curl", "curl"],
    ["curl error, four-point", "curl", "curl_four_point"],
  ].filter(([, , ours]) => runs.every(({ own }) => typeof own[ours] === "number"));
  const rows = [...Map.groupBy(runs, ({ own }) => String(own.level))].map(([level, alike]) => [
    level,
    ...columns.map(([, theirs, ours]) => ratios(alike, theirs, ours)),
  ]);
  return table(["level", ...columns.map(([title]) => title)], rows);
}

export function paperBlocks(records: RunRecord[]): Blocks {
  const runs = Object.entries(FIELDS).flatMap(([name, field]) => {
    const record = records.find((record) => record.name === name)!;
    const spec = record.case as ConvergenceCase;
    return record.tables[0].rows.map((own) => (
      { field, own, paper: (column: string) => paperValue(spec, own, column)! }
    ));
  });
  return { orders: orderTable(runs), errors: errorTable(runs) };
}
