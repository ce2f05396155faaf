/** Reads a long CSV file of numbers piece by piece, in memory that does not grow with it. */
import { basename } from "node:path";
import { utf16Encoding } from "../base/text.ts";

/** Calls `visit` with each whole line below the header. A last line without its end is cut off. */
async function forEachLine(path: string, visit: (line: string) => void): Promise<void> {
  const file = await Deno.open(path);
  let decoder: TextDecoder | undefined;
  let isHeader = true;
  let headerQuotes = 0;
  let unfinished = "";
  for await (const bytes of file.readable) {
    decoder ??= new TextDecoder(utf16Encoding(bytes) ?? "utf-8");
    const lines = (unfinished + decoder.decode(bytes, { stream: true })).split("\n");
    unfinished = lines.pop()!;
    for (const line of lines) {
      if (isHeader) {
        // A line end between quotes belongs to a column's name.
        headerQuotes += line.split('"').length - 1;
        isHeader = headerQuotes % 2 === 1;
      } else {
        visit(line);
      }
    }
  }
}

/** The number of rows, and of the first column its first spacing and its last value. */
export interface Extent {
  rows: number;
  spacing: number;
  last: number;
}

export async function readExtent(path: string): Promise<Extent> {
  const extent = { rows: 0, spacing: NaN, last: NaN };
  await forEachLine(path, (line) => {
    const value = parseFloat(line);
    if (extent.rows === 1) extent.spacing = value - extent.last;
    extent.last = value;
    extent.rows++;
  });
  return extent;
}

/** Calls `visit` with the `width` finite numbers of each row, in an array that it must not keep. */
export function forEachRow(
  path: string,
  width: number,
  visit: (row: Float64Array, index: number) => void,
): Promise<void> {
  const row = new Float64Array(width);
  let index = 0;
  const damaged = () => new Error(`${basename(path)}, row ${index + 1}, is not ${width} numbers`);
  return forEachLine(path, (line) => {
    const cells = line.split(",");
    if (cells.length !== width) throw damaged();
    for (let k = 0; k < width; k++) {
      row[k] = Number(cells[k]);
      const isBlank = row[k] === 0 && cells[k].trim() === "";
      if (isBlank || !Number.isFinite(row[k])) throw damaged();
    }
    visit(row, index);
    index++;
  });
}
