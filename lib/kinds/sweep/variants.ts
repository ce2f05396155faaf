/** The variants of a case with a sweep: the case once for each value. */
import { z } from "zod";
import { rewording, shorten } from "../../base/errors.ts";
import { overlap, parseKey, valueAt, withSetting } from "../../case/settings.ts";
import { sweepSchema, type SweepSpec } from "../../case/shared_schema.ts";
import type { CaseSource, KeyPath } from "../../case/source.ts";
import { validate } from "../../case/validate.ts";
import type { Cell } from "../../formats/csv.ts";

export interface Variant {
  /** As tables hold it: a number, or text. */
  value: NonNullable<Cell>;
  /** As in "gap = 0.4". */
  label: string;
  /** Of its own files, within the case's folder. */
  folder: string;
  /** The case with this value, and without its sweep. */
  source: CaseSource;
}

/** A key that changes from one variant to the next. */
interface Column {
  path: KeyPath;
  values: unknown[];
  /** Where the case lists the values. */
  place: KeyPath;
}

const FIXED_KEYS = ["kind", "title", "sweep", "$schema"];

const cellOf = (value: unknown) =>
  typeof value === "number" || typeof value === "string" ? value : JSON.stringify(value);

const mention = ({ label }: Pick<Variant, "label">) => `with ${shorten(label, 120)}: `;

/** A message without the variant's label, which it has if the variant's source has placed it. */
export function unlabelled(variant: Pick<Variant, "label">, message: string): string {
  return message.replace(mention(variant), "");
}

/** A message that names its variant once. */
export function labelled(variant: Pick<Variant, "label">, message: string): string {
  return mention(variant) + unlabelled(variant, message);
}

export function readSweep(source: CaseSource): SweepSpec | undefined {
  const sweep = valueAt(source.value, ["sweep"]);
  if (sweep === undefined) return undefined;
  return validate({ ...source, value: { sweep } }, z.object({ sweep: sweepSchema })).sweep;
}

function readKey(source: CaseSource, place: KeyPath, key: string): KeyPath {
  const refuse = (message: string) => source.refuse(place, message);
  const path = rewording(() => parseKey(key), refuse);
  if (!FIXED_KEYS.some((fixed) => overlap([fixed], path))) return path;
  throw refuse(`"${path[0]}" cannot be swept. Name a key that changes the computation.`);
}

function readColumns(source: CaseSource, sweep: SweepSpec): Column[] {
  const path = readKey(source, ["sweep", "key"], sweep.key);
  const columns: Column[] = [{ path, values: sweep.values, place: ["sweep", "values"] }];
  for (const [key, values] of Object.entries(sweep.with ?? {})) {
    const place = ["sweep", "with", key];
    const path = readKey(source, place, key);
    if (values.length !== sweep.values.length) {
      const counts = `${sweep.values.length} values, one for each run, found ${values.length}`;
      throw source.refuse(place, `expected ${counts}.`);
    }
    if (columns.some((column) => overlap(column.path, path))) {
      throw source.refuse(place, "the sweep sets this key twice. Keep one.");
    }
    columns.push({ path, values, place });
  }
  return columns;
}

/** The paths that a case's sweep sets; none if it has no sweep. */
export function sweptPaths(source: CaseSource): KeyPath[] {
  const sweep = readSweep(source);
  return sweep ? readColumns(source, sweep).map(({ path }) => path) : [];
}

/** The end of the key, from its last name on: "gap" for mesh.numbers.gap, and "box[0]". */
export function shortKey(key: string): string {
  const path = parseKey(key).map(String);
  const last = Math.max(0, path.findLastIndex((step) => !/^\d+$/.test(step)));
  return path[last] + path.slice(last + 1).map((index) => `[${index}]`).join("");
}

export function variantsOf(source: CaseSource, sweep: SweepSpec): Variant[] {
  const columns = readColumns(source, sweep);
  const cells = sweep.values.map(cellOf);
  const { value: plain } = withSetting(source, ["sweep"], null, source.refuse);
  return cells.map((value, i) => {
    if (cells.map(String).indexOf(String(value)) < i) {
      const message = `${shorten(String(value))} is listed twice. Keep one.`;
      throw source.refuse(["sweep", "values", i], message);
    }
    const label = `${shortKey(sweep.key)} = ${value}`;
    let variant: CaseSource = {
      ...source,
      value: plain,
      refuse: (path, message) => source.refuse(path, labelled({ label }, message)),
    };
    for (const { path, values, place } of columns) {
      const refuse = (_: KeyPath, message: string) =>
        source.refuse([...place, i], `as ${shorten(path.join("."), 120)}: ${message}`);
      if (values[i] === null && Array.isArray(valueAt(plain, path.slice(0, -1)))) {
        throw refuse([], "a sweep cannot remove one entry of a list. Sweep the whole list.");
      }
      variant = withSetting(variant, path, values[i], refuse);
    }
    return { value, label, folder: `value_${i + 1}`, source: variant };
  });
}
