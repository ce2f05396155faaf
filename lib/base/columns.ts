/** Fits words and tables into a terminal's width. */
import { type DisplayTable, plainTable } from "./display.ts";

export const COLUMNS = 100;
/** What `plainTable` puts before each cell. */
const GAP = 2;
/** A row is known by no more than so many of its first cells. */
const MOST_KEYS = 3;

/** Breaks at spaces, but not before a unit or within a short bracket. A longer word stays whole. */
export function wrapped(text: string, width = COLUMNS, indent = ""): string[] {
  const [first, ...words] = text.split(
    /(?<=\S) (?! |%|°|dB|Ω|[kMGT]?(?:Hz|B)\b|[mµnpf]?[sm]\b|[^()]{0,8}\))/,
  );
  const lines = [first];
  for (const word of words) {
    const longer = `${lines.at(-1)} ${word}`;
    if (longer.length <= width) lines[lines.length - 1] = longer;
    else lines.push(indent + word);
  }
  return lines;
}

/** How many of the first columns it takes to tell the rows apart. */
function keyCount({ header, rows }: DisplayTable): number {
  for (let count = 1; count <= Math.min(MOST_KEYS, header.length - 1); count++) {
    if (new Set(rows.map((row) => row.slice(0, count).join())).size === rows.length) return count;
  }
  return 1;
}

/** The last cell goes on in further rows, and is set left. */
function withLastWrapped(rows: string[][], width: number): string[][] {
  return rows.flatMap((row) =>
    wrapped(row.at(-1)!, width).map((line, i) => [
      ...row.slice(0, -1).map((cell) => i === 0 ? cell : ""),
      line.padEnd(width),
    ])
  );
}

/** As `plainTable`. A wider table goes on below, where each row begins with its keys again. */
export function fittedTable(table: DisplayTable): string {
  const all = [table.header, ...table.rows];
  const widths = table.header.map((_, k) => GAP + Math.max(...all.map((row) => row[k].length)));
  const widthOf = (columns: number[]) => columns.reduce((sum, k) => sum + widths[k], 0);
  const keys = [...widths.keys()].slice(0, keyCount(table));
  const blocksWithin = (limit: number) => {
    const blocks = [[...keys]];
    for (let k = keys.length; k < widths.length; k++) {
      const block = blocks.at(-1)!;
      if (block.length > keys.length && widthOf([...block, k]) > limit) blocks.push([...keys, k]);
      else block.push(k);
    }
    return blocks;
  };
  // As even as the fewest blocks can be, so that no column is left over alone.
  const fewest = blocksWithin(COLUMNS).length;
  let limit = COLUMNS;
  while (limit > 0 && blocksWithin(limit - 1).length === fewest) limit--;
  const texts = blocksWithin(limit).map((block) => {
    const cells = all.map((row) => block.map((k) => row[k]));
    const room = Math.max(0, COLUMNS - widthOf(block.slice(0, -1)) - GAP);
    const [header, ...rows] = widthOf(block) > COLUMNS ? withLastWrapped(cells, room) : cells;
    return plainTable({ title: "", header, rows }).replace(/ +$/gm, "");
  });
  return wrapped(table.title).join("\n") + texts.join("\n");
}
