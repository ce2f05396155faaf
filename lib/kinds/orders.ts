import type { Cell, Row } from "../formats/csv.ts";

/** The order at which `column` falls with `against` between two rows; null where it is not finite. */
export function estimatedOrder(coarse: Row, fine: Row, column: string, against: string): Cell {
  const logRatio = (name: string) => Math.log(Number(coarse[name]) / Number(fine[name]));
  const order = logRatio(column) / logRatio(against);
  return Number.isFinite(order) ? order : null;
}

/** The row of the same element on the level that was run before. */
export function coarserRow(rows: readonly Row[], row: Row): Row | undefined {
  const previous = rows[rows.indexOf(row) - 1];
  return previous?.element === row.element ? previous : undefined;
}
