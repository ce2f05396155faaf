/** A vector that depends on time, held as a few fixed vectors with amplitudes. */
import type { Window as Separated } from "../fem/separation.ts";
import type { SparseVector } from "../linalg/sparse.ts";

export type Load = Float64Array | SparseVector;

/** A stretch of steps in which the vector of step n is Σ amplitude(n, k) · vectors[k]. */
export interface Window<Vector> {
  /** The first step after it. */
  end: number;
  vectors: Vector[];
  /** For each vector, the largest magnitude of its amplitude in the whole window. */
  peaks: number[];
  amplitude(n: number, k: number): number;
}

/** Walks forward through windows, and holds the vectors of one at a time. */
export class Series<Vector> {
  #window?: Window<Vector>;
  /** The time spent on making windows. */
  seconds = 0;

  constructor(private readonly windows: Iterator<Window<Vector>, void>) {}

  /** The window of step n. It cannot go back to an earlier window. */
  windowAt(n: number): Window<Vector> {
    while (!this.#window || this.#window.end <= n) {
      const started = performance.now();
      const { done, value } = this.windows.next();
      if (done) throw new RangeError(`the series ends before step ${n}`);
      this.#window = value;
      this.seconds += (performance.now() - started) / 1000;
    }
    return this.#window;
  }
}

/** What drives the equation: a load for each step. */
export type Source = Series<Load>;

/**
 * The windows that `separateInTime` finds, from that of step `from` on. `vectorsAt` computes the
 * vectors at given times. Earlier windows cost no vectors.
 */
export function* separatedWindows<Vector>(
  separated: Iterable<Separated>,
  vectorsAt: (times: number[]) => Vector[],
  from = 0,
): Generator<Window<Vector>, void> {
  for (const { first, count, pivots, amplitudes } of separated) {
    const end = first + count;
    if (end <= from) continue;
    const rank = pivots.length;
    const peaks = pivots.map(() => 0);
    for (let i = 0; i < amplitudes.length; i++) {
      peaks[i % rank] = Math.max(peaks[i % rank], Math.abs(amplitudes[i]));
    }
    const amplitude = (n: number, k: number) => amplitudes[(n - first) * rank + k];
    yield { end, vectors: vectorsAt(pivots), peaks, amplitude };
  }
}

/** The amplitudes of all the windows' vectors from step `first` on, as [steps × vectors]. */
export function tabulateAmplitudes(
  windows: readonly Window<unknown>[],
  first: number,
  steps: number,
): Float64Array {
  const width = windows.reduce((sum, { vectors }) => sum + vectors.length, 0);
  const table = new Float64Array(steps * width);
  let column = 0;
  for (const { vectors, amplitude } of windows) {
    for (let k = 0; k < vectors.length; k++, column++) {
      for (let row = 0; row < steps; row++) table[row * width + column] = amplitude(first + row, k);
    }
  }
  return table;
}
