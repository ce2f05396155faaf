/**
 * A computation on a space, as data. The step, the energy and Lanczos' recurrence are written once
 * as routines, and each backend translates them. Everything in a routine is linear algebra that
 * stays within a mass block, apart from the forms that a sweep applies.
 */
import type { SparseVector } from "../linalg/sparse.ts";
import type { CellForm, CellPart } from "./cell_form.ts";
import type { Support } from "./support.ts";

/** A vector in a backend's memory. It is known by its identity; the name only helps a reader. */
export interface Vector {
  name: string;
  /** The blocks that it lives on; all of the space's if left out. */
  support?: Support;
  /** Whether it lasts only for a sweep, so that a backend may keep it in registers or in cache. */
  temporary?: boolean;
  /** Makes it a constant. Any other vector starts as zeros. */
  values?(): Float64Array;
}

/** A constant symmetric matrix with the mass's blocks. */
export interface BlockMatrix {
  name: string;
  /** Packed triangles, placed by the `entryStart` of the space or of the support that it is on. */
  values(): Float64Array;
  /** Multiplies the values as they are loaded; 1 unless given. */
  scale?: number;
}

/** A routine runs once for each row of a table, and reads and writes numbers in its columns. */
export type Column = number;

/** factor · (the number in the column)^power. A root of what is not positive counts as zero. */
export interface TableCoefficient {
  factor: number;
  column: Column;
  power?: 0.5 | -0.5;
}

export type Coefficient = number | TableCoefficient;

/** Σ coefficient · vector */
export type Combination = readonly (readonly [Coefficient, Vector])[];

/** What a sweep's operator gives: zero in the fixed slots. The updates may change it. */
export const APPLIED: Vector = { name: "applied", temporary: true };
/** Within an `Assign`, the value of its product. */
export const PRODUCT: Vector = { name: "product", temporary: true };

/** Gives vectors new values, one after the other. It names `MOST_VECTORS` at most. */
export interface Assign {
  kind: "assign";
  product?: { matrix: BlockMatrix; of: Combination };
  values: readonly (readonly [target: Vector, value: Combination])[];
}

/** With a matrix and the tables of a kernel, this many fit the eight buffers that WebGPU promises. */
export const MOST_VECTORS = 5;

/** target += factor · Σ (the number in the column) · vector */
export interface AddSparse {
  kind: "add sparse";
  target: Vector;
  factor: number;
  loads: readonly { vector: SparseVector; column: Column }[];
}

/** column += factor · (left · right) */
export interface Sum {
  kind: "sum";
  column: Column;
  factor: number;
  left: Vector;
  right: Vector;
}

/** Updates on a few blocks, of vectors that live on those alone. */
export interface Within {
  kind: "within";
  support: Support;
  /** Before the updates, `to` takes the values that a vector of the space has on the support. */
  gather: { from: Vector; to: Vector };
  updates: readonly (Assign | Sum)[];
  /** After them, `from` is added to a vector of the space. */
  scatter?: { from: Vector; to: Vector };
}

/** The depths of local steps from `from` up to, and without, `below`. */
export interface Depths {
  from: number;
  below: number;
}

/** `depths` limits an update to the blocks of those depths. */
export type Update = ((Assign | AddSparse | Sum) & { depths?: Depths }) | Within;

/** Numbers that some tetrahedra keep from step to step, [cells × width]. They start as zeros. */
export interface CellState {
  name: string;
  cells: Uint32Array;
  width: number;
}

/**
 * A program on the state's tetrahedra. Its inputs are their 24 coefficients of the sweep's input and
 * then of a second vector. Its first 24 outputs are added to `APPLIED`, and the rest are the new state.
 */
export interface CellFilter {
  part: CellPart;
  state: CellState;
}

/** One pass over the mesh. All reads of `input` by the forms come before any update's write to it. */
export interface Sweep {
  kind: "sweep";
  /** Only tetrahedra and blocks of this depth or more take part; 0 unless given. */
  fromDepth?: number;
  input?: Vector;
  /** Applied to the input, it gives `APPLIED`. */
  operator?: CellForm;
  /** They go with an operator on all depths. */
  cellFilters?: readonly (CellFilter & { second: Vector })[];
  /** The form's two outputs on input + `plus`, summed over the mesh, are added to the columns. */
  measure?: { form: CellForm; plus: Combination; columns: readonly [Column, Column] };
  updates: readonly Update[];
}

/** Writes the values of linear functionals to the columns from `first` on. */
export interface Sample {
  kind: "sample";
  of: Vector;
  functionals: readonly SparseVector[];
  first: Column;
}

export interface Routine {
  /** The width of its table. */
  columns: number;
  passes: readonly (Sweep | Sample)[];
}

export function assign(...values: Assign["values"]): Assign {
  return { kind: "assign", values };
}

/** An assignment whose values may name `PRODUCT`, which is the matrix times `of`. */
export function multiply(
  matrix: BlockMatrix,
  of: Combination,
  ...values: Assign["values"]
): Assign {
  return { kind: "assign", product: { matrix, of }, values };
}

export function sum(column: Column, factor: number, left: Vector, right: Vector): Sum {
  return { kind: "sum", column, factor, left, right };
}

/** target += a combination of any length. */
export function addAll(target: Vector, terms: Combination): Assign[] {
  const perUpdate = MOST_VECTORS - 1;
  return Array.from({ length: Math.ceil(terms.length / perUpdate) }, (_, k) => {
    const some = terms.slice(k * perUpdate, (k + 1) * perUpdate);
    return assign([target, [[1, target], ...some]]);
  });
}

export function atDepths(depths: Depths, updates: readonly Exclude<Update, Within>[]): Update[] {
  return updates.map((update) => ({ ...update, depths }));
}

export function appliesAt(update: Update, depth: number): boolean {
  if (update.kind === "within" || !update.depths) return true;
  return update.depths.from <= depth && depth < update.depths.below;
}
