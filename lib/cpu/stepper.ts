/** What the two ways of stepping on the CPU have in common. */
import type { SparseVector } from "../linalg/sparse.ts";
import type { Batch, Drive, Observations, State, Stepper } from "../scheme/backend.ts";
import type { Vectors } from "../linalg/vectors.ts";
import type { Scope } from "./threads/arena.ts";
import type { Workspace } from "./workspace.ts";

/** The shared state of a run, which a scheme changes in place. */
export interface Run extends State {
  workspace: Workspace;
  scope: Scope;
  vectors: Vectors;
  step: number;
}

/**
 * Makes one step. It returns the squared errors from before it if the drive has references, and the
 * energy after it if that is wanted.
 */
export type Leap = (
  loadAmplitudes: Float64Array,
  referenceAmplitudes: Float64Array,
  wantsEnergy: boolean,
) => { errors?: [number, number]; energy?: number };

export interface Scheme {
  /** What it allocates for the drive goes in `scope`. */
  bind(drive: Drive, scope: Scope): Leap;
}

function evaluate({ slots, values }: SparseVector, u: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < slots.length; i++) sum += values[i] * u[slots[i]];
  return sum;
}

export function createStepper(
  workspace: Workspace,
  step: number,
  createScheme: (run: Run) => Scheme,
): Stepper {
  const scope = workspace.pool.scope();
  const driveScope = workspace.pool.scope();
  const vectors = workspace.vectors(scope);
  const u = vectors.create();
  const v = vectors.create();
  const scheme = createScheme({ workspace, scope, vectors, u, v, step });
  let loads = 0;
  let references = 0;
  let probes: SparseVector[] = [];
  let leap = scheme.bind({ loads: [], references: [], probes }, driveScope);

  const advance = ({ steps, loadAmplitudes, referenceAmplitudes, energySteps }: Batch) => {
    const seen: Observations = {
      squaredErrors: new Float64Array(references > 0 ? 2 * steps : 0),
      probes: new Float64Array(probes.length * steps),
      energies: new Float64Array(energySteps.length),
    };
    for (let n = 0, measured = 0; n < steps; n++) {
      probes.forEach((probe, k) => seen.probes[n * probes.length + k] = evaluate(probe, u));
      const { errors, energy } = leap(
        loadAmplitudes.subarray(n * loads, (n + 1) * loads),
        referenceAmplitudes.subarray(n * references, (n + 1) * references),
        energySteps[measured] === n,
      );
      if (errors) seen.squaredErrors.set(errors, 2 * n);
      if (energy !== undefined) seen.energies[measured++] = energy;
    }
    return seen;
  };

  return {
    writeState: (state) =>
      Promise.try(() => {
        u.set(state.u);
        v.set(state.v);
      }),
    readState: () => Promise.resolve({ u: new Float64Array(u), v: new Float64Array(v) }),
    setDrive: (drive) =>
      Promise.try(() => {
        driveScope[Symbol.dispose]();
        leap = scheme.bind(drive, driveScope);
        [loads, references, probes] = [drive.loads.length, drive.references.length, drive.probes];
      }),
    advance: (batch) => Promise.try(advance, batch),
    [Symbol.dispose]() {
      driveScope[Symbol.dispose]();
      scope[Symbol.dispose]();
    },
  };
}
