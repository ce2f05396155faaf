import type { Row } from "../formats/csv.ts";
import type { RunResult } from "../results/record.ts";

/** The row of the same element on the level that was run before. */
export function coarserRow(rows: readonly Row[], row: Row): Row | undefined {
  const previous = rows[rows.indexOf(row) - 1];
  return previous?.element === row.element ? previous : undefined;
}

/**
 * A row for each result. Where there is a coarser one, it gains `NAME_eoc` for each of `errors`:
 * the order at which that falls with the column `against`, or null if it is not finite.
 */
export function rowsWithOrders(
  results: readonly RunResult[],
  errors: readonly string[],
  against: string,
): Row[] {
  const rows = results.map(({ values }) => ({ ...values }) as Row);
  for (const row of rows) {
    const coarse = coarserRow(rows, row);
    if (!coarse) continue;
    const logRatio = (column: string) => Math.log(Number(coarse[column]) / Number(row[column]));
    for (const error of errors) {
      const order = logRatio(error) / logRatio(against);
      row[`${error}_eoc`] = Number.isFinite(order) ? order : null;
    }
  }
  return rows;
}
