/** Boundaries that are none of the schema's, with the key that was meant. */
import { z } from "zod";
import { didYouMean, matchIgnoringCase, quoteAll } from "../../base/suggest.ts";
import { shorten } from "../../base/errors.ts";

const MEANT: Record<string, string> = {
  pml: "A matched layer is no condition on faces, but lines the mesh's bounding box. Remove this " +
    'entry, and add the key "pml": { "thickness": ... } beside "boundaries".',
  sigma:
    'A metal\'s surface is { "conductivity": σ }. "sigma" is that of a volume, under "materials".',
};

function hint(typed: string, known: readonly string[]): string {
  const mixUp = matchIgnoringCase(typed, Object.keys(MEANT));
  return mixUp ? ` ${MEANT[mixUp]}` : didYouMean(typed, known);
}

/**
 * An alternative of a union that takes no value. Validation falls back on it for a word that is
 * none of the `conditions`, and for an object that has none of the `keys`, if it comes first.
 */
export function otherBoundary(conditions: readonly string[], keys: readonly string[]) {
  return z.custom<never>().superRefine((value: unknown, context) => {
    const isObject = typeof value === "object" && value !== null && !Array.isArray(value);
    const typed = isObject ? Object.keys(value) : [];
    if (typed.some((key) => keys.includes(key))) {
      return context.addIssue({ code: "invalid_type", expected: "never" });
    }
    const [key] = typed;
    const message = key === undefined
      ? `expected ${quoteAll(conditions)} or an object, found ${shorten(JSON.stringify(value))}.` +
        hint(String(value), conditions)
      : `unknown key ${shorten(JSON.stringify(key))}.${hint(key, keys)} The keys here are ` +
        `${quoteAll(keys)}.`;
    context.addIssue({ code: "custom", path: typed.slice(0, 1), message });
  }).meta({ not: {} });
}
