/** The dips and peaks of a sampled complex function. */
import { add, type Complex, magnitude, scale } from "../linalg/complex.ts";
import { lagrangeWeights } from "../linalg/lagrange.ts";

/** Each narrows the interval to two thirds. */
const NARROWINGS = 60;

/** Lagrange's polynomial through the samples. */
function interpolate(xs: readonly number[], values: readonly Complex[], x: number): Complex {
  return lagrangeWeights(xs, x).map((weight, k) => scale(weight, values[k])).reduce(add);
}

/**
 * Where the magnitude has its local minima or maxima, between the first sample and the last. The
 * complex value is interpolated, since it is smooth at a zero, where the magnitude has a corner.
 */
export function findExtrema(
  xs: readonly number[],
  values: readonly Complex[],
  kind: "minimum" | "maximum",
): number[] {
  const height = (value: Complex) => kind === "minimum" ? magnitude(value) : -magnitude(value);
  const found = [];
  for (let k = 1; k + 1 < xs.length; k++) {
    const [before, here, after] = values.slice(k - 1, k + 2).map(height);
    if (!(here < before && here <= after)) continue;
    const heightAt = (x: number) =>
      height(interpolate(xs.slice(k - 1, k + 2), values.slice(k - 1, k + 2), x));
    let low = xs[k - 1];
    let high = xs[k + 1];
    for (let count = 0; count < NARROWINGS; count++) {
      const third = (high - low) / 3;
      if (heightAt(low + third) < heightAt(high - third)) high -= third;
      else low += third;
    }
    found.push((low + high) / 2);
  }
  return found;
}
