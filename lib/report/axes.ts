import { formatSize } from "../base/display.ts";
import type { Axis, Series } from "./content.ts";

/** A logarithmic axis with a tick at each of the given sizes. */
export function sizeAxis(label: string, sizes: readonly number[], format = formatSize): Axis {
  const distinct = [...new Set(sizes)].sort((a, b) => a - b);
  const margin = 1.2;
  const ticks = distinct.map((size): [number, string] => [size, format(size)]);
  return { label, log: true, min: distinct[0] / margin, max: distinct.at(-1)! * margin, ticks };
}

/** A logarithmic axis around the series' values, widened until it holds two powers of ten. */
export function logAxis(
  label: string,
  series: readonly Series[],
): Axis & { min: number; max: number } {
  const exponents = series.flatMap(({ points }) => points.map(([, y]) => Math.log10(y)));
  let [low, high] = [Math.min(...exponents) - 0.2, Math.max(...exponents) + 0.2];
  if (Math.floor(high) <= Math.ceil(low)) [low, high] = [Math.floor(low), Math.ceil(high)];
  return { label, log: true, min: 10 ** low, max: 10 ** high };
}
