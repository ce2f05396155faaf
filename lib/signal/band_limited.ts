/**
 * The maximum of a sequence that holds no frequency above a known one, from a part of its terms:
 * all near its two ends, and every few between. The sampling theorem gives the others.
 */

/** Which terms are taken. */
export interface Thinning {
  count: number;
  stride: number;
  /** The interpolation spans so many taken terms on each side. */
  reach: number;
}

/** An interpolation errs by about e to the minus this, which is 1e-10. */
const SHARPNESS = 23;
/** A blunter one differs from it by 1e-8, unless the sequence has higher frequencies after all. */
const BLUNT = { share: 0.8, differsBy: 1e-6 };
/** Thinning that spares less than this share of the terms is not worth its trouble. */
const LEAST_SAVING = 0.25;

function takenCount({ count, stride, reach }: Thinning): number {
  const atEnds = 2 * stride * reach;
  return atEnds + (count - atEnds) / stride;
}

/** The thinning that takes fewest terms, for frequencies up to `highest` radians a term. */
export function thinningFor(count: number, highest: number): Thinning | undefined {
  let best: Thinning | undefined;
  for (let stride = 2; stride * highest < Math.PI && stride < count; stride++) {
    const reach = Math.ceil(SHARPNESS / (Math.PI - stride * highest));
    const thinning = { count, stride, reach };
    const bound = best ? takenCount(best) : (1 - LEAST_SAVING) * count;
    if (takenCount(thinning) < bound) best = thinning;
  }
  return best;
}

export function isTaken({ count, stride, reach }: Thinning, n: number): boolean {
  return n % stride === 0 || Math.min(n, count - 1 - n) < stride * reach;
}

/** [2 · reach] The sinc function under the exponential of a semicircle, at a fraction of a stride. */
function weightsAt(fraction: number, reach: number, sharpness: number): number[] {
  return Array.from({ length: 2 * reach }, (_, k) => {
    const x = k + 1 - reach - fraction;
    const window = Math.exp(sharpness * (Math.sqrt(1 - (x / reach) ** 2) - 1));
    return window * Math.sin(Math.PI * x) / (Math.PI * x);
  });
}

/**
 * `terms` [count] is read only where it was taken. Undefined if two interpolations disagree, which
 * shows that the sequence is not as smooth as the thinning assumed.
 */
export function maximumOf(terms: Float64Array, thinning: Thinning): number | undefined {
  const { count, stride, reach } = thinning;
  const [sharp, blunt] = [SHARPNESS, BLUNT.share * SHARPNESS].map((sharpness) =>
    Array.from({ length: stride - 1 }, (_, k) => weightsAt((k + 1) / stride, reach, sharpness))
  );
  const interpolated = (n: number, weights: number[][]) => {
    const first = n - n % stride - stride * (reach - 1);
    return weights[n % stride - 1].reduce((sum, w, k) => sum + w * terms[first + stride * k], 0);
  };
  let maximum = -Infinity;
  let disagreement = 0;
  for (let n = 0; n < count; n++) {
    const value = isTaken(thinning, n) ? terms[n] : interpolated(n, sharp);
    maximum = Math.max(maximum, value);
    if (isTaken(thinning, n)) continue;
    disagreement = Math.max(disagreement, Math.abs(value - interpolated(n, blunt)));
  }
  return disagreement <= BLUNT.differsBy * Math.abs(maximum) ? maximum : undefined;
}
