/** Writes the library's types of cases from their schemas, so that the package needs no zod. */
import { writeAtomically } from "../lib/base/files.ts";
import { packagePath } from "../lib/base/package_files.ts";
import {
  alternatives,
  choicesOf,
  entryOf,
  itemOf,
  type Outline,
  outlineOf,
} from "../lib/case/outline.ts";
import { KINDS } from "../lib/kinds/kinds.ts";

export const CASE_TYPES_FILE = "lib/api/case_types.ts";

const PLAIN_TYPES: Record<string, string> = {
  number: "number",
  integer: "number",
  string: "string",
  boolean: "boolean",
  null: "null",
};

function comment({ description, default: absent }: Outline, indent: string): string {
  const fallback = absent === undefined ? "" : `Unless given: \`${JSON.stringify(absent)}\`.`;
  const text = [description, fallback].filter(Boolean).join(" ").replaceAll("*/", "* /");
  return text ? `${indent}/** ${text} */\n` : "";
}

function objectType(form: Outline, indent: string): string {
  const entry = entryOf(form);
  if (entry) return `Readonly<Record<string, ${typeOf(entry, indent)}>>`;
  const inner = `${indent}  `;
  const lines = Object.entries(form.properties ?? {}).map(([key, value]) => {
    const mark = form.required?.includes(key) ? "" : "?";
    return `${comment(value, inner)}${inner}${key}${mark}: ${typeOf(value, inner)};\n`;
  });
  return `{\n${lines.join("")}${indent}}`;
}

function arrayType(form: Outline, indent: string): string {
  if (!form.prefixItems) return `ReadonlyArray<${typeOf(itemOf(form, 0), indent)}>`;
  const items = form.prefixItems.map((item) => typeOf(item, indent));
  const isTriple = items.length === 3 && new Set(items).size === 1;
  return isTriple ? `Triple<${items[0]}>` : `readonly [${items.join(", ")}]`;
}

function typeOf(outline: Outline, indent: string): string {
  // An alternative with "not" takes no value, and only words a refusal.
  const forms = alternatives(outline).filter((form) => !("not" in form)).flatMap((form) => {
    const choices = choicesOf(form);
    if (choices) return choices.map((choice) => JSON.stringify(choice));
    if (form.type === "object") return objectType(form, indent);
    if (form.type === "array") return arrayType(form, indent);
    return PLAIN_TYPES[String(form.type)] ?? "unknown";
  });
  return [...new Set(forms)].join(" | ");
}

const typeName = (kind: string) => `${kind[0].toUpperCase()}${kind.slice(1)}Case`;

/** What the file of types should hold. */
export function caseTypes(): string {
  const kinds = KINDS.map(({ name, schema }) =>
    `/** A case of the kind "${name}". */\n` +
    `export type ${typeName(name)} = ${typeOf(outlineOf(schema), "")};`
  );
  const union = KINDS.map(({ name }) => typeName(name)).join(" | ");
  return [
    "// deno-fmt-ignore-file\n// Written by `deno task reference`.",
    "/** One value for each of x, y and z. */\nexport type Triple<T> = readonly [T, T, T];",
    `/** A case, with the keys of a case file. */\nexport type Case = ${union};`,
    ...kinds,
  ].join("\n\n") + "\n";
}

if (import.meta.main) await writeAtomically(packagePath(CASE_TYPES_FILE), caseTypes());
