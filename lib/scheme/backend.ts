/**
 * A backend as the solver sees it. `operator.ts` builds all of this on an `Executor`. Vectors cross this interface as f64 in the numbering of `Space`, with
 * zeros in the fixed slots. Whatever a backend creates is disposed of last in, first out.
 */
import type { Recurrence } from "../linalg/lanczos.ts";
import type { SparseVector } from "../linalg/sparse.ts";
import type { System } from "../fem/system.ts";

export type Precision = "f64" | "f32";

export interface BackendDescription {
  name: "cpu" | "gpu";
  precision: Precision;
  /** The processor or the adapter. */
  device: string;
  /** Whether the adapter is a GPU emulated in software. */
  software: boolean;
  threads: number;
}

export interface Backend extends Disposable {
  readonly description: BackendDescription;
  /** Moves a system's stiffness operator to where the backend computes. */
  load(system: System): Promise<Operator>;
}

export interface Operator extends Disposable {
  /** K x. A benchmark asks for `repeats` of the same product and a single transfer each way. */
  applyStiffness(x: Float64Array, repeats?: number): Promise<Float64Array>;
  /** What the kernels of K x read and write; 0 where the backend does not count that. */
  bytesPerProduct(): Promise<number>;
  /**
   * Starts Lanczos' recurrence from the vector M⁻¹ `start`, for M⁻¹K unless `pencil` says otherwise.
   * Lumped elements only.
   */
  lanczos(start: Float64Array, pencil?: LocalPencil): Promise<Lanczos>;
  /** Prepares leapfrog, at rest and without loads. Substeps need a lumped element. */
  stepper(step: number, substeps?: readonly Substep[]): Promise<SamplingStepper>;
}

/** One halving of the step on the tetrahedra of `depth` or more: see `local_inverse.ts`. */
export interface Substep {
  depth: number;
  /** A time squared. */
  weight: number;
}

/**
 * The matrix W A, where W is the inverse mass of a step with these substeps. S counts as zero on the
 * blocks of depth 0.
 */
export interface LocalPencil {
  step: number;
  substeps: readonly Substep[];
  /** A is the stiffness of the tetrahedra of this depth or more, */
  fromDepth: number;
  /** and, if this is set, 2S/τ. */
  withDamping?: boolean;
}

/**
 * With p = M q, each iteration is w = K q − α p − β p_old, α = q·Kq, β_new = √(w·M⁻¹w),
 * p_new = w / β_new.
 */
export interface Lanczos extends Recurrence, Disposable {}

/** The field u at t^n and the rate v = (u^n − u^(n−1)) / τ. */
export interface State {
  u: Float64Array;
  v: Float64Array;
  /**
   * All else that the steps remember, in the space's numbering and in an order that the case decides:
   * the states of filters, and the momentum of local steps. Left out, it follows from u and v.
   */
  memory?: Float64Array[];
  /** What tetrahedra remember, as in a matched layer: a row for each, in the mesh's order. */
  cellMemory?: Float64Array;
  /** The size of field that a backend in f32 computes in units of. Left out, it is chosen anew. */
  unit?: number;
}

/** The vectors that drive and observe a run. A batch gives their amplitudes in time. */
export interface Drive {
  loads: (Float64Array | SparseVector)[];
  /** For each load, the largest magnitude that its amplitude reaches; 1 unless given. */
  peaks?: number[];
  /** The error is measured against a combination of these. With none, no norm is computed. */
  references: Float64Array[];
  /** Linear functionals of u. */
  probes: SparseVector[];
}

export interface Batch {
  steps: number;
  /** For each step, the amplitude of each load at the time that the step starts from. */
  loadAmplitudes: Float64Array;
  /** The same for the references. */
  referenceAmplitudes: Float64Array;
  /** The steps of this batch, ascending, after which the energy is wanted. */
  energySteps: readonly number[];
  /** The steps of this batch whose error need not be measured. It then reads as zero. */
  unmeasuredSteps?: readonly number[];
}

/** Steps that observe nothing, with one load if its amplitudes are given. */
export function plainSteps(steps: number, loadAmplitudes = new Float64Array(0)): Batch {
  return { steps, loadAmplitudes, referenceAmplitudes: new Float64Array(0), energySteps: [] };
}

export interface Observations {
  /** For each step, the squared exact norms of the error and of its curl before the step. */
  squaredErrors: Float64Array;
  /** For each step, the value of each probe before the step. */
  probes: Float64Array;
  /** ½ v·Mv + ½ u_new·K u_old, and what the filters hold, after each of `energySteps`. */
  energies: Float64Array;
}

/** The digits of a run depend neither on how it is cut into batches nor on a write of its state. */
export interface Stepper extends Disposable {
  writeState(state: State): Promise<void>;
  readState(): Promise<State>;
  /** The state's u alone, which is far less to fetch. */
  readField(): Promise<Float64Array>;
  /** Replaces the drive and keeps the state. */
  setDrive(drive: Drive): Promise<void>;
  /** Resolves when the steps are done, wherever they ran. */
  advance(batch: Batch): Promise<Observations>;
  /** What the kernels of a step without a drive read and write; 0 where that is not counted. */
  bytesPerStep(): Promise<number>;
}

/** Reads many functionals of u now and then, where reading them at every step would cost too much. */
export interface Sampler extends Disposable {
  read(): Promise<Float64Array>;
}

export interface SamplingStepper extends Stepper {
  sampler(functionals: readonly SparseVector[]): Promise<Sampler>;
}
