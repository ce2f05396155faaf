/** The keys that the measures of several features share. */
import { z } from "zod";
import type { KeyPath } from "../../../case/source.ts";
import { quantity, range } from "./keys.ts";
import type { Reader } from "./reader.ts";

export const expectedFrequencies = z.array(quantity).min(1).describe("The expected frequencies.");
export const frequencySpan = z.union([quantity, range])
  .describe("A frequency or range; all unless given.");

/** Frequencies this close are the same. */
const SAME = 1e-9;

/** Of several as near, the first. */
export function nearest<T>(items: readonly T[], distance: (item: T) => number): T | undefined {
  return items.toSorted((a, b) => Math.abs(distance(a)) - Math.abs(distance(b)))[0];
}

/** The indices of the first and the last of `all` frequencies that the span at `path` holds. */
export async function readSpan(
  { read, show, refuse }: Reader,
  path: KeyPath,
  span: z.infer<typeof frequencySpan> | undefined,
  all: number[],
) {
  if (span === undefined) return { first: 0, last: all.length - 1 };
  const [low, high = low] = Array.isArray(span)
    ? await read.range(path, span, "frequency")
    : [await read.positive(path, span, "frequency")];
  const isInside = (f: number) => low * (1 - SAME) <= f && f <= high * (1 + SAME);
  if (all.some(isInside)) {
    return { first: all.findIndex(isInside), last: all.findLastIndex(isInside) };
  }
  const other = show.frequency(nearest(all, (frequency) => frequency - low)!, 10);
  throw refuse(path, `none of the case's "frequencies" lies here. The nearest is ${other}.`);
}
