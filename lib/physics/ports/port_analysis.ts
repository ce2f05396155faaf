/** From the signals of one driven run to the waves at every port, and how far they have settled. */
import {
  type Complex,
  complex,
  divide,
  fromPolar,
  magnitude,
  multiply,
  scale,
  subtract,
} from "../../linalg/complex.ts";
import { largestMagnitude } from "../../scheme/scaling.ts";
import { SplineDecimator } from "../../signal/spline_decimation.ts";
import { TransferFunction } from "../../signal/transfer_function.ts";
import { cyclesPerStep, steppedFrequency, stepSum } from "../leapfrog.ts";
import type { Port, Waves } from "./port.ts";

/** One driven run, in the solver's units. */
export interface Experiment {
  ports: readonly Port[];
  /** How many readings each port has. The signals are those, in order, and then the witnesses. */
  readingCounts: readonly number[];
  driven: number;
  /** Ascending. */
  frequencies: readonly number[];
  /** The highest frequency that the pulse is made for. */
  top: number;
  step: number;
  /** The generator's current in the middle of each step, for as long as it flows. */
  current: Float64Array;
  /** The error of S that is allowed. */
  tolerance: number;
  /** The share of a signal that is rounding. */
  noise: number;
}

/** The signals are thinned to at least this many samples in a period of the highest frequency. */
const SAMPLES_PER_PERIOD = 4;
/** The first estimate has this many samples of free ringing. */
const FIRST_FREE_SAMPLES = 4;
/** Each further estimate has a record that is longer by this factor. */
const GROWTH = 1.07;
/** An estimate is held against so many earlier ones, which lack a fifth of its record. */
const HELD_AGAINST = 3;
/** Estimates can share a part of their error, so their difference counts this many times. */
const SAFETY = 2;
/** A term that is this share of the tolerance may still be a narrow line in S. */
const FLOOR = 1e-4;
/** A witness has to be foreseen to so many times the tolerance. */
const WITNESS_SLACK = 10;
/** A pulse on its way changes a witness by no less than its effect on S over this. */
const WITNESS_REACH = 5;
const WITNESS_FREQUENCIES = 16;
/** No two passive devices differ by more. */
export const ANY_ERROR = 2;

/** What a record gives, once its ringing has been continued for ever. */
interface Estimate {
  /** Each signal over the generator's current. `damping` is a rate of decay that is added. */
  transfer(frequency: number, damping?: number, beside?: number): Complex[];
  /** [frequencies][ports] */
  waves: Waves[][];
}

export interface Finding {
  /** [frequencies][ports], for a generator of unit amplitude. */
  waves: Waves[][];
  /** How far any entry of this column of S may be from that of an endless run. */
  error: number;
  isSettled: boolean;
}

/** Its answers depend on the signals alone, and not on what it has been asked before. */
export class PortAnalysis {
  readonly #decimator: SplineDecimator;
  readonly #input: Float64Array;
  readonly #readings: number;
  /** The latest few, by the number of thinned samples that they rest on. */
  readonly #estimates = new Map<number, Estimate>();

