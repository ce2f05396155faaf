import { type Complex, fromPolar, magnitude } from "../../linalg/complex.ts";
import { evenly } from "../../signal/spacing.ts";
import { stepSum } from "../leapfrog.ts";

/** A pulse of current with a peak of 1, as the derivative of a charge that returns to zero. */
export interface Pulse {
  frequency: number;
  /** The full width at half height of the Gaussian envelope's spectrum. */
  bandwidth: number;
  /**
   * Fades the envelope out before its cut. The jump there is tiny, but a source in a small cell has
   * a huge near field, and local steps let the jump's ringing travel.
   */
  isTapered?: boolean;
}

/** The envelope is cut this many standard deviations from its middle, at 1.5e-8 of its peak. */
const REACH = 6;

/** A Gaussian pulse's spectrum is below 1e-7 from so many bandwidths above its centre. */
const GAUSSIAN_REACH = 2.5;
const LEVEL_SAMPLES = 200;

/** A taper takes the last half of a standard deviation, where the envelope is below 3e-7. */
const TAPER = 0.5;

/** Rises from 0 to 1 as x does, with two derivatives of zero at both ends. */
const smoothRise = (x: number) => x >= 1 ? 1 : x ** 3 * (10 - 15 * x + 6 * x * x);

const deviation = ({ bandwidth }: Pulse) => Math.sqrt(2 * Math.LN2) / (Math.PI * bandwidth);

export function pulseDuration(pulse: Pulse): number {
  return 2 * REACH * deviation(pulse);
}

/** The time integral of the current. */
function charge(pulse: Pulse, t: number): number {
  const s = t / deviation(pulse) - REACH;
  const omega = 2 * Math.PI * pulse.frequency;
  if (Math.abs(s) >= REACH) return 0;
  const taper = pulse.isTapered ? smoothRise((REACH - Math.abs(s)) / TAPER) : 1;
  return Math.sin(omega * s * deviation(pulse)) / omega * Math.exp(-s * s / 2) * taper;
}

/**
 * Minus the current's rate at step n. Leapfrog sums its load twice, and this second difference sums
 * back to the charge exactly, so not even the cut of the envelope leaves any behind.
 */
export function pulseLoad(pulse: Pulse, step: number, n: number): number {
  const [before, now, after] = [n - 1, n, n + 1].map((k) => k > 0 ? charge(pulse, k * step) : 0);
  return ((now - before) - (after - now)) / step ** 2;
}

/** The pulse itself, which is the rate of the charge. */
export function pulseValue(pulse: Pulse, t: number): number {
  const sigma = deviation(pulse);
  const s = t / sigma - REACH;
  if (Math.abs(s) >= REACH) return 0;
  const radians = 2 * Math.PI * pulse.frequency * sigma;
  return (Math.cos(radians * s) - s * Math.sin(radians * s) / radians) * Math.exp(-s * s / 2);
}

/** ∫ pulse(t) e^(−iωt) dt */
export function pulseTransform(pulse: Pulse, frequency: number): Complex {
  const sigma = deviation(pulse);
  const bell = (offset: number) => Math.exp(-2 * (Math.PI * sigma * offset) ** 2);
  const bells = bell(frequency - pulse.frequency) - bell(frequency + pulse.frequency);
  const size = sigma * Math.sqrt(Math.PI / 2) * frequency / pulse.frequency * bells;
  return fromPolar(size, -2 * Math.PI * frequency * REACH * sigma);
}

/** Its spectrum is negligible above this frequency. */
export const pulseTop = ({ frequency, bandwidth }: Pulse) => frequency + GAUSSIAN_REACH * bandwidth;

/** Its spectrum at a frequency, as a share of the peak. */
export function pulseLevel(pulse: Pulse, frequency: number): number {
  const size = (f: number) => magnitude(pulseTransform(pulse, f));
  const near = evenly(pulse.frequency, pulse.frequency + pulse.bandwidth, LEVEL_SAMPLES + 1);
  return size(frequency) / Math.max(...near.map(size));
}

/** The `stepSum` of a pulse's load, which is −iω times the current's. */
export function pulseLoadSum(pulse: Pulse, step: number, frequency: number): Complex {
  const count = Math.ceil(pulseDuration(pulse) / step) + 2;
  return stepSum((n) => pulseLoad(pulse, step, n), count, frequency);
}
