/**
 * Thins a signal that has next to nothing above half of the new rate. The filter is a cubic B-spline:
 * it spans only four of the new samples, and vanishes wherever a frequency would fold onto zero.
 */

const ORDER = 4;

/** A box of `factor` taps, convolved with itself. */
function splineTaps(factor: number): Float64Array {
  let taps = Float64Array.of(1);
  for (let pass = 0; pass < ORDER; pass++) {
    const wider = new Float64Array(taps.length + factor - 1);
    let sum = 0;
    for (let k = 0; k < wider.length; k++) {
      sum += (taps[k] ?? 0) - (taps[k - factor] ?? 0);
      wider[k] = sum / factor;
    }
    taps = wider;
  }
  return taps;
}

export class SplineDecimator {
  readonly #taps: Float64Array;

  constructor(readonly factor: number) {
    this.#taps = splineTaps(factor);
  }

  /** How many new samples the first `length` old ones give. */
  countFrom(length: number): number {
    return Math.ceil(length / this.factor);
  }

  /** How many new samples feel any of the first `length` old ones. */
  reachOf(length: number): number {
    return this.countFrom(length + this.#taps.length - 1);
  }

  /** New sample k, from the old ones up to k · factor. The signal is zero outside its samples. */
  sample(signal: Float64Array, k: number): number {
    const taps = this.#taps;
    const last = k * this.factor;
    let sum = 0;
    for (let i = Math.max(0, last - signal.length + 1); i < taps.length && i <= last; i++) {
      sum += taps[i] * signal[last - i];
    }
    return sum;
  }

  decimate(signal: Float64Array, count: number): Float64Array {
    return new Float64Array(count).map((_, k) => this.sample(signal, k));
  }
}