  constructor(private readonly experiment: Experiment) {
    const { top, step, current, readingCounts } = experiment;
    const stepsPerPeriod = 1 / (top * step);
    this.#decimator = new SplineDecimator(
      Math.max(1, Math.floor(stepsPerPeriod / SAMPLES_PER_PERIOD)),
    );
    this.#input = this.#decimator.decimate(current, this.#decimator.reachOf(current.length));
    this.#readings = readingCounts.reduce((sum, count) => sum + count, 0);
  }

  /** The first step from n on before which the signals are worth judging. */
  nextCheck(n: number): number {
    const counts = this.#countsUpTo(this.#decimator.countFrom(n), HELD_AGAINST + 1);
    const stepOf = (count: number) => (count - 1) * this.#decimator.factor + 1;
    const last = counts[counts.length - 1];
    return stepOf(last) >= n ? stepOf(last) : stepOf(Math.ceil(GROWTH * last));
  }

  /** `signals` is [readings + witnesses][steps]. */
  judge(signals: readonly Float64Array[]): Finding {
    const count = this.#decimator.countFrom(signals[0].length);
    const latest = this.#estimate(signals, count);
    const earlier = this.#countsBefore(count);
    if (earlier.length < HELD_AGAINST) {
      return { waves: latest.waves, error: ANY_ERROR, isSettled: false };
    }
    for (const kept of this.#estimates.keys()) if (kept < earlier[0]) this.#estimates.delete(kept);
    const others = earlier.map((one) => this.#estimate(signals, one));
    const change = SAFETY * Math.max(...others.map((other) => this.#changeOfS(latest, other)));
    const duration = signals[0].length * this.experiment.step;
    const surprise = this.#surprise(latest, others[0], duration);
    const { tolerance } = this.experiment;
    const isForeseen = surprise <= WITNESS_SLACK * tolerance;
    const error = isForeseen ? change : Math.max(change, WITNESS_REACH * surprise);
    return {
      waves: latest.waves,
      error: error < ANY_ERROR ? error : ANY_ERROR,
      isSettled: error <= tolerance,
    };
  }

  /**
   * [frequencies][ports] The waves at `lower`, a hair below each frequency, which give the slope of
   * S. `errors` says how far the change of S over that hair may be from an endless run's.
   */
  nudged(signals: readonly Float64Array[], lower: readonly number[]) {
    const { frequencies } = this.experiment;
    const changeBy = (count: number) => {
      const { transfer, waves } = this.#estimate(signals, count);
      const below = lower.map((f, k) => this.#wavesOf(transfer(f, 0, frequencies[k]), f));
      return { below, changes: waves.map((at, k) => this.#differences(at, below[k])) };
    };
    const count = this.#decimator.countFrom(signals[0].length);
    const [earliest] = this.#countsBefore(count);
    const { below, changes } = changeBy(count);
    const earlier = earliest === undefined ? undefined : changeBy(earliest).changes;
    const errors = changes.map((at, k) =>
      earlier
        ? SAFETY * Math.max(...at.map((change, i) => magnitude(subtract(change, earlier[k][i]))))
        : ANY_ERROR
    );
    return { waves: below, errors };
  }

  /** The waves at any frequency of the band, for a generator of unit amplitude. */
  wavesAt(signals: readonly Float64Array[], frequency: number): Waves[] {
    const { transfer } = this.#estimate(signals, this.#decimator.countFrom(signals[0].length));
    return this.#wavesOf(transfer(frequency), frequency);
  }

  /** Turns a sum over the steps into the field of a steady incoming wave of the amplitude 1. */
  perIncomingWave(signals: readonly Float64Array[], frequency: number): Complex {
    const { current, step, driven } = this.experiment;
    const cycles = cyclesPerStep(frequency, step);
    const sum = stepSum((n) => current[n], current.length, cycles);
    // The generator's samples lie in the middle of the steps.
    const generator = multiply(sum, fromPolar(1, -Math.PI * cycles));
    const { incoming } = this.wavesAt(signals, frequency)[driven];
    return divide(complex(1), multiply(generator, incoming));
  }

  /** The fixed lengths of record, up to the first that reaches `count`, and `least` of them. */
  #countsUpTo(count: number, least = 1): number[] {
    const counts = [this.#input.length + FIRST_FREE_SAMPLES];
    while (counts.length < least || counts[counts.length - 1] < count) {
      counts.push(Math.ceil(GROWTH * counts[counts.length - 1]));
    }
    return counts;
  }

  /** The shorter records that an estimate is held against. */
  #countsBefore(count: number): number[] {
    return this.#countsUpTo(count).filter((one) => Math.ceil(GROWTH * one) <= count)
      .slice(-HELD_AGAINST);
  }

  #estimate(signals: readonly Float64Array[], count: number): Estimate {
    const known = this.#estimates.get(count);
    if (known) return known;
    const { step, frequencies, tolerance, noise } = this.experiment;
    const thinned = signals.map((signal) => this.#decimator.decimate(signal, count));
    // The readings share a unit, so that the rounding at a quiet port is not magnified.
    const peaks = thinned.map(largestMagnitude);
    const common = largestMagnitude(peaks.slice(0, this.#readings));
    const units = peaks.map((peak, k) => (k < this.#readings ? common : peak) || 1);
    const outputs = thinned.map((signal, k) => signal.map((value) => value / units[k]));
    const floor = Math.max(FLOOR * tolerance, noise);
    // The witnesses hold many more modes than the readings, and would blur their fit.
    const parts = [outputs.slice(0, this.#readings), outputs.slice(this.#readings)]
      .map((some) => new TransferFunction({ input: this.#input, outputs: some }, floor));
    const interval = step * this.#decimator.factor;
    const transfer = (frequency: number, damping = 0, beside = frequency) => {
      const stepped = steppedFrequency(frequency, step);
      // The current's samples lie half a step after the signals'.
      const halfStep = fromPolar(1, Math.PI * stepped * step);
      const window = steppedFrequency(beside, step) * interval;
      return parts.flatMap((part) => part.at(stepped * interval, damping * interval, window))
        .map((value, k) => scale(units[k], multiply(value, halfStep)));
    };
    const waves = frequencies.map((frequency) => this.#wavesOf(transfer(frequency), frequency));
    this.#estimates.set(count, { transfer, waves });
    return { transfer, waves };
  }

  #wavesOf(values: Complex[], frequency: number): Waves[] {
    const { ports, readingCounts, driven, step } = this.experiment;
    const unread = [...values];
    return ports.map((port, i) => {
      const readings = unread.splice(0, readingCounts[i]);
      const generator = complex(i === driven ? 1 : 0);
      return port.waves({ frequency, step, readings, generator, driven: ports[driven] });
    });
  }

  /** [2 × ports] Of each port's two waves, over the incoming wave of the driven port. */
  #differences(a: Waves[], b: Waves[]): Complex[] {
    const { driven } = this.experiment;
    return a.flatMap((_, port) =>
      (["outgoing", "incoming"] as const).map((wave) =>
        subtract(
          divide(a[port][wave], a[driven].incoming),
          divide(b[port][wave], b[driven].incoming),
        )
      )
    );
  }

  /** The largest sum of those two differences at one port. */
  #changeOfS(a: Estimate, b: Estimate): number {
    return largestMagnitude(a.waves.flatMap((ofA, k) => {
      const sizes = this.#differences(ofA, b.waves[k]).map(magnitude);
      return ofA.map((_, port) => sizes[2 * port] + sizes[2 * port + 1]);
    }));
  }

  /**
   * The share of the witnesses that an earlier estimate did not foresee. They are damped over the
   * record's duration, since a sharp resonance that no port sees need not be known well.
   */
  #surprise(latest: Estimate, earlier: Estimate, duration: number): number {
    const { frequencies } = this.experiment;
    const stride = Math.ceil(frequencies.length / WITNESS_FREQUENCIES);
    let missed = 0;
    let whole = 0;
    for (const frequency of frequencies.filter((_, k) => k % stride === 0)) {
      const seen = latest.transfer(frequency, 1 / duration);
      const foreseen = earlier.transfer(frequency, 1 / duration);
      for (let k = this.#readings; k < seen.length; k++) {
        missed += magnitude(subtract(seen[k], foreseen[k])) ** 2;
        whole += magnitude(seen[k]) ** 2;
      }
    }
    return missed === 0 ? 0 : Math.sqrt(missed / whole);
  }
}
