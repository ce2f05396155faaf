/** The part of `@std/csv` that tetwave uses, over `csv-parse` and `csv-stringify`. */
import { parse as parseRecords } from "csv-parse/sync";
import { stringify as stringifyRecords } from "csv-stringify/sync";

/** As in @std, CRLF reads as LF also within a quoted cell, and a CR that ends the text is dropped. */
export function parse(input: string): string[][] {
  return parseRecords(input.replace(/\r\n|\r$/g, "\n"), {
    bom: true,
    record_delimiter: "\n",
    relax_column_count: true,
    skip_empty_lines: true,
  });
}

/** As in @std, every record ends with CRLF, and a cell is quoted for an LF but not for a lone CR. */
export function stringify(data: readonly unknown[][]): string {
  return stringifyRecords([...data], { record_delimiter: "\r\n", quoted_match: /\n/ });
}
