import { parse, stringify } from "@std/csv";
import { basename } from "node:path";
import { InputError } from "../base/errors.ts";
import { decodeText } from "../base/text.ts";
import { readInput, reasonOf, writeAtomically } from "../base/files.ts";

/** One value of a table; `null` where there is none, such as the first order of convergence. */
export type Cell = string | number | null;
/** A row of a table, by column name. */
export type Row = Record<string, Cell>;

/** The content of `NAME.csv`. */
export interface Table {
  name: string;
  columns: string[];
  rows: Row[];
}

/** A table of these columns alone. */
export function tableOf(name: string, columns: string[], all: readonly Row[]): Table {
  const rows = all.map((row) => Object.fromEntries(columns.map((key) => [key, row[key] ?? null])));
  return { name, columns, rows };
}

function formatCell(cell: Cell): string {
  if (typeof cell !== "string") return String(cell ?? "");
  // A spreadsheet would run text that starts like a formula; an apostrophe keeps it text.
  const inert = cell.replace(/^[=+\-@\t\r]/, "'$&");
  // @std leaves a lone CR unquoted, and other readers would end the row there.
  return inert.replace(/\r\n?/g, "\n");
}

/** Lines of CSV, each ended by LF, with numbers at full precision. */
export function csvLines(rows: readonly (readonly Cell[])[]): string {
  return stringify(rows.map((row) => row.map(formatCell))).replaceAll("\r\n", "\n");
}

export function tableText({ columns, rows }: Table): string {
  const cells = rows.map((row) => columns.map((column) => row[column] ?? null));
  return csvLines([columns, ...cells]);
}

export function writeTable(path: string, table: Table): Promise<void> {
  return writeAtomically(path, tableText(table));
}

function parseCell(text: string): Cell {
  if (text.trim() === "") return null;
  return Number.isNaN(Number(text)) && text !== "NaN" ? text : Number(text);
}

export async function readTable(path: string): Promise<Table> {
  const text = decodeText(await readInput(path, "the table"));
  let lines: string[][];
  try {
    lines = parse(text);
  } catch (error) {
    throw new InputError(`${path} is not valid CSV: ${reasonOf(error)}`);
  }
  const [columns = [], ...records] = lines;
  const rows = records.map((cells, i) => {
    if (cells.length !== columns.length) {
      throw new InputError(
        `${path}, row ${i + 1}: expected ${columns.length} values, found ${cells.length}.`,
      );
    }
    return Object.fromEntries(cells.map((cell, k) => [columns[k], parseCell(cell)]));
  });
  return { name: basename(path, ".csv"), columns, rows };
}
