/** A term of M ü + S u̇ + K u + (what filters remember) = f, beyond vacuum's M and K. */
import { addMultiple } from "../../linalg/combinations.ts";
import type { CellFilter, Column, Vector, Within } from "../routine.ts";

/** Adds `scale` times a term's part to a block diagonal matrix. */
export type BlockPart = (matrix: Float64Array, scale: number) => void;

/** A part of the equation that depends on the past, through a state on a few blocks. */
export interface Filter {
  /** They have the unit of the rate v. */
  states: readonly Vector[];
  /** Moves the states on by a step, from the rate before it, and adds their force to `residual`. */
  advance(rate: Vector, residual: Vector): Within;
  /** Adds the energy that the states hold, from the rate after the step, in units of `length`. */
  energy(rate: Vector, column: Column, length: number): Within;
}

export interface Term {
  /** Its part of M. */
  mass?: BlockPart;
  /** Its part of S. */
  damping?: BlockPart;
  /** Whether N1 applies this damping as a form, so that its blocks serve only to precondition. */
  isVolumeLoss?: boolean;
  filter?: Filter;
  /** It reads u and v. */
  cellFilter?: CellFilter;
}

/** A part that is built anew at each use, since it is as large as the mass. */
export function rebuiltPart(build: () => Float64Array): BlockPart {
  return (matrix, scale) => addMultiple(matrix, scale, build());
}
