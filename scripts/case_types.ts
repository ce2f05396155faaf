/** Writes the library's types of cases from their schemas, so that the package needs no zod. */
import { writeAtomically } from "../lib/base/files.ts";
import { packagePath } from "../lib/base/package_files.ts";
import { remembered } from "../lib/base/remembered.ts";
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

const pascalCase = (key: string) => key.replace(/(?:^|_)(\w)/g, (_, first) => first.toUpperCase());

/** An object's place in a text of types, by its number. */
const REFERENCE = /<object (\d+)>/g;

/** Each distinct object by its lines, with the names that it may take if several places have it. */
type Objects = Map<string, { reference: string; names: string[] }>;

function comment({ description, default: absent }: Outline): string {
  const fallback = absent === undefined ? "" : `Unless given: \`${JSON.stringify(absent)}\`.`;
  const text = [description, fallback].filter(Boolean).join(" ").replaceAll("*/", "* /");
  return text ? `/** ${text} */\n` : "";
}

function objectType(form: Outline, key: string, objects: Objects): string {
  const entry = entryOf(form);
  if (entry) return `Readonly<Record<string, ${typeOf(entry, key, objects)}>>`;
  const properties = Object.entries(form.properties ?? {});
  const lines = properties.map(([name, value]) => {
    const mark = form.required?.includes(name) ? "" : "?";
    return `${comment(value)}${name}${mark}: ${typeOf(value, name, objects)};`;
  });
  const names = [key, `${key}_${properties[0]?.[0]}`].map((stem) => `${pascalCase(stem)}Keys`);
  const make = () => ({ reference: `<object ${objects.size}>`, names });
  return remembered(objects, lines.join("\n"), make).reference;
}

function arrayType(form: Outline, key: string, objects: Objects): string {
  if (!form.prefixItems) return `ReadonlyArray<${typeOf(itemOf(form, 0), key, objects)}>`;
  const items = form.prefixItems.map((item) => typeOf(item, key, objects));
  const isTriple = items.length === 3 && new Set(items).size === 1;
  return isTriple ? `Triple<${items[0]}>` : `readonly [${items.join(", ")}]`;
}

/** The type of what stands at `key`, with a reference in place of each object. */
function typeOf(outline: Outline, key: string, objects: Objects): string {
  // An alternative with "not" takes no value, and only words a refusal.
  const forms = alternatives(outline).filter((form) => !("not" in form)).flatMap((form) => {
    const choices = choicesOf(form);
    if (choices) return choices.map((choice) => JSON.stringify(choice));
    if (form.type === "object") return objectType(form, key, objects);
    if (form.type === "array") return arrayType(form, key, objects);
    return PLAIN_TYPES[String(form.type)] ?? "unknown";
  });
  return [...new Set(forms)].join(" | ");
}

/** Writes each object out where it stands, or under a name if it stands in several places. */
function resolveReferences(declarations: string[], objects: Objects): string[] {
  const bodies = [...objects.keys()];
  const all = [...declarations, ...bodies].join();
  const named = new Map<string, string>();
  const shared: string[] = [];
  const resolve = (text: string): string =>
    text.replace(REFERENCE, (reference, k) => named.get(reference) ?? block(bodies[k]));
  const block = (body: string) => `{\n${resolve(body).replace(/^/gm, "  ")}\n}`;
  for (const [body, { reference, names }] of objects) {
    if (all.split(reference).length <= 2) continue;
    const name = names.find((name) => ![...named.values()].includes(name));
    if (!name) continue;
    shared.push(`type ${name} = ${block(body)};`);
    named.set(reference, name);
  }
  return [...declarations.map(resolve), ...shared];
}

const typeName = (kind: string) => `${pascalCase(kind)}Case`;

/** What the file of types should hold. */
export function caseTypes(): string {
  const objects: Objects = new Map();
  const kinds = KINDS.map(({ name, schema }) =>
    `/** A case of the kind "${name}". */\n` +
    `export type ${typeName(name)} = ${typeOf(outlineOf(schema), name, objects)};`
  );
  const union = KINDS.map(({ name }) => typeName(name)).join(" | ");
  return [
    "// deno-fmt-ignore-file\n// Written by `deno task reference`.",
    "/** One value for each of x, y and z. */\nexport type Triple<T> = readonly [T, T, T];",
    `/** A case, with the keys of a case file. */\nexport type Case = ${union};`,
    ...resolveReferences(kinds, objects),
  ].join("\n\n") + "\n";
}

if (import.meta.main) await writeAtomically(packagePath(CASE_TYPES_FILE), caseTypes());
