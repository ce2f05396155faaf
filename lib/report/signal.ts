/** Long records, made fit to draw. */
import FFT from "fft.js";
import type { Point } from "./content.ts";

/** A short record is padded with zeros to four times its length, up to this, for round peaks. */
const MOST_PADDED = 2 ** 17;

/** At most `2 * bins + 2` of the samples: both ends, and the lowest and highest of each bin. */
export function keepPeaks(x: ArrayLike<number>, y: ArrayLike<number>, bins: number): Point[] {
  const kept = new Set(y.length > 0 ? [0, y.length - 1] : []);
  const width = Math.ceil(y.length / bins);
  for (let start = 0; start < y.length; start += width) {
    let low = start;
    let high = start;
    for (let i = start + 1; i < Math.min(start + width, y.length); i++) {
      if (y[i] < y[low]) low = i;
      if (y[i] > y[high]) high = i;
    }
    kept.add(low).add(high);
  }
  return [...kept].sort((a, b) => a - b).map((i) => [x[i], y[i]]);
}

/**
 * The squared Fourier transforms of equally long signals, summed, at the multiples of `spacing`.
 * Each end of the record is faded by a cosine over the share `fade` of it: 1/2 is Hann's window.
 */
export function powerSpectrum(
  signals: readonly Float64Array[],
  step: number,
  fade: number,
): { spacing: number; power: Float64Array } {
  const { length } = signals[0];
  const size = 2 ** Math.ceil(Math.log2(Math.max(4, length, Math.min(4 * length, MOST_PADDED))));
  const window = signals[0].map((_, i) => {
    const fromEnd = Math.min(i + 0.5, length - i - 0.5) / length;
    return Math.sin(Math.PI / 2 * Math.min(1, fromEnd / fade)) ** 2;
  });
  const fft = new FFT(size);
  const padded = new Float64Array(size);
  const out = new Float64Array(2 * size);
  const power = new Float64Array(size / 2);
  for (const signal of signals) {
    for (let i = 0; i < length; i++) padded[i] = window[i] * signal[i];
    fft.realTransform(out, padded);
    for (let k = 0; k < power.length; k++) power[k] += out[2 * k] ** 2 + out[2 * k + 1] ** 2;
  }
  return { spacing: 1 / (size * step), power };
}
