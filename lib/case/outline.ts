/** A zod schema seen as JSON Schema, which messages and the reference page are both made from. */
import { z } from "zod";
import { listed } from "../base/display.ts";
import { remembered } from "../base/remembered.ts";

export interface Outline {
  type?: string | string[];
  description?: string;
  default?: unknown;
  const?: unknown;
  enum?: unknown[];
  anyOf?: Outline[];
  oneOf?: Outline[];
  properties?: Record<string, Outline>;
  required?: string[];
  additionalProperties?: Outline | boolean;
  items?: Outline | boolean;
  prefixItems?: Outline[];
  minItems?: number;
  maxItems?: number;
}

const outlines = new WeakMap<z.ZodType, Outline>();

/** The form that a user writes, before defaults and transforms. */
export function outlineOf(schema: z.ZodType): Outline {
  const convert = () => z.toJSONSchema(schema, { io: "input", unrepresentable: "any" }) as Outline;
  return remembered(outlines, schema, convert);
}

/** The alternatives of a union, each of one type; anything else is its own only alternative. */
export function alternatives(outline: Outline): Outline[] {
  const branches = outline.anyOf ?? outline.oneOf;
  if (branches) return branches.flatMap(alternatives);
  if (Array.isArray(outline.type)) return outline.type.map((type) => ({ ...outline, type }));
  return [outline];
}

export function choicesOf(outline: Outline): unknown[] | undefined {
  return outline.enum ?? (outline.const === undefined ? undefined : [outline.const]);
}

export function itemOf({ prefixItems, items }: Outline, index: number): Outline {
  return prefixItems?.[index] ?? (typeof items === "object" ? items : {});
}

/** The outline of the values of an object whose keys are the user's own. */
export function entryOf({ additionalProperties }: Outline): Outline | undefined {
  return typeof additionalProperties === "object" ? additionalProperties : undefined;
}

/**
 * A value with the keys that its outlines name in alphabetical order. The user's own names keep
 * theirs, which is that of the probes' columns and of the materials' numbers.
 */
export function withSortedKeys(value: unknown, outlines: Outline[]): unknown {
  if (typeof value !== "object" || value === null) return value;
  const forms = outlines.flatMap(alternatives);
  if (Array.isArray(value)) {
    return value.map((item, i) => withSortedKeys(item, forms.map((form) => itemOf(form, i))));
  }
  const entries = Object.entries(value);
  if (forms.some(({ properties }) => properties)) entries.sort(([a], [b]) => a < b ? -1 : 1);
  const inner = (key: string) =>
    forms.flatMap((form) => form.properties?.[key] ?? entryOf(form) ?? []);
  return Object.fromEntries(entries.map(([key, item]) => [key, withSortedKeys(item, inner(key))]));
}

const TYPE_WORDS: Record<string, string> = {
  number: "a number",
  integer: "a whole number",
  string: "text",
  boolean: "true or false",
  object: "an object",
};

/** What may stand here, in words. */
export function describeOutline(outline: Outline): string {
  const forms = alternatives(outline).flatMap((form) => {
    const choices = choicesOf(form);
    if (choices) return choices.map((choice) => JSON.stringify(choice));
    if (form.type !== "array") return TYPE_WORDS[String(form.type)] ?? "any value";
    const exactly = form.minItems === form.maxItems ? form.minItems : undefined;
    const length = form.prefixItems?.length ?? exactly;
    return length ? `a list of ${length}` : "a list";
  });
  return listed(new Set(forms), "or");
}
