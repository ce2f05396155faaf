/**
 * f32 spans only 1e±38, and the energy is a square. So a backend in f32 computes with lengths in
 * units of a typical cell, and with fields in units of their own size. All units are powers of two,
 * which change no digit.
 *
 * With the length ℓ and the field U, it holds K ℓ, M / ℓ, S, τ / ℓ, u / U, v ℓ / U and f ℓ / U.
 */
import { teamOf, wholeDomain } from "../fem/parts/whole.ts";
import type { System } from "../fem/system.ts";
import { measuredSize } from "../mesh/mesh.ts";
import type { Precision } from "./backend.ts";
import type { CellForm, CellTable } from "./cell_form.ts";

export interface Scaling {
  /** ℓ */
  length: number;
  /** The unit for numbers that reach this magnitude. It is 1 in f64, and for zero. */
  unitOf(magnitude: number): number;
  /** The largest magnitude in each vector, over all processes, which must share their units. 0 in f64. */
  magnitudesOf(vectors: readonly Float64Array[]): number[];
  /** Whether any unit differs from 1. */
  isActive: boolean;
}

export function scalingFor(system: System, precision: Precision): Scaling {
  if (precision === "f64") {
    return { length: 1, unitOf: () => 1, magnitudesOf: (all) => all.map(() => 0), isActive: false };
  }
  const unitOf = (magnitude: number) =>
    magnitude > 0 && magnitude < Infinity ? 2 ** Math.round(Math.log2(magnitude)) : 1;
  const magnitudesOf = (vectors: readonly Float64Array[]) => [
    ...teamOf(system).combine(Float64Array.from(vectors, largestMagnitude), Math.max),
  ];
  const length = unitOf(measuredSize(wholeDomain(system).mesh));
  return { length, unitOf, magnitudesOf, isActive: true };
}

export function largestMagnitude(values: ArrayLike<number>): number {
  let largest = 0;
  for (let i = 0; i < values.length; i++) largest = Math.max(largest, Math.abs(values[i]));
  return largest;
}

/** The array itself if the factor is 1. */
export function scaled(values: Float64Array, factor: number): Float64Array {
  if (factor === 1) return values;
  const result = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) result[i] = factor * values[i];
  return result;
}

/** A form in the backend's unit of length. */
export function scaledForm(form: CellForm, { length }: Scaling): CellForm {
  const times = (factor: number, table?: CellTable) =>
    table && { ...table, scale: factor * (table.scale ?? 1) };
  return form.map((part) => ({
    ...part,
    tables: {
      stiffness: times(length, part.tables.stiffness),
      mass: times(1 / length, part.tables.mass),
    },
  }));
}
