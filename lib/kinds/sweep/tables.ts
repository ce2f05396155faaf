/** The tables of a sweep: those of its variants, joined, with the value in the first column. */
import type { DisplayTable } from "../../base/display.ts";
import type { Table } from "../../formats/csv.ts";
import type { RunRecord } from "../../results/record.ts";
import { overallStatus } from "../../results/verdict.ts";
import type { Variant } from "./variants.ts";

export type Concluded = Pick<Variant, "value" | "folder"> & Pick<RunRecord, "tables" | "verdicts">;

export const INDEX_TABLE = "sweep";
export const joinedName = (name: string) => `${INDEX_TABLE}_${name}`;

export function joinTables(key: string, variants: readonly Concluded[]): Table[] {
  const index = {
    name: INDEX_TABLE,
    columns: ["value", "key", "folder", "status"],
    rows: variants.map(({ value, folder, verdicts }) => {
      return { value, key, folder, status: overallStatus(verdicts) };
    }),
  };
  const parts = variants.flatMap(({ value, tables }) =>
    tables.map((table) => ({ ...table, rows: table.rows.map((row) => ({ value, ...row })) }))
  );
  const joined = [...Map.groupBy(parts, ({ name }) => name)].map(([name, tables]) => ({
    name: joinedName(name),
    columns: ["value", ...new Set(tables.flatMap(({ columns }) => columns))],
    rows: tables.flatMap(({ rows }) => rows),
  }));
  return [index, ...joined];
}

/** Joins the tables that have the same title and header. `name` heads the column of the values. */
export function joinDisplays(
  name: string,
  variants: readonly { value: Variant["value"]; tables: DisplayTable[] }[],
): DisplayTable[] {
  const parts = variants.flatMap(({ value, tables }) =>
    tables.map((table) => ({ ...table, rows: table.rows.map((row) => [String(value), ...row]) }))
  );
  const alike = Map.groupBy(parts, ({ title, header }) => JSON.stringify([title, header]));
  return [...alike.values()].map((tables) => ({
    title: tables[0].title,
    header: [name, ...tables[0].header],
    rows: tables.flatMap(({ rows }) => rows),
  }));
}

/** One table with a row of chief figures for each value, or none if there are no such figures. */
export function trendTables(
  title: string,
  name: string,
  variants: readonly { value: Variant["value"]; gist?: Record<string, string> }[],
): DisplayTable[] {
  const headings = [...new Set(variants.flatMap(({ gist = {} }) => Object.keys(gist)))];
  const rows = variants
    .map((
      { value, gist },
    ) => [String(value), ...headings.map((heading) => gist?.[heading] ?? "-")]);
  return headings.length > 0 ? [{ title, header: [name, ...headings], rows }] : [];
}
