/** Weighted sums of the field over time, and the monitor that feeds them. */
import type { Spread } from "../../fem/parts/spread.ts";
import { type Complex, multiply } from "../../linalg/complex.ts";
import type { Monitor } from "../../solver/monitor.ts";
import type { Phasor } from "./phasor.ts";

/** What takes the field at fixed steps, and can be stored in between. */
export interface Accumulator {
  readonly watched: Watched;
  /** The first step from n on whose field it wants, or Infinity. */
  nextSample(n: number): number;
  add(n: number, u: Float64Array): void;
  /** All that it holds. The pieces in a row are what `restore` takes. */
  pack(): Float64Array[];
  restore(packed: Float64Array): void;
  /**
   * What `read` gives of the packed numbers begins with `lead` of them, and goes on with an array
   * [watched slots × width] for each of `widths`. All the others are the same on every process.
   */
  layoutOf(read: (from: number, to: number) => Float64Array): { lead: number; widths: number[] };
}

export function accumulatorMonitor(accumulator: Accumulator): Monitor {
  return {
    nextVisit: (n) => accumulator.nextSample(n),
    visit: async ({ n, field }) => accumulator.add(n, await field()),
  };
}

/** Some of a space's slots, in an order that does not depend on the numbering. */
export interface Watched {
  slots: Uint32Array;
  /** The length of the space's vectors. */
  size: number;
  /** On a part, their places among those of all processes. */
  spread?: Spread;
}

export function watchingAll(size: number): Watched {
  return { slots: new Uint32Array(size).map((_, i) => i), size };
}

export function gather({ slots }: Watched, u: Float64Array, out: Float64Array): void {
  for (let i = 0; i < slots.length; i++) out[i] = u[slots[i]];
}

export class FieldSums {
  /** [sums × watched slots × 2] Real and imaginary parts. */
  readonly values: Float64Array;
  /** [sums] The numbers that each has for a slot. */
  readonly widths: number[];

  constructor(private readonly watched: Watched, count: number) {
    this.widths = Array(count).fill(2);
    this.values = new Float64Array(2 * count * watched.slots.length);
  }

  /** Adds weight · sample to sum number k. `sample` is [watched slots]. */
  add(k: number, { re, im }: Complex, sample: Float64Array): void {
    const sum = this.#sum(k);
    for (let i = 0; i < sample.length; i++) {
      sum[2 * i] += re * sample[i];
      sum[2 * i + 1] += im * sample[i];
    }
  }

  /** Sum number k times a factor. It is zero in the slots that are not watched. */
  phasor(k: number, factor: Complex): Phasor {
    const { slots, size } = this.watched;
    const sum = this.#sum(k);
    const real = new Float64Array(size);
    const imag = new Float64Array(size);
    slots.forEach((slot, i) => {
      const value = multiply(factor, { re: sum[2 * i], im: sum[2 * i + 1] });
      real[slot] = value.re;
      imag[slot] = value.im;
    });
    return { real, imag };
  }

  #sum(k: number): Float64Array {
    const length = 2 * this.watched.slots.length;
    return this.values.subarray(k * length, (k + 1) * length);
  }
}
