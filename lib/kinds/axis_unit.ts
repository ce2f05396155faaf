import { formatQuantity } from "../case/units.ts";

/** The axis label and the factor for a quantity of up to `largest`, as "time (ns)" and 1e9. */
export function axisUnit(dimension: "time" | "frequency", largest: number, si: boolean) {
  if (!si) return { label: dimension, factor: 1 };
  const [number, unit] = formatQuantity(largest, dimension, si).split(" ");
  const factor = 10 ** Math.round(Math.log10(Number(number) / largest));
  return { label: `${dimension} (${unit})`, factor };
}
