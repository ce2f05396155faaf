/**
 * Harmonic inversion by band filters and the matrix pencil method. The band is cut into windows,
 * each of which decimates to a short complex signal that is fitted with exponentials.
 */
import { Decimator, FILTER_SPAN, PASS_BAND } from "./decimation.ts";
import { fitExponentials } from "./matrix_pencil.ts";

/** A term a·exp(−decay·t)·cos(2π·frequency·t + φ), with t = 0 at the first sample. */
export interface Mode {
  frequency: number;
  /** Zero if the record cannot tell it from zero. */
  decay: number;
  /** π·frequency/decay, which is infinite if it is beyond `resolvableQ`. */
  q: number;
  /** The largest Q that the record resolves for this mode. */
  resolvableQ: number;
  /** The Euclidean norm of a over the signals. */
  amplitude: number;
  /** An estimate of the error of frequency + i·decay/2π, relative to the frequency. */
  error: number;
}

type Band = readonly [low: number, high: number];

const TWO_PI = 2 * Math.PI;
const MIN_SAMPLES = 8;
/** The samples of one window. Its fit costs their cube; its filter uses up `FILTER_SPAN` more. */
const WINDOW_SAMPLES = 128;
/** The samples at least that the first, real decimation leaves, so that it uses up few. */
const BASE_SAMPLES = 2048;
/** A record is cut to this many periods of the band's width, which bounds the time. */
const MAX_BINS = 4096;
/** Relative to the signals' peak: what is not fitted, and what is not reported. */
const FIT_FLOOR = 1e-9, AMPLITUDE_FLOOR = 1e-6;
/** A mode that decays by more than this in one of a window's samples dies within the filter. */
const MAX_DECAY = 0.3;
const MIN_Q = 2;
/** A decay is resolved if it is this many times its error, and shows this much over the record. */
const SIGNIFICANCE = 10, LEAST_LOSS = 1e-5;

/** Copies with each signal's straight-line fit removed, scaled to a common peak of 1. */
function normalize(signals: readonly ArrayLike<number>[]) {
  let peak = 0, rawPeak = 0;
  const copies = signals.map((signal) => {
    const copy = new Float64Array(signal), count = copy.length, middle = (count - 1) / 2;
    let mean = 0, slope = 0;
    for (let k = 0; k < count; k++) {
      mean += copy[k] / count;
      slope += copy[k] * (k - middle) * 12 / (count * (count * count - 1));
      rawPeak = Math.max(rawPeak, Math.abs(copy[k]));
    }
    for (let k = 0; k < count; k++) {
      peak = Math.max(peak, Math.abs(copy[k] -= mean + slope * (k - middle)));
    }
    return copy;
  });
  // Under a large offset, the rounding of the offset is the noise.
  const scale = Math.max(peak, 1e-2 * rawPeak);
  for (const copy of copies) for (let k = 0; k < copy.length; k++) copy[k] /= scale;
  return { copies, scale };
}

/** The middle of the widest gap that `values` leave in a range: a border that splits no mode. */
function clearBorder(values: number[], low: number, high: number): number {
  const stops = [low, ...values.filter((v) => v > low && v < high).sort((a, b) => a - b), high];
  const gaps = stops.slice(1).map((stop, i) => stop - stops[i]), widest = Math.max(...gaps);
  return stops[gaps.indexOf(widest)] + widest / 2;
}

