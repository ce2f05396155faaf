/**
 * The Fourier transform of the field over all time, summed as the run goes. What still rings at the
 * end is continued by linear prediction from the last few samples. A sketch of the field, which is
 * a few random sums of its slots, gives the predictor and tells how far the result has settled.
 */
import { seededRandom } from "../../base/random.ts";
import { ALONE, sumEach } from "../../base/team.ts";
import {
  add,
  type Complex,
  complex,
  fromPolar,
  magnitude,
  scale,
  subtract,
} from "../../linalg/complex.ts";
import { dot } from "../../linalg/dense.ts";
import { fitPredictor, tailWeights } from "../../signal/continuation.ts";
import { Signals } from "../../solver/signals.ts";
import { type Accumulator, FieldSums, gather, type Watched } from "./field_sums.ts";
import type { Phasor } from "./phasor.ts";

export interface Sampling {
  /** The field is taken before every step that is a multiple of this. */
  stride: number;
  /** In cycles a step. */
  frequencies: readonly number[];
  /** The first step from which no source acts. */
  freeFrom: number;
}

/** The samples that a prediction rests on. They continue five resonances exactly. */
const ORDER = 10;
const SKETCH_WIDTH = 16;
/** The predictor is fitted to this share of the free ringing, at its end. */
const FITTED_SHARE = 1 / 4;
/** A result is held against those of records that lack up to these shares, or so many samples. */
const LEFT_OUT = { ofRinging: 0.3, ofRecord: 0.05, least: 4 };
/** With this factor the estimate was too low in one of twenty trials with many resonances. */
const CAUTION = 2;
/** The relative error that stands for "unknown". */
export const NO_ESTIMATE = 1;

/** The steps between two samples, such that nothing up to `top` folds onto a wanted frequency. */
export function strideFor(top: number, highest: number, step: number): number {
  return Math.max(1, Math.floor(1 / ((Math.max(top, 2 * highest) + highest) * step)));
}

/** The doubles that a transform of so many slots and frequencies holds after so many samples. */
export function transformSize(slots: number, frequencies: number, samples: number): number {
  return 2 + slots * (2 * frequencies + ORDER) + SKETCH_WIDTH * samples;
}

export class RunningTransform implements Accumulator {
  readonly #sums: FieldSums;
  /** [ORDER × watched slots] Sample k is in row k mod ORDER. `finish` drops them. */
  #recent?: Float64Array;
  readonly #sketch = new Signals(SKETCH_WIDTH, Infinity);
  /** [watched slots] Slot i adds to the sketch's column i mod its width, with this weight. */
  readonly #sketchWeights: Float32Array;

  constructor(readonly watched: Watched, private readonly sampling: Sampling) {
    const { length } = watched.slots;
    this.#sums = new FieldSums(watched, sampling.frequencies.length);
    this.#recent = new Float64Array(ORDER * length);
    this.#sketchWeights = new Float32Array(length).map((_, i) =>
      seededRandom(1, this.#placeOf(i))() - 0.5
    );
  }

  nextSample(n: number): number {
    const { stride } = this.sampling;
    return stride * Math.ceil(n / stride);
  }

