/** The tables of case keys. What several kinds share stands once. */
import {
  alternatives,
  choicesOf,
  entryOf,
  itemOf,
  type Outline,
  outlineOf,
} from "../../lib/case/outline.ts";
import { KINDS } from "../../lib/kinds/kinds.ts";
import { type Blocks, code, table } from "./pages.ts";

/** A value as one kind takes it. */
interface Use {
  kind: string;
  outline: Outline;
  isRequired?: boolean;
}

/** Where each object is spelled out, by its properties. */
type Places = Map<string, string>;

/** Every kind has an `expect` too, but a simulation's has other keys. */
const COMMON_KEYS = ["$schema", "kind", "title", "sweep", "materials", "boundaries"];
/** A longer list, as that of a simulation's measures, has a table of its own. */
const MOST_CHOICES = 8;

const kindsOf = (uses: Use[]) => [...new Set(uses.map(({ kind }) => kind))].join(", ");
const identity = (form: Outline) => JSON.stringify(form.properties);

function typesOf(outline: Outline, path: string, places: Places): string[] {
  const forms = alternatives(outline);
  const names = forms.find((form) => form.properties?.gamma)?.properties?.name.enum;
  if (names) {
    const others = forms.flatMap((form) => choicesOf(form) ?? []).filter((c) => !names.includes(c));
    return ["element", ...new Set(others.map((choice) => code(`${choice}`)))];
  }
  const types = forms.flatMap((form) => {
    const choices = choicesOf(form);
    if (choices) return choices.length > MOST_CHOICES ? "text" : choices.map((c) => code(`${c}`));
    const entry = entryOf(form);
    if (entry) {
      const values = typesOf(entry, `${path}.NAME`, places);
      return values.includes("object") ? "map" : `map of ${values.join(", ")}`;
    }
    if (form.type !== "array") {
      const place = places.get(identity(form)) ?? path;
      if (place !== path) return `as ${code(place)}`;
      return form.type === "string" ? "text" : String(form.type ?? "any");
    }
    const length = form.prefixItems?.length ?? (form.minItems === form.maxItems && form.minItems);
    const items = typesOf(itemOf(form, 0), `${path}[]`, places);
    if (items[0].startsWith("`")) return `list of ${items.join(", ")}`;
    return items.map((item) => `${item}[${length || ""}]`);
  });
  const isScalar = types.includes("text") && types.includes("number");
  const named = types.map((type) => isScalar && /^(text|number)$/.test(type) ? "scalar" : type);
  return [...new Set(named)];
}

/** One row, or one for each meaning that the kinds give to the key. */
function ownRows(uses: Use[], path: string, parentKinds: string, places: Places): string[][] {
  const meanings = Map.groupBy(uses, ({ outline }) => `${outline.description} ${outline.enum}`);
  return [...meanings.values()].map((alike) => {
    const [{ outline, isRequired }] = alike;
    const types = typesOf({ anyOf: alike.map((use) => use.outline) }, path, places);
    const preset = outline.default === undefined ? "" : code(JSON.stringify(outline.default));
    const only = kindsOf(alike) === parentKinds ? "" : `_${kindsOf(alike)}:_ `;
    const key = path.includes(".") ? code(path) : `**${code(path)}**`;
    return [key, types.join(", "), isRequired ? "required" : preset, only + outline.description];
  });
}

/** The objects that a value is or holds, each with the path to it. */
function objectsIn(outline: Outline, path: string): { form: Outline; path: string }[] {
  return alternatives(outline).flatMap((form) => {
    const entry = entryOf(form);
    if (form.type === "array") return objectsIn(itemOf(form, 0), `${path}[]`);
    if (entry) return objectsIn(entry, `${path}.NAME`);
    return form.properties ? [{ form, path }] : [];
  });
}

function keysOf(uses: Use[]): Map<string, (Use & { key: string })[]> {
  const keys = uses.flatMap(({ kind, outline: { properties = {}, required } }) =>
    Object.entries(properties).map(([key, outline]) => (
      { key, kind, outline, isRequired: required?.includes(key) }
    ))
  );
  return Map.groupBy(keys, ({ key }) => key);
}

/**
 * The rows of a key and of all below it. The forms of a union are told apart by their first keys,
 * and the keys that all forms share come once, before them.
 */
function keyRows(uses: Use[], path: string, parentKinds: string, places: Places): string[][] {
  const own = ownRows(uses, path, parentKinds, places);
  const objects = uses.flatMap(({ kind, outline }) =>
    objectsIn(outline, path).map(({ form, path }) => ({ kind, outline: form, path }))
  ).filter(({ outline }) => !places.has(identity(outline)));
  for (const { outline, path } of objects) places.set(identity(outline), path);
  const forms = Map.groupBy(objects, ({ outline }) => Object.keys(outline.properties!)[0]);
  const rowsOf = (keys: [string, Use[]][], parent: string) =>
    keys.flatMap(([key, inner]) => keyRows(inner, `${parent}.${key}`, kindsOf(uses), places));
  const each = [...forms.values()].map((form) => ({ path: form[0].path, keys: [...keysOf(form)] }));
  const isShared = (key: [string, Use[]]) =>
    each.every(({ keys }) => keys.some((other) => JSON.stringify(other) === JSON.stringify(key)));
  const shared = each.slice(0, 1).flatMap(({ keys, path }) => rowsOf(keys.filter(isShared), path));
  const apart = each.flatMap(({ keys, path }, index) => {
    const rows = rowsOf(keys.filter((key) => !isShared(key)), path);
    if (rows.length > 0) rows[0][0] = `${index > 0 ? "_or_" : "_either_"} ${rows[0][0]}`;
    return rows;
  });
  return [...own, ...shared, ...apart];
}

export function keyBlocks(): Blocks {
  const all = KINDS.map(({ name, schema }) => ({ kind: name, outline: outlineOf(schema) }));
  const isSimulation = ({ kind }: Use) => kind === "simulation";
  const places: Places = new Map();
  const section = (kinds: Use[], isCommon: boolean) => {
    const keys = [...keysOf(kinds)].filter(([key]) => COMMON_KEYS.includes(key) === isCommon);
    const rows = keys.flatMap(([key, uses]) => keyRows(uses, key, kindsOf(kinds), places));
    return table(["key", "type", "default", "meaning"], rows);
  };
  return {
    common_keys: section(all, true),
    simulation_keys: section(all.filter(isSimulation), false),
    study_keys: section(all.filter((use) => !isSimulation(use)), false),
  };
}
