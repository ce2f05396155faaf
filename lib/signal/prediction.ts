/**
 * Continues signals that ring freely by linear prediction, x[n] = Σ a[j] x[n − 1 − j], which is
 * exact for a sum of as many exponentials as there are coefficients.
 */
import {
  add,
  type Complex,
  complex,
  divide,
  fromPolar,
  multiply,
  scale,
  subtract,
} from "../linalg/complex.ts";
import { matrixOf, solve } from "../linalg/dense.ts";

/** Directions of the fit that are weaker than the root of this are rounding, and stay out of it. */
const RIDGE = 1e-13;

/** The coefficients that best foretell the samples from, ..., to − 1 of all signals together. */
export function fitPredictor(
  signals: readonly Float64Array[],
  order: number,
  { from, to }: { from: number; to: number },
): number[] {
  const correlation = (lag: number, otherLag: number) => {
    let sum = 0;
    for (const signal of signals) {
      for (let n = from; n < to; n++) sum += signal[n - lag] * signal[n - otherLag];
    }
    return sum;
  };
  const size = correlation(order, order) + correlation(1, 1);
  if (!(size > 0)) return new Array(order).fill(0);
  const gram = matrixOf(
    order,
    order,
    (i, j) => correlation(i + 1, j + 1) / size + (i === j ? RIDGE : 0),
  );
  return solve(gram, matrixOf(order, 1, (i) => correlation(i + 1, 0) / size)).flat();
}

/**
 * The weights t for which Σ t[j] x[count − 1 − j] is the sum of x[n] exp(−2πi · frequency · n) over
 * all predicted samples, from n = count on. `frequency` is in cycles a sample.
 */
export function tailWeights(
  predictor: readonly number[],
  frequency: number,
  count: number,
): Complex[] {
  const delay = (samples: number) => fromPolar(1, -2 * Math.PI * frequency * samples);
  const terms = predictor.map((coefficient, j) => scale(coefficient, delay(j + 1)));
  const denominator = subtract(complex(1), terms.reduce(add));
  return terms.map((_, j) =>
    divide(multiply(delay(count - 1 - j), terms.slice(j).reduce(add)), denominator)
  );
}
