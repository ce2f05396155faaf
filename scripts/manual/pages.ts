/** The pages of the manual, and the generated blocks in them. */
import { globSync } from "node:fs";
import { packagePath } from "../../lib/base/package_files.ts";

/** Markdown, by the name that a page asks for it with. */
export type Blocks = Record<string, string>;

/** The files that match a pattern, in order and with forward slashes. */
export function filesIn(folder: string, pattern: string): string[] {
  return globSync(pattern, { cwd: folder }).map((path) => path.replaceAll("\\", "/")).sort();
}

export const manualPages = () => ["README.md", ...filesIn(packagePath(), "docs/*.md")];

export const readText = (path: string) =>
  Deno.readTextFileSync(packagePath(path)).replaceAll("\r\n", "\n");

export const code = (text: string) => `\`${text}\``;

export function table(header: string[], rows: string[][]): string {
  const line = (cells: string[]) => `| ${cells.map((c) => c.replaceAll("|", "\\|")).join(" | ")} |`;
  return [header, header.map(() => "---"), ...rows].map(line).join("\n");
}

/** Replaces what stands between each line `<!-- generated: NAME -->` and its `<!-- end -->`. */
export function fillBlocks(page: string, blocks: Blocks): string {
  const block = /^<!-- generated: (\S+) -->$.*?(^<!-- end -->$|^<!-- generated: |$(?!\n))/gms;
  return page.replace(block, (_, name, end) => {
    if (end !== "<!-- end -->") throw new Error(`The block "${name}" has no end.`);
    if (!Object.hasOwn(blocks, name)) {
      throw new Error(`There is no block "${name}", only ${Object.keys(blocks).join(", ")}.`);
    }
    return `<!-- generated: ${name} -->\n<!-- deno-fmt-ignore -->\n${blocks[name]}\n\n${end}`;
  });
}
