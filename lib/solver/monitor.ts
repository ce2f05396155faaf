/** What watches a run of the time loop. Step n leads from the time n τ to (n + 1) τ. */
import type { SparseVector } from "../linalg/sparse.ts";
import type { Observations, State } from "../scheme/backend.ts";
import type { Series } from "./series.ts";

/** The run as it stands before a step. */
export interface Moment {
  n: number;
  /** Fetches the state from the backend, once for all monitors. They must not change it. */
  state(): Promise<State>;
  /** Its u alone. */
  field(): Promise<Float64Array>;
}

/** What a batch of steps shows to one monitor. */
export interface Samples {
  first: number;
  steps: number;
  /** The values of its own probes before each step, [steps × probes]. */
  probes: Float64Array;
  /** The steps whose energy it wanted, and the energy after each. */
  energySteps: number[];
  energies: number[];
  /** All that the batch observed, for every monitor. */
  all: Observations;
}

/**
 * Every member is optional. Where batches end depends on the clock, so a monitor's results must
 * not: what has to happen at a certain step belongs in `visit`.
 */
export interface Monitor {
  /** Linear functionals of the field, to be sampled before every step. */
  probes?: readonly SparseVector[];
  /** What the field's error is measured against. One monitor of a run may have it. */
  references?: Series<Float64Array>;
  /** Whether that monitor can do without the error before a step. */
  skipsError?(n: number): boolean;
  wantsEnergy?(n: number): boolean;
  /** Called after each batch. */
  observe?(samples: Samples): void;

  /** The first step from n on before which it wants a visit, or Infinity. */
  nextVisit?(n: number): number;
  /** It may answer "stop", which ends the run before this step. */
  visit?(moment: Moment): void | "stop" | Promise<void | "stop">;

  /** Called before each batch and that step's visits, and a last time if the run is aborted. */
  pause?(moment: Moment, isAborted: boolean): void | Promise<void>;
  /** Sees each state that is fetched, before the monitor that asked for it does. */
  inspect?(state: State, n: number): void;
}
