import type { Complex } from "../linalg/complex.ts";
import { complexEigenvalues } from "../linalg/complex_eigenvalues.ts";
import { complexNorm, type ComplexVector, leastSquares, pivotedQr } from "../linalg/complex_qr.ts";

/** More independent signals than this cost time and resolve hardly more. */
const MAX_CHANNELS = 3;
/** The share of the samples that each of the two control fits leaves out. */
const LEFT_OUT = 0.08;

/** A term a·exp(sk) of the samples k = 0, 1, … */
export interface Exponential {
  /** s, with its imaginary part in (−π, π]. */
  exponent: Complex;
  /** The Euclidean norm of a over the signals. */
  amplitude: number;
  /** How far s moves when the start or the end of the samples is left out. */
  error: number;
}

/** A few independent combinations of the signals, which between them hold every term. */
function independentChannels(signals: ComplexVector[], floor: number): ComplexVector[] {
  const units = signals.map((signal) => signal.slice());
  const length = signals[0].length;
  const channels: ComplexVector[] = [];
  pivotedQr(units, floor * Math.sqrt(length / 2)).forEach(({ pivot, row }, k) => {
    if (k < MAX_CHANNELS) channels.push(new Float64Array(length));
    const channel = channels[k % MAX_CHANNELS];
    const weight = complexNorm(row);
    for (let i = 0; i < length; i++) channel[i] += weight * units[pivot][i];
  });
  return channels;
}

/**
 * The numbers z = exp(s) for the samples from `start` up to `end`. The columns of their Hankel
 * matrix span the vectors (1, z, z², …), so the map that shifts that space by one has the z as its
 * eigenvalues.
 */
function poles(channels: ComplexVector[], start: number, end: number, floor: number): Complex[] {
  const width = Math.ceil((end - start) / (channels.length + 1));
  const height = end - start - width + 1;
  const hankel = Array.from({ length: height }, (_, shift) => {
    const row = new Float64Array(2 * width * channels.length);
    const from = 2 * (start + shift);
    channels.forEach((channel, c) =>
      row.set(channel.subarray(from, from + 2 * width), 2 * width * c)
    );
    return row;
  });
  const space = pivotedQr(hankel, floor * Math.sqrt(width), height - 1)
    .map(({ row, norm }) => row.map((value) => value / norm));
  const early = space.map((vector) => vector.subarray(0, -2));
  return complexEigenvalues(leastSquares(early, space.map((vector) => vector.subarray(2))));
}

/** The numbers z = exp(s) of the terms that signals share, down to `floor` a sample. */
export function sharedPoles(signals: ComplexVector[], floor: number): Complex[] {
  const channels = independentChannels(signals, floor);
  return channels.length > 0 ? poles(channels, 0, signals[0].length / 2, floor) : [];
}

function amplitudes(signals: ComplexVector[], exponents: Complex[]): number[] {
  const count = signals[0].length / 2;
  // A growing term is scaled by its last sample, or it would swamp the others.
  const logPeaks = exponents.map(({ re }) => Math.max(0, re * (count - 1)));
  const columns = exponents.map(({ re, im }, term) => {
    const column = new Float64Array(2 * count);
    for (let k = 0; k < count; k++) {
      const size = Math.exp(re * k - logPeaks[term]);
      column[2 * k] = size * Math.cos(im * k);
      column[2 * k + 1] = size * Math.sin(im * k);
    }
    return column;
  });
  const fits = leastSquares(columns, signals);
  return logPeaks.map((logPeak, term) =>
    Math.exp(-logPeak) * Math.hypot(...fits.map((x) => Math.hypot(x[2 * term], x[2 * term + 1])))
  );
}

/** Fits signals with exponentials that they share. What is below `floor` a sample is ignored. */
export function fitExponentials(signals: ComplexVector[], floor: number): Exponential[] {
  const channels = independentChannels(signals, floor);
  const count = signals[0].length / 2;
  if (channels.length === 0) return [];
  const found = poles(channels, 0, count, floor).filter(({ re, im }) => re !== 0 || im !== 0);
  const cut = Math.ceil(LEFT_OUT * count);
  const controls = [poles(channels, 0, count - cut, floor), poles(channels, cut, count, floor)];
  const exponents = found.map(({ re, im }) => ({
    re: Math.log(Math.hypot(re, im)),
    im: Math.atan2(im, re),
  }));
  return amplitudes(signals, exponents).map((amplitude, term) => {
    const z = found[term];
    const moves = controls.map((others) =>
      Math.sqrt(Math.min(...others.map(({ re, im }) => (re - z.re) ** 2 + (im - z.im) ** 2)))
    );
    const error = Math.max(...moves) / Math.hypot(z.re, z.im);
    return { exponent: exponents[term], amplitude, error };
  });
}
