/** The spectrum of a record of any length, in bounded memory, for drawing. */
import FFT from "fft.js";

/** The length of the longest Fourier transform. */
const LONGEST = 2 ** 17;
/** A short record is padded with zeros to this many times its length, for round peaks. */
const PADDING = 4;
/** The squares of Hann windows that overlap threefold have a constant sum. */
const OVERLAP = 3;

/** Rises as sin² over the share `fade` at each end of `length` samples. 1/2 is Hann's window. */
function taper(index: number, length: number, fade: number): number {
  const fromEnd = Math.min(index + 0.5, length - index - 0.5) / length;
  return Math.sin(Math.PI / 2 * Math.min(1, fromEnd / fade)) ** 2;
}

/**
 * The squared Fourier transforms of several signals, summed. A record that is too long for one
 * transform is cut into overlapping windows whose spectra are summed too (Welch's method). That
 * widens a narrow peak, and gives every sample the same weight.
 */
export class PowerSpectrum {
  readonly #fft: FFT;
  /** [signals][window]: the samples that await their transform. */
  readonly #pending: Float64Array[];
  /** [window] */
  readonly #weights: Float64Array;
  /** [size / 2] */
  readonly #power: Float64Array;
  /** How many samples a window moves on by. */
  readonly #hop: number;
  /** [size] */
  readonly #input: Float64Array;
  /** [size × 2] */
  readonly #output: Float64Array;
  #filled: number;
  #added = 0;

  /** Each end of the record's `length` samples is faded over the share `fade` of it. */
  constructor(signals: number, private readonly length: number, private readonly fade: number) {
    const size = 2 ** Math.ceil(Math.log2(Math.min(PADDING * length, LONGEST)));
    const isWhole = length <= size;
    this.#hop = isWhole ? length : Math.floor(size / OVERLAP);
    const window = isWhole ? length : OVERLAP * this.#hop;
    this.#weights = new Float64Array(window).map((_, i) => isWhole ? 1 : taper(i, window, 0.5));
    // The first windows start before the record, where the signals are zero.
    this.#filled = window - this.#hop;
    this.#pending = Array.from({ length: signals }, () => new Float64Array(window));
    this.#fft = new FFT(size);
    this.#input = new Float64Array(size);
    this.#output = new Float64Array(2 * size);
    this.#power = new Float64Array(size / 2);
  }

  /** Takes the next sample of each signal, from `values[first]` on. */
  add(values: ArrayLike<number>, first = 0): void {
    const weight = taper(this.#added, this.length, this.fade);
    for (let signal = 0; signal < this.#pending.length; signal++) {
      this.#pending[signal][this.#filled] = weight * values[first + signal];
    }
    this.#added++;
    this.#filled++;
    if (this.#filled === this.#weights.length) this.#transformWindow();
  }

  /** The power at the multiples of the frequency `spacing`, for samples that are `step` apart. */
  finish(step: number): { spacing: number; power: Float64Array } {
    while (this.#filled > 0) this.#transformWindow();
    return { spacing: 1 / (this.#input.length * step), power: this.#power };
  }

  #transformWindow(): void {
    const output = this.#output;
    for (const samples of this.#pending) {
      for (let i = 0; i < samples.length; i++) this.#input[i] = this.#weights[i] * samples[i];
      this.#fft.realTransform(output, this.#input);
      for (let k = 0; k < this.#power.length; k++) {
        this.#power[k] += output[2 * k] ** 2 + output[2 * k + 1] ** 2;
      }
      samples.copyWithin(0, this.#hop);
      samples.fill(0, samples.length - this.#hop);
    }
    this.#filled -= this.#hop;
  }
}
