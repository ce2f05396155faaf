import { inner } from "./combinations.ts";

/** Writes A x to `out`, which is not x. */
export type LinearMap = (out: Float64Array, x: Float64Array) => void;

/** The vector operations of an iterative method, so that a backend can run them on its threads. */
export interface Vectors {
  /** A new zero vector. */
  create(): Float64Array;
  /** out = a x + b y, where `out` may be x or y. */
  combine(out: Float64Array, a: number, x: Float64Array, b: number, y: Float64Array): void;
  dot(x: Float64Array, y: Float64Array): number;
}

/** Those operations on this thread. */
export function plainVectors(size: number): Vectors {
  return {
    create: () => new Float64Array(size),
    combine(out, a, x, b, y) {
      for (let i = 0; i < size; i++) out[i] = a * x[i] + b * y[i];
    },
    dot: inner,
  };
}
