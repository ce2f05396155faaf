/**
 * Harmonic inversion by band filters and the matrix pencil method. The band is cut into windows,
 * each of which decimates to a short complex signal that is fitted with exponentials.
 */
import { bandModes, type Mode, WINDOW_SAMPLES } from "./band_modes.ts";
import type { Band } from "./spacing.ts";

export interface Spectrum {
  /** By ascending frequency. */
  modes: Mode[];
  /** Frequencies near which the signals ring but no mode holds still: the record is too short. */
  unresolved: number[];
}

const MIN_SAMPLES = 8;
/** A record is cut to this many Fourier bins in the band, which bounds the time. */
const MAX_BINS = 4096;
const MIN_Q = 2;
/** A shortened record speaks for modes that die in it: down to this share of its fastest decay. */
const DECAY_RANGE = 1 / 6;
/** Its modes must be known to this share of their line width. */
const SHARP = 0.02;

/** Copies with each signal's straight-line fit removed, scaled to a common peak of 1. */
function normalize(signals: readonly ArrayLike<number>[]) {
  let peak = 0;
  let rawPeak = 0;
  const copies = signals.map((signal) => {
    const copy = new Float64Array(signal);
    const count = copy.length;
    const middle = (count - 1) / 2;
    let mean = 0;
    let slope = 0;
    for (let k = 0; k < count; k++) {
      mean += copy[k] / count;
      slope += copy[k] * (k - middle) * 12 / (count * (count * count - 1));
      rawPeak = Math.max(rawPeak, Math.abs(copy[k]));
    }
    for (let k = 0; k < count; k++) {
      copy[k] -= mean + slope * (k - middle);
      peak = Math.max(peak, Math.abs(copy[k]));
    }
    return copy;
  });
  // Under a large offset, the rounding of the offset is the noise.
  const scale = Math.max(peak, 1e-2 * rawPeak);
  for (const copy of copies) for (let k = 0; k < copy.length; k++) copy[k] /= scale;
  return { copies, scale };
}

/** Half the width of a mode's line, and its error, as frequencies. */
const width = (mode: Mode) => mode.decay / (2 * Math.PI);
const uncertainty = (mode: Mode) => mode.error * mode.frequency;

function sameLine(a: Mode, b: Mode): boolean {
  const distance = Math.hypot(a.frequency - b.frequency, width(a) - width(b));
  return distance < 0.1 * width(a) + 3 * (uncertainty(a) + uncertainty(b));
}

/** Joins two records' modes. Where both see a line, it takes the one that sees more, or sharper. */
function merge(known: Mode[], fresh: Mode[]): Mode[] {
  const worst = (modes: Mode[]) => Math.max(...modes.map(uncertainty));
  const merged = new Set(known);
  const pending = new Set(fresh);
  for (const mode of pending) {
    const peers = [...pending].filter((other) => sameLine(mode, other));
    const rivals = known.filter((other) => peers.some((peer) => sameLine(peer, other)));
    for (const peer of peers) pending.delete(peer);
    const isBetter = peers.length === rivals.length
      ? worst(peers) < worst(rivals)
      : peers.length > rivals.length;
    if (!isBetter) continue;
    for (const rival of rivals) merged.delete(rival);
    for (const peer of peers) merged.add(peer);
  }
  return [...merged];
}

/**
 * The modes in a band of real signals that ring freely with the same modes and are sampled every
 * `step`. An offset, a linear drift and modes outside the band do no harm. Modes are told apart
 * while there are fewer than about one to every three Fourier bins. Those below 1e-6 of the signals'
 * peak, with a Q below 2, or with less than a period in the record are not reported. Unless the
 * signals `mayGrow`, a term that does is taken for the beat of modes too close to tell apart.
 */
export function findModes(
  signals: readonly ArrayLike<number>[],
  step: number,
  band: Band,
  mayGrow = false,
): Spectrum {
  if (!(step > 0 && band[0] >= 0 && band[1] > band[0])) {
    throw new RangeError(`Expected a positive step and a rising band, found ${step} and ${band}`);
  }
  if (signals.some((signal) => signal.length !== signals[0].length)) {
    throw new RangeError("Expected signals of one length");
  }
  const low = band[0];
  const high = Math.min(band[1], 0.5 / step);
  if (signals.length === 0 || signals[0].length < MIN_SAMPLES || low >= high) {
    return { modes: [], unresolved: [] };
  }
  const { copies, scale } = normalize(signals);
  if (!Number.isFinite(scale)) throw new RangeError("Expected finite samples");
  if (scale === 0) return { modes: [], unresolved: [] };

  // The whole record gives the long-lived modes, and ever shorter starts of it the damped ones.
  let length = Math.min(copies[0].length, Math.ceil(MAX_BINS / ((high - low) * step)));
  const analyse = () =>
    bandModes(copies.map((c) => c.subarray(0, length)), step, [low, high], mayGrow);
  const whole = analyse();
  let { modes, maxDecay } = whole;
  while (length > WINDOW_SAMPLES && maxDecay < Math.PI * high / MIN_Q) {
    length = Math.floor(length / 2);
    const start = analyse();
    maxDecay = start.maxDecay;
    const damped = start.modes.filter((mode) => mode.decay > DECAY_RANGE * start.maxDecay);
    modes = merge(modes, damped.filter((mode) => uncertainty(mode) < SHARP * width(mode)));
  }
  // What the straight line leaves of an offset looks like less than one period of a mode.
  const rings = (frequency: number) => frequency * step * copies[0].length >= 1;
  return {
    modes: modes.filter(({ q, frequency }) => q >= MIN_Q && rings(frequency))
      .map((mode) => ({ ...mode, amplitude: mode.amplitude * scale }))
      .sort((a, b) => a.frequency - b.frequency),
    unresolved: whole.unresolved.filter(rings).sort((a, b) => a - b),
  };
}
