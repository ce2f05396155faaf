/** The part of `@std/csv` that tetwave uses, over `csv-parse` and `csv-stringify`. */
import { parse as parseRecords } from "csv-parse/sync";
import { stringify as stringifyRecords } from "csv-stringify/sync";

export function parse(input: string): string[][] {
  return parseRecords(input, {
    bom: true,
    record_delimiter: ["\r\n", "\n"],
    relax_column_count: true,
    skip_empty_lines: true,
  });
}

/** Ends every record with CRLF, as @std does. */
export function stringify(data: readonly unknown[][]): string {
  return stringifyRecords([...data], { record_delimiter: "\r\n", quoted_match: /[\r\n]/ });
}