  add(n: number, u: Float64Array): void {
    const sample = this.#recentSample(this.#sketch.rows);
    gather(this.watched, u, sample);
    this.sampling.frequencies.forEach((frequency, k) => {
      this.#sums.add(k, fromPolar(1, -2 * Math.PI * frequency * n), sample);
    });
    const row = new Float64Array(SKETCH_WIDTH);
    const weights = this.#sketchWeights;
    for (let i = 0; i < sample.length; i++) {
      row[this.#placeOf(i) % SKETCH_WIDTH] += weights[i] * sample[i];
    }
    this.#sketch.append(sumEach(this.watched.spread?.team ?? ALONE, row), 1);
  }

  /** For each frequency, about how far the transform is from that of an endless run, relatively. */
  errors(): number[] {
    const count = this.#sketch.rows;
    const { ofRinging, ofRecord, least } = LEFT_OUT;
    const gap = Math.max(least, ofRinging * (count - this.#freeFrom()), ofRecord * count);
    const [latest, ...earlier] = [0, 1 / 3, 2 / 3, 1]
      .map((share) => this.#sketchTransforms(Math.max(0, count - Math.ceil(share * gap))));
    return latest.map((columns, k) => {
      const changes = earlier.map((other) =>
        Math.hypot(...columns.map((value, i) => magnitude(subtract(value, other[k][i]))))
      );
      const error = CAUTION * Math.max(...changes) / Math.hypot(...columns.map(magnitude));
      return error < NO_ESTIMATE ? error : NO_ESTIMATE;
    });
  }

  /** Adds what the field would still have given. No sample may follow. */
  finish(): void {
    if (!this.#recent) return;
    const count = this.#sketch.rows;
    this.#tails(count).forEach((weights, k) => {
      weights.forEach((weight, j) => this.#sums.add(k, weight, this.#recentSample(count - 1 - j)));
    });
    this.#recent = undefined;
  }

  /** factor · Σ u[n] exp(−2πi f n) over all steps n, at frequency number k. */
  phasor(k: number, factor: Complex): Phasor {
    return this.#sums.phasor(k, scale(this.sampling.stride, factor));
  }

  /** The number of samples and of recent values, then the sums, those values, and the sketch. */
  pack(): Float64Array[] {
    const recent = this.#recent ?? new Float64Array(0);
    const { length } = this.watched.spread ?? this.watched.slots;
    const counts = Float64Array.of(this.#sketch.rows, this.#recent ? ORDER * length : 0);
    return [counts, this.#sums.values, recent, ...this.#sketch.columns];
  }

  restore(packed: Float64Array): void {
    const [count, recentLength] = packed;
    const recentStart = 2 + this.#sums.values.length;
    const sketchStart = recentStart + (recentLength > 0 ? ORDER * this.watched.slots.length : 0);
    this.#sums.values.set(packed.subarray(2, recentStart));
    this.#recent = recentLength > 0 ? packed.slice(recentStart, sketchStart) : undefined;
    const rows = new Float64Array(count * SKETCH_WIDTH).map((_, i) =>
      packed[sketchStart + count * (i % SKETCH_WIDTH) + Math.floor(i / SKETCH_WIDTH)]
    );
    this.#sketch.append(rows, count);
  }

  layoutOf(read: (from: number, to: number) => Float64Array): { lead: number; widths: number[] } {
    const [, recentLength] = read(0, 2);
    return {
      lead: 2,
      widths: [...this.#sums.widths, ...Array(recentLength > 0 ? ORDER : 0).fill(1)],
    };
  }

  #placeOf(i: number): number {
    return this.watched.spread ? this.watched.spread.places[i] : i;
  }

  #recentSample(k: number): Float64Array {
    const { length } = this.watched.slots;
    const start = (k % ORDER) * length;
    return this.#recent!.subarray(start, start + length);
  }

  /** The first sample of free ringing. */
  #freeFrom(): number {
    return Math.ceil(this.sampling.freeFrom / this.sampling.stride);
  }

  /** [frequencies][ORDER] The weights of the last of `count` samples; none if too few ring freely. */
  #tails(count: number): Complex[][] {
    const { frequencies, stride } = this.sampling;
    const predictable = count - this.#freeFrom() - ORDER;
    if (predictable < ORDER / 2) return frequencies.map(() => []);
    const fitted = Math.min(predictable, Math.max(ORDER, Math.ceil(FITTED_SHARE * predictable)));
    const predictor = fitPredictor(this.#sketch.columns, ORDER, {
      from: count - fitted,
      to: count,
    });
    return frequencies.map((frequency) => frequency * stride).map((cycles) =>
      tailWeights(predictor, (samples) => fromPolar(1, -2 * Math.PI * cycles * samples), count)
    );
  }

  /** [frequencies][columns] What the sketch's first `count` samples give, with their tail. */
  #sketchTransforms(count: number): Complex[][] {
    const { frequencies, stride } = this.sampling;
    return this.#tails(count).map((weights, k) => {
      const turn = -2 * Math.PI * frequencies[k] * stride;
      const cosines = new Float64Array(count).map((_, n) => Math.cos(turn * n));
      const sines = new Float64Array(count).map((_, n) => Math.sin(turn * n));
      return this.#sketch.columns.map((column) =>
        weights.map((weight, j) => scale(column[count - 1 - j], weight))
          .reduce(add, complex(dot(cosines, column), dot(sines, column)))
      );
    });
  }
}