/** The modes of a window around `centre` that are no artefacts of the fit. */
function windowModes(signals: Float64Array[], step: number, filter: Decimator, centre: number) {
  const narrow = filter.bandPass(signals, TWO_PI * centre * step);
  const interval = step * filter.factor, duration = interval * narrow[0].length / 2;
  return fitExponentials(narrow, FIT_FLOOR).flatMap((term): Mode[] => {
    const turns = term.exponent.im / TWO_PI - centre * interval;
    const offset = (turns - Math.round(turns)) / interval, frequency = centre + offset;
    const decay = -term.exponent.re / interval, error = term.error / interval;
    const gain = filter.gain({ re: -decay * step, im: TWO_PI * offset * step });
    const lineWidth = Math.max(decay, 1 / duration);
    // Noise is fitted by weak terms that move with the samples, so the weaker must hold stiller.
    const holdsStill = error < lineWidth * Math.sqrt(Math.min(1, term.amplitude));
    const amplitude = 2 * term.amplitude / gain;
    if (!holdsStill || amplitude < AMPLITUDE_FLOOR || decay * duration < -1) return [];
    const leastDecay = Math.max(SIGNIFICANCE * error, LEAST_LOSS / duration);
    const resolved = decay > leastDecay ? decay : 0;
    return [{
      frequency,
      decay: resolved,
      q: Math.PI * frequency / resolved,
      resolvableQ: Math.PI * frequency / leastDecay,
      amplitude,
      error: error / (TWO_PI * frequency),
    }];
  });
}

/** The band's modes, and the decay up to which a record of this length shows them well. */
function bandModes(signals: Float64Array[], step: number, [low, high]: Band) {
  const factor = Math.min(PASS_BAND / (high * step), signals[0].length / BASE_SAMPLES);
  const first = new Decimator(Math.max(1, Math.floor(factor))), baseStep = step * first.factor;
  const base = signals.map((signal) => first.lowPass(signal));
  const second = new Decimator(Math.ceil(base[0].length / (WINDOW_SAMPLES + FILTER_SPAN)));
  const rate = 1 / (baseStep * second.factor), reach = PASS_BAND * rate;
  const modes: Mode[] = [];
  for (let from = low; from < high;) {
    const centre = Math.min(from + reach, (from + high) / 2), end = from + 2 * reach;
    const found = windowModes(base, baseStep, second, centre);
    const to = end >= high
      ? high
      : clearBorder(found.map((m) => m.frequency), end - reach / 4, end);
    modes.push(...found.filter(({ frequency }) => frequency >= from && frequency < to));
    from = to;
  }
  for (const mode of modes) {
    mode.amplitude /= first.gain({ re: -mode.decay * step, im: TWO_PI * mode.frequency * step });
  }
  return { modes, maxDecay: MAX_DECAY * rate };
}

/**
 * The modes in a band, by ascending frequency, of real signals that ring freely with the same modes
 * and are sampled every `step`. An offset, a linear drift and modes outside the band do no harm.
 * Modes are told apart while there are fewer than about one to every three Fourier bins. Those
 * below 1e-6 of the signals' peak are not reported.
 */
export function findModes(signals: readonly ArrayLike<number>[], step: number, band: Band): Mode[] {
  if (!(step > 0 && band[0] >= 0 && band[1] > band[0])) {
    throw new RangeError(`Expected a positive step and a rising band, found ${step} and ${band}`);
  }
  if (signals.some((signal) => signal.length !== signals[0].length)) {
    throw new RangeError("Expected signals of one length");
  }
  const low = band[0], high = Math.min(band[1], 0.5 / step);
  if (signals.length === 0 || signals[0].length < MIN_SAMPLES || low >= high) return [];
  const { copies, scale } = normalize(signals);
  if (!Number.isFinite(scale)) throw new RangeError("Expected finite samples");
  if (scale === 0) return [];

  // The whole record gives the long-lived modes, and ever shorter starts of it the damped ones.
  const found: Mode[] = [];
  let length = Math.min(copies[0].length, Math.ceil(MAX_BINS / ((high - low) * step)));
  for (let from = 0; from < Math.PI * high / MIN_Q && length >= MIN_SAMPLES; length >>= 1) {
    const starts = copies.map((copy) => copy.subarray(0, length));
    const { modes, maxDecay } = bandModes(starts, step, [low, high]);
    const to = clearBorder(modes.map(({ decay }) => decay), 0.8 * maxDecay, maxDecay);
    found.push(...modes.filter(({ decay, q }) => decay >= from && decay < to && q >= MIN_Q));
    if (length <= WINDOW_SAMPLES) break;
    from = to;
  }
  return found.map((mode) => ({ ...mode, amplitude: mode.amplitude * scale }))
    .sort((a, b) => a.frequency - b.frequency);
}
