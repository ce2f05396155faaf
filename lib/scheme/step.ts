/** What the two ways of taking a step, with a lumped and with an exact mass, have in common. */
import type { Equation } from "./equation.ts";
import {
  addAll,
  type AddSparse,
  APPLIED,
  type Column,
  type Combination,
  multiply,
  PRODUCT,
  type Sweep,
  type Update,
  type Vector,
} from "./routine.ts";

/** What a step takes from outside, and gives back, through the columns of its row. */
export interface StepInputs {
  /** Minus the dense loads. */
  denseLoads: Combination;
  sparseLoads: AddSparse["loads"];
  measure?: Sweep["measure"];
  /** Where the energy after the step goes, if it is wanted. */
  energy?: Column;
}

/** The step v += τ (M + τS/2)⁻¹ (f − K u − S v), u += τ v. */
export interface Step {
  u: Vector;
  v: Vector;
  /** With local steps, the sum of the residuals of all steps, from which v follows. */
  impulse?: { vector: Vector; fromRate: Sweep[] };
  sweeps(inputs: StepInputs): Sweep[];
}

/** Turns `APPLIED` from K u into the residual K u + S v + (the filters' force) − f. */
export function residualUpdates(
  { damping, filters }: Equation,
  v: Vector,
  { denseLoads, sparseLoads }: Pick<StepInputs, "denseLoads" | "sparseLoads">,
): Update[] {
  const updates: Update[] = addAll(APPLIED, denseLoads);
  if (sparseLoads.length > 0) {
    updates.push({ kind: "add sparse", target: APPLIED, factor: -1, loads: sparseLoads });
  }
  updates.push(...filters.map((filter) => filter.advance(v, APPLIED)));
  if (damping) updates.push(multiply(damping, [[1, v]], [APPLIED, [[1, APPLIED], [1, PRODUCT]]]));
  return updates;
}

/** Adds the energy that the filters hold after a step. */
export function filterEnergy({ filters, scaling }: Equation, v: Vector, column?: Column): Sweep[] {
  if (column === undefined || filters.length === 0) return [];
  const updates = filters.map((filter) => filter.energy(v, column, scaling.length));
  return [{ kind: "sweep", updates }];
}
