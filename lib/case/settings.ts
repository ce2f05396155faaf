/** Gives one key of a case another value, as `--set` and a sweep do. */
import { InputError, rewording, shorten } from "../base/errors.ts";
import { matchIgnoringCase } from "../base/suggest.ts";
import { DEEPEST, findTooDeep, TOO_DEEP } from "./nesting.ts";
import { type CaseSource, type KeyPath, parseJson } from "./source.ts";

/** One step of a key: `.name`, `[2]` or `["any name"]`. */
const STEP = /(?:^|\.)([^.[\]"]+)|\[(\d+)\]|\[("(?:[^"\\]|\\["\\])*")\]/y;

function readSteps(text: string): { path: KeyPath; length: number } {
  const matches = [...text.matchAll(new RegExp(STEP, "gy"))];
  const path = matches.map(([, name, index, quoted]): string | number =>
    name?.trim() ?? (quoted ? JSON.parse(quoted.replace(/\p{Cc}/gu, " ")) : Number(index))
  );
  return { path, length: matches.reduce((sum, [step]) => sum + step.length, 0) };
}

/** The path of a key such as `sources[0].pulse.frequency` or `materials["FR 4.5"].epsilon`. */
export function parseKey(text: string): KeyPath {
  const { path, length } = readSteps(text);
  if (path.length > 0 && path.length <= DEEPEST && length === text.length) return path;
  throw new InputError(
    `${JSON.stringify(text)} is no key. Write one as time.end, sources[0].dipole or ` +
      'materials["FR4.2"].epsilon.',
  );
}

const DECIMAL = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

/** JSON where the text is that, and otherwise the text itself, so that `20 ns` needs no quotes. */
export function parseValue(text: string): unknown {
  if (text === "") throw new InputError("the value is missing. To remove the key, give it null.");
  if (DECIMAL.test(text)) return Number(text);
  if (!/^(["[{]|(true|false|null)$)/.test(text)) return text;
  const parsed = parseJson(text);
  if (!parsed || findTooDeep(parsed.value)) throw new InputError(TOO_DEEP);
  if (parsed.errors.length === 0) return parsed.value;
  throw new InputError(
    'the value is not valid JSON. Text in a list or an object needs "double quotes", and a shell ' +
      `needs single ones around it all, as in 'resonances.between=["2 GHz", "3 GHz"]'.`,
  );
}

const isContainer = (value: unknown): value is object => typeof value === "object" && !!value;

/** The key of an object that a step means. Gmsh's names differ by their letter case alone. */
function keyIn(object: object, step: string | number, parent?: string | number): string {
  const typed = String(step);
  if (String(parent).toLowerCase() === "numbers") return typed;
  return matchIgnoringCase(typed, Object.keys(object)) ?? typed;
}

/** What stands at a path, if anything does. */
export function valueAt(root: unknown, path: KeyPath): unknown {
  return path.reduce((node: unknown, step, depth) => {
    if (!isContainer(node)) return undefined;
    return new Map(Object.entries(node)).get(keyIn(node, step, path[depth - 1]));
  }, root);
}

/** A copy of `node`, which stands `depth` steps along the path, with the value put in. */
function replaced(node: unknown, path: KeyPath, depth: number, value: unknown): unknown {
  if (depth === path.length) return value;
  const step = path[depth];
  const owner = depth > 0 ? `"${path[depth - 1]}"` : "the case";
  const isRemoved = value === null && depth === path.length - 1;
  if (Array.isArray(node)) {
    const index = /^\d+$/.test(String(step)) ? Number(step) : NaN;
    if (!(index < node.length)) {
      throw new InputError(
        `${owner} is a list of ${node.length}, counted from 0, and has no entry "${step}".`,
      );
    }
    if (isRemoved) return node.toSpliced(index, 1);
    return node.with(index, replaced(node[index], path, depth + 1, value));
  }
  if (node === undefined && typeof step === "number") {
    throw new InputError(`the case has no list ${owner}. Set the whole list.`);
  }
  if (node !== undefined && !isContainer(node)) {
    const found = shorten(JSON.stringify(node));
    throw new InputError(`${owner} is ${found}, which has no "${step}". Set ${owner} as a whole.`);
  }
  const entries = new Map(Object.entries(node ?? {}));
  const key = keyIn(node ?? {}, step, path[depth - 1]);
  if (isRemoved) entries.delete(key);
  else entries.set(key, replaced(entries.get(key), path, depth + 1, value));
  return Object.fromEntries(entries);
}

/** Whether one path leads through the other. */
export function overlap(a: KeyPath, b: KeyPath): boolean {
  const fold = (path: KeyPath, i: number) =>
    path[i - 1] === "numbers" ? path[i] : String(path[i]).toLowerCase();
  return a.every((_, i) => i >= b.length || fold(a, i) === fold(b, i));
}

/**
 * The case with `value` at `path`, or without that key if it is null. `refuse` words the errors
 * that are the new value's fault, in place of the case's file.
 */
export function withSetting(
  source: CaseSource,
  path: KeyPath,
  value: unknown,
  refuse: CaseSource["refuse"],
): CaseSource {
  const replace = () => replaced(source.value, path, 0, value);
  const changed = rewording(replace, (message) => refuse([], message));
  const isAtFault = (place: KeyPath) =>
    overlap(place, path) &&
    (value === null || place.length >= path.length || valueAt(source.value, place) === undefined);
  return {
    ...source,
    value: changed,
    refuse: (place, message) => (isAtFault(place) ? refuse : source.refuse)(place, message),
  };
}
