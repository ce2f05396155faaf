/**
 * Vector fields of space and time as JavaScript source, so that they can cross to a worker thread.
 * The source is generated from checked syntax trees and holds none of the user's text.
 */
export interface FieldCode {
  /** How many 3-vectors one evaluation writes. */
  vectors: number;
  /** The body of a function of `t` that returns a `FieldAtTime`. It may use `Math` alone. */
  body: string;
}

/** Writes vector k of the field to `out[3k]`, `out[3k + 1]` and `out[3k + 2]`. */
export type FieldAtTime = (x: number, y: number, z: number, out: Float64Array) => void;

export function compileField({ body }: FieldCode): (t: number) => FieldAtTime {
  return new Function("t", body) as (t: number) => FieldAtTime;
}

/** The vectors that the code of an exact solution writes. */
export const EXACT = { value: 0, curl: 1, rate: 2, acceleration: 3 } as const;
