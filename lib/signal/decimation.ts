import type { Complex } from "../linalg/complex.ts";
import type { ComplexVector } from "../linalg/complex_qr.ts";

/** The filter passes frequencies up to this far from its centre, in units of the output's rate. */
export const PASS_BAND = 0.2;
const STOP_BAND = 0.65;
const ATTENUATION_DB = 180;
/** The filter's length in output samples, by Kaiser's formula. */
export const FILTER_SPAN = (ATTENUATION_DB - 8) / (2.285 * 2 * Math.PI * (STOP_BAND - PASS_BAND));

function besselI0(x: number): number {
  let sum = 1;
  let term = 1;
  for (let k = 1; term > Number.EPSILON * sum; k++) {
    term *= (x / (2 * k)) ** 2;
    sum += term;
  }
  return sum;
}

/** A sinc under Kaiser's window, with a gain of 1 at zero frequency. */
function lowPassTaps(factor: number): Float64Array {
  if (factor === 1) return Float64Array.of(1);
  const half = Math.ceil(FILTER_SPAN * factor / 2);
  const beta = 0.1102 * (ATTENUATION_DB - 8.7);
  const cutoff = Math.PI * (PASS_BAND + STOP_BAND) / factor;
  const taps = new Float64Array(2 * half + 1).map((_, i) => {
    const k = i - half;
    const sinc = k === 0 ? cutoff : Math.sin(cutoff * k) / k;
    return sinc * besselI0(beta * Math.sqrt(1 - (k / half) ** 2));
  });
  const sum = taps.reduce((total, tap) => total + tap);
  return taps.map((tap) => tap / sum);
}

/**
 * Filters and keeps every `factor`-th sample. Only outputs whose taps all lie inside the record are
 * kept, so a sum of exponentials stays exactly that, with the same exponents.
 */
export class Decimator {
  readonly #taps: Float64Array;

  constructor(readonly factor: number) {
    this.#taps = lowPassTaps(factor);
  }

  lowPass(signal: Float64Array): Float64Array {
    return this.#correlate(signal, this.#taps);
  }

  /** Passes what lies around `centre`, in radians a sample, and not its negative twin. */
  bandPass(signals: Float64Array[], centre: number): ComplexVector[] {
    const cosines = this.#taps.map((tap, k) => tap * Math.cos(centre * k));
    const sines = this.#taps.map((tap, k) => -tap * Math.sin(centre * k));
    return signals.map((signal) => {
      const real = this.#correlate(signal, cosines);
      const imaginary = this.#correlate(signal, sines);
      const output = new Float64Array(2 * real.length);
      for (let k = 0; k < real.length; k++) {
        output[2 * k] = real[k];
        output[2 * k + 1] = imaginary[k];
      }
      return output;
    });
  }

  /** The factor on the amplitude of exp(sk), with s relative to the filter's centre. */
  gain(s: Complex): number {
    const zRe = Math.exp(s.re) * Math.cos(s.im);
    const zIm = Math.exp(s.re) * Math.sin(s.im);
    let re = 0;
    let im = 0;
    for (let k = this.#taps.length - 1; k >= 0; k--) {
      const next = re * zRe - im * zIm + this.#taps[k];
      im = re * zIm + im * zRe;
      re = next;
    }
    return Math.hypot(re, im);
  }

  #correlate(signal: Float64Array, taps: Float64Array): Float64Array {
    const { factor } = this;
    const out = new Float64Array(Math.floor((signal.length - taps.length) / factor) + 1);
    for (let i = 0; i < out.length; i++) {
      let sum = 0;
      const first = i * factor;
      for (let k = 0; k < taps.length; k++) sum += taps[k] * signal[first + k];
      out[i] = sum;
    }
    return out;
  }
}
