import type { z } from "zod";
import {
  alternatives,
  choicesOf,
  describeOutline,
  entryOf,
  itemOf,
  type Outline,
  outlineOf,
} from "./outline.ts";
import type { CaseSource, KeyPath } from "./source.ts";
import { shorten } from "../base/errors.ts";
import { didYouMean, matchIgnoringCase, quoteAll } from "../base/suggest.ts";

function hasType(value: unknown, { type }: Outline): boolean {
  if (type === "integer") return Number.isInteger(value);
  if (type === "number") return Number.isFinite(value);
  if (type === undefined) return true;
  if (value === null) return type === "null";
  return type === (Array.isArray(value) ? "array" : typeof value);
}

/** How well a value of the right type fits one alternative of a union. */
function fit(value: unknown, form: Outline): number {
  if (Array.isArray(value)) {
    return Number(alternatives(itemOf(form, 0)).some((item) => hasType(value[0], item)));
  }
  const choices = choicesOf(form)?.map(String);
  if (choices) return matchIgnoringCase(String(value), choices) === undefined ? -1 : 1;
  const known = Object.keys(form.properties ?? {});
  return Object.keys(value ?? {}).filter((key) => matchIgnoringCase(key, known)).length;
}

function show(value: unknown): string {
  return shorten(typeof value === "number" ? String(value) : String(JSON.stringify(value)));
}

/** Checks the shape of a value and respells its keys and keywords as the schema has them. */
function respell(source: CaseSource, value: unknown, outline: Outline, path: KeyPath): unknown {
  const mismatch = (hint = "") =>
    source.refuse(path, `expected ${describeOutline(outline)}, found ${show(value)}.${hint}`);
  const [form] = alternatives(outline).filter((form) => hasType(value, form))
    .sort((a, b) => fit(value, b) - fit(value, a));
  if (!form) throw mismatch();
  const choices = choicesOf(form)?.map(String);
  if (choices && typeof value === "string") {
    const choice = matchIgnoringCase(value, choices);
    if (choice === undefined) throw mismatch(didYouMean(value, choices));
    return choice;
  }
  if (Array.isArray(value)) {
    return value.map((item, i) => respell(source, item, itemOf(form, i), [...path, i]));
  }
  return form.type === "object" ? respellObject(source, value as object, form, path) : value;
}

function respellObject(source: CaseSource, value: object, form: Outline, path: KeyPath): object {
  const properties = form.properties ?? {};
  const known = Object.keys(properties);
  const result = new Map<string, unknown>();
  for (const [typed, item] of Object.entries(value)) {
    if (item === undefined) continue;
    const key = matchIgnoringCase(typed, known);
    const place = [...path, typed];
    const outline = key === undefined ? entryOf(form) : properties[key];
    if (!outline || typed === "__proto__") {
      const listed = known.filter((key) => key !== "$schema");
      const others = listed.length > 0 ? ` The keys here are ${quoteAll(listed)}.` : "";
      throw source.refuse(place, `unknown key ${show(typed)}.${didYouMean(typed, known)}${others}`);
    }
    if (result.has(key ?? typed)) {
      throw source.refuse(place, `the key "${key}" is given twice. Keep one.`);
    }
    result.set(key ?? typed, respell(source, item, outline, place));
  }
  const missing = form.required?.find((key) => !result.has(key));
  if (missing !== undefined) {
    const wanted = properties[missing];
    const advice = `It takes ${describeOutline(wanted)}. ${wanted.description ?? ""}`.trim();
    throw source.refuse(path, `the key "${missing}" is missing. ${advice}`);
  }
  return Object.fromEntries(result);
}

/** The issue of the alternative that the user meant: the one that got furthest. */
function innermost(issue: z.core.$ZodIssue): { path: PropertyKey[]; message: string } {
  if (issue.code !== "invalid_union" || issue.errors.length === 0) return issue;
  const misfits = ["invalid_type", "invalid_value", "unrecognized_keys"];
  const meant = issue.errors.find((issues) => !issues.some(({ code }) => misfits.includes(code)));
  const { path, message } = innermost((meant ?? issue.errors[0])[0]);
  return { path: [...issue.path, ...path], message };
}

function explainBound(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code !== "too_small" && issue.code !== "too_big") return undefined;
  const small = issue.code === "too_small";
  const bound = small ? issue.minimum : issue.maximum;
  const closed = small ? "at least" : "at most";
  const open = small ? "more than" : "less than";
  const inequality = issue.inclusive === false ? open : closed;
  const relation = issue.exact ? "exactly" : inequality;
  const { input } = issue;
  if (Array.isArray(input)) return `expected ${relation} ${bound} entries, found ${input.length}.`;
  if (typeof input !== "string") return `expected ${relation} ${bound}, found ${show(input)}.`;
  return `expected ${relation} ${bound} characters, found ${input.length}.`;
}

/** The case with its defaults filled in. Keys and keywords may be in any letter case. */
export function validate<T>(source: CaseSource, schema: z.ZodType<T>): T {
  const value = respell(source, source.value, outlineOf(schema), []);
  // Compiling a parser for each object would take longer than parsing a case.
  const result = schema.safeParse(value, { error: explainBound, jitless: true });
  if (result.success) return result.data;
  const { path, message } = innermost(result.error.issues[0]);
  throw source.refuse(path as KeyPath, message);
}
