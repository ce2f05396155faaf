import { formatSize } from "../base/display.ts";
import type { Axis, Point, Series } from "./figure.ts";

/** The room beside the outermost size, as a factor. */
const SIZE_MARGIN = 1.2;
/** The room beside the outermost value, in decades. */
const VALUE_MARGIN = 0.2;

/** A logarithmic axis with a tick at each of the given sizes. */
export function sizeAxis(label: string, sizes: readonly number[], format = formatSize): Axis {
  const distinct = [...new Set(sizes)].sort((a, b) => a - b);
  return {
    label,
    log: true,
    min: distinct[0] / SIZE_MARGIN,
    max: distinct.at(-1)! * SIZE_MARGIN,
    ticks: distinct.map((size) => [size, format(size)]),
  };
}

/** A logarithmic axis around the series' values, widened until it holds two powers of ten. */
export function logAxis(
  label: string,
  series: readonly Series[],
): Axis & { min: number; max: number } {
  const exponents = series.flatMap(({ points }) => points.map(([, y]) => Math.log10(y)));
  let low = Math.min(...exponents) - VALUE_MARGIN;
  let high = Math.max(...exponents) + VALUE_MARGIN;
  if (Math.floor(high) <= Math.ceil(low)) {
    low = Math.floor(low);
    high = Math.ceil(high);
  }
  return { label, log: true, min: 10 ** low, max: 10 ** high };
}

/** The axes of a chart round the origin, which draws its own grid. */
export function roundChart(reach: number) {
  const axis = { label: "", min: -reach, max: reach, hidden: true };
  return { x: axis, y: axis, square: true, equalScales: true };
}

export function gridLine(label: string, points: Point[]): Series {
  return { label, style: "grid", group: 0, points };
}
