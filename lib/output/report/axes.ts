import { formatSize } from "../display.ts";
import type { Axis, Series } from "./content.ts";

/** A logarithmic axis with a tick at each of the given sizes. */
export function sizeAxis(label: string, sizes: readonly number[], format = formatSize): Axis {
  const distinct = [...new Set(sizes)].sort((a, b) => a - b), margin = 1.2;
  const ticks = distinct.map((size): [number, string] => [size, format(size)]);
  return { label, log: true, min: distinct[0] / margin, max: distinct.at(-1)! * margin, ticks };
}

/** A logarithmic axis over the whole decades that hold the series' values. */
export function decadeAxis(label: string, series: readonly Series[]): Axis {
  const exponents = series.flatMap(({ points }) => points.map(([, y]) => Math.log10(y)));
  const [low, high] = [Math.min(...exponents) - 0.05, Math.max(...exponents) + 0.05];
  return { label, log: true, min: 10 ** Math.floor(low), max: 10 ** Math.ceil(high) };
}
