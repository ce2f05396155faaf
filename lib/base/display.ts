/** A table with its numbers already formatted, for the terminal, Markdown, HTML or LaTeX. */
export interface DisplayTable {
  title: string;
  header: string[];
  rows: string[][];
}

/** Right-aligned columns under a title. */
export function plainTable({ title, header, rows }: DisplayTable): string {
  const widths = header.map((name, k) => Math.max(name.length, ...rows.map((r) => r[k].length)));
  const line = (cells: string[]) => cells.map((cell, k) => cell.padStart(widths[k] + 2)).join("");
  return [title, line(header), ...rows.map(line)].join("\n");
}

/** Keeps text from being read as Markdown or HTML. */
export function escapeMarkdown(text: string): string {
  return text.replace(/[\\`*_[\]<>|&~$#]/g, "\\$&").replace(/\s*[\r\n]\s*/g, " ");
}

export function markdownTable({ title, header, rows }: DisplayTable, align = "--:"): string {
  const line = (cells: string[]) => `| ${cells.join(" | ")} |`;
  const [head, ...body] = [header, ...rows].map((cells) => line(cells.map(escapeMarkdown)));
  const rule = line(header.map(() => align));
  return [`**${escapeMarkdown(title)}**`, "", head, rule, ...body].join("\n");
}

/** The nearest number of so many significant digits, which prints without trailing zeros. */
export function rounded(value: number, digits = 3): number {
  return Number(value.toPrecision(digits));
}

/** As "a, b and c", or "a, b or c". `Intl.ListFormat` would first load its locale's data. */
export function listed(items: Iterable<string>, word: "and" | "or" = "and"): string {
  const all = [...items];
  return all.length < 2 ? all.join() : `${all.slice(0, -1).join(", ")} ${word} ${all.at(-1)}`;
}

export function formatDuration(seconds: number): string {
  if (seconds < 9.95) return `${seconds.toFixed(1)} s`;
  if (seconds < 100) return `${Math.round(seconds)} s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/** A size in three digits and a decimal unit, as "48.2 GB". */
export function formatBytes(bytes: number): string {
  const units = ["B", "kB", "MB", "GB", "TB", "PB"];
  const size = rounded(bytes, 3);
  const power = Math.max(0, units.findLastIndex((_, power) => size >= 1000 ** power));
  return `${rounded(size / 1000 ** power, 3)} ${units[power]}`;
}

/** A number in the given format, or a dash where there is none. */
export function formatCell(value: unknown, format: (value: number) => string): string {
  return typeof value === "number" ? format(value) : "-";
}

/** A mesh size or a step: 1/8 for a power of two, else four digits. */
export function formatSize(size: number): string {
  const isDyadic = size < 1 && Number.isInteger(Math.log2(size));
  return isDyadic ? `1/${1 / size}` : String(rounded(size, 4));
}
