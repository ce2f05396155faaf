/**
 * The transfer functions from an input that has ended to outputs that still ring. Harmonic inversion
 * continues each output as a sum of exponentials, whose transform is a geometric series.
 */
import { remembered } from "../base/remembered.ts";
import {
  add,
  type Complex,
  complex,
  divide,
  fromPolar,
  magnitude,
  multiply,
  phase,
  scale,
} from "../linalg/complex.ts";
import { complexNorm, type ComplexVector, leastSquares } from "../linalg/complex_qr.ts";
import { WINDOW_SAMPLES } from "./band_modes.ts";
import { tailWeights } from "./continuation.ts";
import { Decimator, FILTER_SPAN, PASS_BAND } from "./decimation.ts";
import { sharedPoles } from "./matrix_pencil.ts";

const TWO_PI = 2 * Math.PI;
/** Fewer samples of free ringing are not continued. */
const LEAST_SAMPLES = 4;

/** Signals from t = 0 on, before which all was at rest. Frequencies are in cycles a sample. */
export interface Response {
  /** It is zero after its last sample. */
  input: Float64Array;
  /** [outputs][samples], each with a peak of about 1. They ring freely once the input has ended. */
  outputs: Float64Array[];
}

/** The transform Σ x[k] w^k of samples. */
function polynomial(samples: ComplexVector, w: Complex): Complex {
  let re = 0;
  let im = 0;
  for (let at = samples.length - 2; at >= 0; at -= 2) {
    const next = re * w.re - im * w.im + samples[at];
    im = re * w.im + im * w.re + samples[at + 1];
    re = next;
  }
  return complex(re, im);
}

/** z^k for k < count, divided by the larger of 1 and |z|^count. */
function powers(z: Complex, count: number): ComplexVector {
  const column = new Float64Array(2 * count);
  let next = complex(Math.min(1, magnitude(z) ** -count));
  for (let k = 0; k < count; k++) {
    column[2 * k] = next.re;
    column[2 * k + 1] = next.im;
    next = multiply(next, z);
  }
  return column;
}

/**
 * Mirrors a growing term into the unit circle. No passive device has one, and its geometric series
 * would cancel the very samples that it was fitted to.
 */
function decaying(z: Complex): Complex {
  return scale(Math.min(1, magnitude(z) ** -2), z);
}

/** The mean decay in one sample, from the first third of the signals to the last. */
function decayRate(signals: ComplexVector[], floor: number): number {
  const count = signals[0].length / 2;
  const third = Math.floor(count / 3);
  const sizeFrom = (first: number) =>
    Math.hypot(
      floor,
      ...signals.map((signal) => complexNorm(signal.subarray(2 * first, 2 * (first + third)))),
    );
  return Math.max(0, Math.log(sizeFrom(0) / sizeFrom(count - third)) / (count - third));
}

/** A response in one window of frequencies, with the exponentials that continue it. */
class ContinuedWindow {
  readonly #poles: Complex[] = [];
  /** [outputs][poles] Each term's value at the record's last sample. */
  readonly #terms: Complex[][] = [];

  /** The outputs ring freely from the sample `freeFrom` on. */
  constructor(
    private readonly input: ComplexVector,
    private readonly outputs: ComplexVector[],
    freeFrom: number,
    floor: number,
  ) {
    const free = outputs.map((output) => output.subarray(2 * freeFrom));
    const count = free[0].length / 2;
    if (count < LEAST_SAMPLES) return;
    // The last samples say most of what is to come. With the decay undone, they count in full.
    const rate = decayRate(free, floor);
    const level = free.map((signal) =>
      signal.map((value, at) => value * Math.exp(rate * (Math.floor(at / 2) - count)))
    );
    this.#poles = sharedPoles(level, floor).map((z) => decaying(scale(Math.exp(-rate), z)));
    if (this.#poles.length === 0) return;
    const columns = this.#poles.map((z) => powers(scale(Math.exp(rate), z), count));
    const lasts = columns.map((z) => scale(Math.exp(rate), complex(z.at(-2)!, z.at(-1))));
    this.#terms = leastSquares(columns, level).map((fit) =>
      lasts.map((last, p) => multiply(complex(fit[2 * p], fit[2 * p + 1]), last))
    );
  }

  /** Each output's transform over the input's, where a delay of one sample is the factor w. */
  at(w: Complex): Complex[] {
    const count = this.outputs[0].length / 2;
    const known = new Map([[1, w]]);
    const delay = (n: number) =>
      remembered(known, n, () => fromPolar(magnitude(w) ** n, phase(w) * n));
    const series = this.#poles.flatMap((z) => tailWeights([z], delay, count));
    const input = polynomial(this.input, w);
    return this.outputs.map((output, k) => {
      const tails = series.map((sum, p) => multiply(this.#terms[k][p], sum));
      return divide(tails.reduce(add, polynomial(output, w)), input);
    });
  }
}

function padded(signal: Float64Array, before: number, after = 0): Float64Array {
  const longer = new Float64Array(before + signal.length + after);
  longer.set(signal, before);
  return longer;
}

function asComplex(signal: Float64Array): ComplexVector {
  return new Float64Array(2 * signal.length).map((_, at) => at % 2 === 0 ? signal[at / 2] : 0);
}

/**
 * A long record is cut into windows of frequency, each of which decimates to a short one. The input
 * passes the same filter as the outputs, so the filter's gain cancels.
 */
export class TransferFunction {
  readonly #factor: number;
  /** The width of a window. */
  readonly #width: number;
  /** Those that have been asked for, by their number from zero frequency. */
  readonly #windows = new Map<number, ContinuedWindow>();

  /** What is below `floor` in the outputs is not continued. */
  constructor(private readonly response: Response, private readonly floor: number) {
    const free = response.outputs[0].length - response.input.length;
    this.#factor = Math.max(1, Math.ceil(free / (WINDOW_SAMPLES + FILTER_SPAN)));
    this.#width = this.#factor === 1 ? 1 : 2 * PASS_BAND / this.#factor;
  }

  /**
   * One value for each output. `damping` weights sample k with exp(−damping · k). It comes from the
   * window of the frequency `beside`, so that a slope is never taken across two windows.
   */
  at(frequency: number, damping = 0, beside = frequency): Complex[] {
    const index = Math.floor(beside / this.#width);
    const window = remembered(this.#windows, index, () => this.#continueWindow(index));
    const w = fromPolar(Math.exp(-damping * this.#factor), -TWO_PI * frequency * this.#factor);
    return window.at(w);
  }

  #continueWindow(index: number): ContinuedWindow {
    const { input, outputs } = this.response;
    const factor = this.#factor;
    if (factor === 1) {
      const signals = outputs.map(asComplex);
      return new ContinuedWindow(asComplex(input), signals, input.length, this.floor);
    }
    const filter = new Decimator(factor);
    const centre = TWO_PI * (index + 0.5) * this.#width;
    // At least the filter's length, so that its first output sees only the rest before t = 0.
    const lead = Math.ceil(FILTER_SPAN + 1) * factor;
    const [narrowInput] = filter.bandPass([padded(input, lead, lead)], centre);
    const narrow = filter.bandPass(outputs.map((output) => padded(output, lead)), centre);
    const freeFrom = Math.ceil((lead + input.length) / factor);
    return new ContinuedWindow(narrowInput, narrow, freeFrom, this.floor);
  }
}
