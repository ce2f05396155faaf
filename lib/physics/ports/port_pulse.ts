/** The current of a driven port's generator, chosen from the band alone. */
import { magnitude } from "../../linalg/complex.ts";
import type { Load, Window } from "../../solver/series.ts";
import { stepSum } from "../leapfrog.ts";

/** A carrier under a smooth envelope that starts and ends at zero. Its peak is about 1. */
export interface PortPulse {
  duration: number;
  /** The frequency of a sine, which carries no net charge; or zero, for the bare envelope. */
  carrier: number;
}

/** The envelope is Kaiser's window with this parameter, whose side lobes are below 1e-4. */
const KAISER = 12;
/** Its spectrum has fallen to about 0.15 at EDGE / duration, and to the side lobes at FOOT. */
const EDGE = 2.1;
const FOOT = KAISER / Math.PI;
/** A narrow band gets this half width, over its centre, since a narrow pulse is a long one. */
const LEAST_HALF_WIDTH = 0.4;
/** A band that starts below this share of its top is served by a single swing, of half the length. */
const WIDE = 1 / 4;
const SINGLE_SWING = 0.1;
/** Below this share, a current without a mean is too weak at the lowest frequency. */
const NEARLY_STATIC = 1 / 40;

/** The spectrum is below 3e-5 from so many cycles a duration above its carrier. */
const KAISER_REACH = 6;
/** A port's pulse is smooth, and a few cycles long unless its band is near a cut-off. */
const SAMPLES = { least: 64, aCycle: 8 };

/**
 * `cutOff` is the highest of the ports' cut-offs. A current with a mean leaves no charge either,
 * since it flows back through the port's own resistance.
 */
export function choosePulse([low, high]: readonly [number, number], cutOff: number): PortPulse {
  if (cutOff === 0 && low < WIDE * high) {
    const carrier = low < NEARLY_STATIC * high ? 0 : SINGLE_SWING * high;
    return { duration: EDGE / (high - carrier), carrier };
  }
  const carrier = (low + high) / 2;
  const clearOfCutOff = (carrier - cutOff) * EDGE / FOOT;
  const halfWidth = Math.max(high - carrier, Math.min(LEAST_HALF_WIDTH * carrier, clearOfCutOff));
  return { duration: EDGE / halfWidth, carrier };
}

/** I0(√square) − 1 */
function besselAboveOne(square: number): number {
  let sum = 0;
  let term = 1;
  for (let k = 1; term > Number.EPSILON * sum; k++) {
    term *= square / (2 * k) ** 2;
    sum += term;
  }
  return sum;
}

const ENVELOPE_PEAK = besselAboveOne(KAISER ** 2);

export function pulseCurrent({ duration, carrier }: PortPulse, t: number): number {
  const s = 2 * t / duration - 1;
  if (Math.abs(s) >= 1) return 0;
  const envelope = besselAboveOne(KAISER ** 2 * (1 - s * s)) / ENVELOPE_PEAK;
  return carrier === 0 ? envelope : envelope * Math.sin(Math.PI * carrier * duration * s);
}

/** Its spectrum is negligible above this frequency. */
export const portPulseTop = ({ duration, carrier }: PortPulse) => carrier + KAISER_REACH / duration;

/** The magnitude of its Fourier transform, as a function of the frequency. */
export function portSpectrum(pulse: PortPulse): (frequency: number) => number {
  const count = Math.ceil(SAMPLES.least + SAMPLES.aCycle * pulse.carrier * pulse.duration);
  const step = pulse.duration / count;
  const current = Array.from({ length: count }, (_, n) => pulseCurrent(pulse, n * step));
  return (frequency) =>
    2 * frequency * step > 1
      ? 0
      : step * magnitude(stepSum((n) => current[n], count, frequency * step));
}

/** The current in the middle of each step, up to the last in which it flows. */
export function sampleCurrent(pulse: PortPulse, step: number): Float64Array {
  const samples = new Float64Array(Math.ceil(pulse.duration / step));
  return samples.map((_, n) => pulseCurrent(pulse, (n + 0.5) * step));
}

/** The load dJ/dt · drive of the steps before `end`, for a current from `sampleCurrent`. */
export function generatorWindow(
  drive: Load,
  current: Float64Array,
  { step, end }: { step: number; end: number },
): Window<Load> {
  const amplitude = (n: number) => ((current[n] ?? 0) - (current[n - 1] ?? 0)) / step;
  const peak = current.reduce((most, _, n) => Math.max(most, Math.abs(amplitude(n))), 0);
  return { end, vectors: [drive], peaks: [peak], amplitude };
}
