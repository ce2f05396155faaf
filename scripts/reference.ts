/** Writes what is derived from the code: the JSON Schema, package.json and parts of docs/. */
import {
  alternatives,
  describeOutline,
  entryOf,
  itemOf,
  type Outline,
  outlineOf,
} from "../lib/case/outline.ts";
import { exampleLines, flagUsage, verbUsage } from "../lib/cli/help.ts";
import type { Verb } from "../lib/cli/verb.ts";
import { VERBS } from "../lib/cli/verbs.ts";
import { writeAtomically } from "../lib/base/files.ts";
import { packagePath } from "../lib/base/package_files.ts";
import { caseJsonSchema, KINDS, SCHEMA_FILE } from "../lib/kinds/kinds.ts";
import { repositoryManifest } from "./package/manifest.ts";

const START = "<!-- Written by `deno task reference`. -->\n<!-- deno-fmt-ignore-start -->";
const END = "<!-- deno-fmt-ignore-end -->";

function table(header: string[], rows: string[][]): string {
  const line = (cells: string[]) => `| ${cells.map((c) => c.replaceAll("|", "\\|")).join(" | ")} |`;
  return [header, header.map(() => "---"), ...rows].map(line).join("\n");
}

/** A row for each key at or below `path`. An object that is used twice is spelled out once. */
function keyRows(outline: Outline, path: string, seen: Set<string>): string[][] {
  return alternatives(outline).flatMap((form) => {
    const entry = entryOf(form);
    const identity = JSON.stringify(form.properties);
    if (form.type === "array") return keyRows(itemOf(form, 0), `${path}[]`, seen);
    if (entry) return keyRows(entry, `${path}.NAME`, seen);
    if (!form.properties || seen.has(identity)) return [];
    seen.add(identity);
    return Object.entries(form.properties).flatMap(([key, value]) => {
      const name = path ? `${path}.${key}` : key;
      const absent = value.default === undefined ? "" : `\`${JSON.stringify(value.default)}\``;
      const row = [
        `\`${name}\``,
        describeOutline(value).replace(/"[^"]*"/g, "`$&`"),
        form.required?.includes(key) ? "required" : absent,
        value.description ?? "",
      ];
      return [row, ...keyRows(value, name, seen)];
    });
  });
}

function caseReference(): string {
  return KINDS.map(({ name, schema }) => {
    const rows = keyRows(outlineOf(schema), "", new Set());
    return `### \`${name}\`\n\n${table(["key", "value", "default", "meaning"], rows)}`;
  }).join("\n\n");
}

function verbReference(verb: Verb): string {
  const rows = verb.flags.map((flag) => [`\`${flagUsage(flag)}\``, flag.help]);
  return [
    `### \`${verbUsage(verb)}\``,
    verb.summary,
    ...rows.length > 0 ? [table(["option", "meaning (default)"], rows)] : [],
    `\`\`\`sh\n${exampleLines(verb).replace(/^ +/gm, "")}\n\`\`\``,
  ].join("\n\n");
}

async function pageWith(page: string, generated: string): Promise<[string, string]> {
  const text = (await Deno.readTextFile(packagePath(page))).replaceAll("\r\n", "\n");
  const start = text.indexOf(START);
  const end = text.indexOf(END, start);
  if (start < 0 || end < 0) throw new Error(`${page} has lost the marks of its generated part`);
  return [page, `${text.slice(0, start)}${START}\n\n${generated}\n\n${text.slice(end)}`];
}

/** What each derived file should hold, by its path from the root. */
export async function referenceFiles(): Promise<[path: string, content: string][]> {
  return [
    [SCHEMA_FILE, JSON.stringify(caseJsonSchema(), null, 2) + "\n"],
    ["package.json", JSON.stringify(repositoryManifest(), null, 2) + "\n"],
    await pageWith("docs/cases.md", caseReference()),
    await pageWith("docs/command_line.md", VERBS.map(verbReference).join("\n\n")),
  ];
}

if (import.meta.main) {
  for (const [path, text] of await referenceFiles()) await writeAtomically(packagePath(path), text);
}
