/** The shapes with which a field rings at known frequencies, by least squares under a window. */
import { type Complex, complex } from "../../linalg/complex.ts";
import { dot, identity, matrixOf, solve } from "../../linalg/dense.ts";
import { type Accumulator, FieldSums, gather, type Watched } from "./field_sums.ts";
import type { Phasor } from "./phasor.ts";

/** The signal Re(a · exp((2πi · frequency − decay) m)), m steps after the window's first. */
export interface Tone {
  frequency: number;
  decay: number;
}

/** The steps first, first + stride, ... before `end`. */
export interface Stretch {
  first: number;
  end: number;
  stride: number;
}

/** The first of its steps from n on, or Infinity. */
export function nextStepOf({ first, end, stride }: Stretch, n: number): number {
  const next = first + stride * Math.max(0, Math.ceil((n - first) / stride));
  return next < end ? next : Infinity;
}

export function stepsOf({ first, end, stride }: Stretch): number[] {
  return Array.from({ length: Math.ceil((end - first) / stride) }, (_, k) => first + k * stride);
}

/** A tone whose amplitude is wanted, and the others that must not leak into it. */
export interface Target {
  tone: Tone;
  others: readonly Tone[];
}

/** The window lets a tone through that is fewer cycles than this from another over its length. */
export const MAIN_LOBE = 3;
/** Keeps the fit defined for tones that cannot be told apart. They then share their amplitude. */
const RIDGE = 1e-10;

/** [samples] The square of Hann's window. Its side lobes start at 5e-3, and fall as the fifth power. */
function windowOf(samples: number): Float64Array {
  return new Float64Array(samples).map((_, k) => Math.sin(Math.PI * (k + 0.5) / samples) ** 4);
}

/** [2][samples] The weights that give the real and the imaginary part of a target's amplitude. */
function fitWeights({ tone, others }: Target, { first, end, stride }: Stretch): Float64Array[] {
  const window = windowOf(Math.ceil((end - first) / stride));
  const waves = [tone, ...others].flatMap(({ frequency, decay }) =>
    [Math.cos, (angle: number) => -Math.sin(angle)].map((wave) =>
      window.map((_, k) =>
        Math.exp(-decay * k * stride) * wave(2 * Math.PI * frequency * k * stride)
      )
    )
  );
  const windowed = waves.map((wave) => wave.map((value, k) => value * window[k]));
  const gram = matrixOf(
    waves.length,
    waves.length,
    (i, j) => dot(windowed[i], waves[j]) * (i === j ? 1 + RIDGE : 1),
  );
  const inverse = solve(gram, identity(waves.length));
  return inverse.slice(0, 2).map((row) =>
    window.map((_, k) => row.reduce((sum, entry, j) => sum + entry * windowed[j][k], 0))
  );
}

export class RingingFit implements Accumulator {
  readonly #sums: FieldSums;
  /** [targets][2][samples] */
  readonly #weights: Float64Array[][];
  /** [watched slots] */
  readonly #sample: Float64Array;

  constructor(
    readonly watched: Watched,
    private readonly stretch: Stretch,
    targets: readonly Target[],
  ) {
    this.#sums = new FieldSums(watched, targets.length);
    this.#weights = targets.map((target) => fitWeights(target, stretch));
    this.#sample = new Float64Array(watched.slots.length);
  }

  nextSample(n: number): number {
    return nextStepOf(this.stretch, n);
  }

  add(n: number, u: Float64Array): void {
    const index = (n - this.stretch.first) / this.stretch.stride;
    gather(this.watched, u, this.#sample);
    this.#weights.forEach(([real, imag], k) => {
      this.#sums.add(k, complex(real[index], imag[index]), this.#sample);
    });
  }

  /** The amplitude a of target number k, times a factor. */
  phasor(k: number, factor: Complex = complex(1)): Phasor {
    return this.#sums.phasor(k, factor);
  }

  pack(): Float64Array[] {
    return [this.#sums.values];
  }

  layoutOf(): { lead: number; widths: number[] } {
    return { lead: 0, widths: this.#sums.widths };
  }

  restore(packed: Float64Array): void {
    this.#sums.values.set(packed);
  }
}
