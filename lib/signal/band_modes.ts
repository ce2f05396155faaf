/** The modes that one record shows in a band, window by window. */
import { Decimator, FILTER_SPAN, PASS_BAND } from "./decimation.ts";
import { fitExponentials } from "./matrix_pencil.ts";
import type { Band } from "./spacing.ts";

/** A term a·exp(−decay·t)·cos(2π·frequency·t + φ), with t = 0 at the first sample. */
export interface Mode {
  frequency: number;
  /** Zero if the record cannot tell it from zero. */
  decay: number;
  /** The rate at which it grows, in signals that may. Zero if the record cannot tell it from zero. */
  growth: number;
  /** π·frequency/decay, which is infinite if it is beyond `resolvableQ`. */
  q: number;
  /** The largest Q that the record resolves for this mode. */
  resolvableQ: number;
  /** The Euclidean norm of a over the signals. */
  amplitude: number;
  /** An estimate of the error of frequency + i·decay/2π, relative to the frequency. */
  error: number;
}

const TWO_PI = 2 * Math.PI;
/** The samples of one window. Its fit costs their cube; its filter uses up `FILTER_SPAN` more. */
export const WINDOW_SAMPLES = 128;
/** The first, real decimation leaves this many samples at least, so that it uses up few. */
const BASE_SAMPLES = 2048;
/** Relative to the signals' peak: what is not fitted, and what is not reported. */
const FIT_FLOOR = 1e-9;
const AMPLITUDE_FLOOR = 1e-6;
/** A term this strong is no noise: if it does not hold still, it stands for modes too close. */
const STRONG = 3e-3;
/** A mode that decays by more than this in one of a window's samples dies within the filter. */
const MAX_DECAY = 0.4;
/** A decay is resolved if it is this many times its error, and shows this much over the record. */
const SIGNIFICANCE = 10;
const LEAST_LOSS = 1e-5;

/** The middle of the widest gap that `values` leave in a range: a border that splits no mode. */
function clearBorder(values: number[], low: number, high: number): number {
  const stops = [low, ...values.filter((v) => v > low && v < high).sort((a, b) => a - b), high];
  const gaps = stops.slice(1).map((stop, i) => stop - stops[i]);
  const widest = Math.max(...gaps);
  return stops[gaps.indexOf(widest)] + widest / 2;
}

/** Sorts the terms of the window around `centre` into modes and strong terms that are none. */
function fitWindow(
  signals: Float64Array[],
  step: number,
  { filter, centre, mayGrow }: { filter: Decimator; centre: number; mayGrow: boolean },
) {
  const narrow = filter.bandPass(signals, TWO_PI * centre * step);
  const interval = step * filter.factor;
  const duration = interval * narrow[0].length / 2;
  const modes: Mode[] = [];
  const unresolved: number[] = [];
  for (const term of fitExponentials(narrow, FIT_FLOOR)) {
    const turns = term.exponent.im / TWO_PI - centre * interval;
    const offset = (turns - Math.round(turns)) / interval;
    const frequency = centre + offset;
    const decay = -term.exponent.re / interval;
    const error = term.error / interval;
    if (decay * interval > MAX_DECAY) continue;
    // Noise is fitted by weak terms that move with the samples, so the weaker must hold stiller.
    const allowed = Math.max(decay, 1 / duration) * Math.sqrt(Math.min(1, term.amplitude));
    const leastDecay = Math.max(SIGNIFICANCE * error, LEAST_LOSS / duration);
    const growth = mayGrow && -decay > leastDecay ? -decay : 0;
    if (!(error < allowed) || (decay * duration < -1 && growth === 0)) {
      if (term.amplitude > STRONG) unresolved.push(frequency);
      continue;
    }
    const gain = filter.gain({ re: -decay * step, im: TWO_PI * offset * step });
    if (2 * term.amplitude < AMPLITUDE_FLOOR * gain) continue;
    const resolved = decay > leastDecay ? decay : 0;
    modes.push({
      frequency,
      decay: resolved,
      growth,
      q: Math.PI * frequency / resolved,
      resolvableQ: Math.PI * frequency / leastDecay,
      amplitude: 2 * term.amplitude / gain,
      error: error / (TWO_PI * frequency),
    });
  }
  return { modes, unresolved };
}

/** For signals with a peak of about 1. Modes that decay faster than `maxDecay` are not seen. */
export function bandModes(
  signals: Float64Array[],
  step: number,
  [low, high]: Band,
  mayGrow: boolean,
): { modes: Mode[]; unresolved: number[]; maxDecay: number } {
  const factor = Math.min(PASS_BAND / (high * step), signals[0].length / BASE_SAMPLES);
  const first = new Decimator(Math.max(1, Math.floor(factor)));
  const baseStep = step * first.factor;
  const base = signals.map((signal) => first.lowPass(signal));
  const second = new Decimator(Math.ceil(base[0].length / (WINDOW_SAMPLES + FILTER_SPAN)));
  const rate = 1 / (baseStep * second.factor);
  const reach = PASS_BAND * rate;
  const modes: Mode[] = [];
  const unresolved: number[] = [];
  for (let from = low; from < high;) {
    const centre = Math.min(from + reach, (from + high) / 2);
    const end = from + 2 * reach;
    const fit = fitWindow(base, baseStep, { filter: second, centre, mayGrow });
    const frequencies = fit.modes.map(({ frequency }) => frequency);
    const to = end >= high ? high : clearBorder(frequencies, end - reach / 4, end);
    const owns = (frequency: number) => frequency >= from && frequency < to;
    modes.push(...fit.modes.filter(({ frequency }) => owns(frequency)));
    unresolved.push(...fit.unresolved.filter(owns));
    from = to;
  }
  for (const mode of modes) {
    mode.amplitude /= first.gain({ re: -mode.decay * step, im: TWO_PI * mode.frequency * step });
  }
  return { modes, unresolved, maxDecay: MAX_DECAY * rate };
}
