/** Keeps values that nest without end from the many functions that recurse over a case. */

/** The keys and indices that lead to a value of a case. */
export type KeyPath = readonly (string | number)[];

/** The deepest key of any case is less than ten steps down. */
export const DEEPEST = 64;

export const TOO_DEEP = `brackets nest too deeply: the limit is ${DEEPEST}. Remove the extra ones.`;

/** Enough of a path to find the value by, as sweep.values[0]. */
const SHOWN_STEPS = 3;

/** The start of a path that goes deeper than the limit, as one round a circle of objects does. */
export function findTooDeep(value: unknown, path: KeyPath = []): KeyPath | undefined {
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return undefined;
  if (path.length === DEEPEST) return path.slice(0, SHOWN_STEPS);
  for (const [key, item] of Array.isArray(value) ? value.entries() : Object.entries(value)) {
    const found = findTooDeep(item, [...path, key]);
    if (found) return found;
  }
}
