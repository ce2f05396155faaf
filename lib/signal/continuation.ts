/**
 * Continues signals that ring freely by a recurrence, x[n] = Σ a[j] x[n − 1 − j], which is exact for
 * a sum of as many exponentials as there are coefficients. A field's recurrence is fitted here, since
 * only its last few samples are kept. A port's whole record is, so the matrix pencil can split that
 * into any number of exponentials, each of which is a recurrence of the first order.
 */
import { add, type Complex, complex, divide, multiply, subtract } from "../linalg/complex.ts";
import { matrixOf, solve } from "../linalg/dense.ts";

/** Directions of the fit that are weaker than the root of this are rounding, and stay out of it. */
const RIDGE = 1e-13;

/** The coefficients that best foretell the samples from, ..., to − 1 of all signals together. */
export function fitPredictor(
  signals: readonly Float64Array[],
  order: number,
  { from, to }: { from: number; to: number },
): Complex[] {
  const correlation = (lag: number, otherLag: number) => {
    let sum = 0;
    for (const signal of signals) {
      for (let n = from; n < to; n++) sum += signal[n - lag] * signal[n - otherLag];
    }
    return sum;
  };
  const size = correlation(order, order) + correlation(1, 1);
  if (!(size > 0)) return new Array(order).fill(complex(0));
  const gram = matrixOf(
    order,
    order,
    (i, j) => correlation(i + 1, j + 1) / size + (i === j ? RIDGE : 0),
  );
  const targets = matrixOf(order, 1, (i) => correlation(i + 1, 0) / size);
  return solve(gram, targets).map(([coefficient]) => complex(coefficient));
}

/**
 * The weights t for which Σ t[j] x[count − 1 − j] is the sum of x[n] w^n over all continued samples,
 * from n = count on. `delay` gives the powers of w.
 */
export function tailWeights(
  recurrence: readonly Complex[],
  delay: (samples: number) => Complex,
  count: number,
): Complex[] {
  const terms = recurrence.map((coefficient, j) => multiply(coefficient, delay(j + 1)));
  const denominator = subtract(complex(1), terms.reduce(add));
  return terms.map((_, j) =>
    divide(multiply(delay(count - 1 - j), terms.slice(j).reduce(add)), denominator)
  );
}
