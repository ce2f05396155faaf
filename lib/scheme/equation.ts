/** The matrices and filters of M ü + S u̇ + K u + (the filters' force) = f, for one time step. */
import { invertBlocks, massBlocks } from "../fem/blocks.ts";
import type { System } from "../fem/system.ts";
import { type CellForm, operatorForm } from "./cell_form.ts";
import type { BlockMatrix } from "./routine.ts";
import { scaledForm, type Scaling } from "./scaling.ts";
import { absorptionTerms } from "./terms/absorption.ts";
import { conductionTerms } from "./terms/conduction.ts";
import { conductivityTerms } from "./terms/conductivity.ts";
import type { Filter, Term } from "./terms/term.ts";

/** Every kind of term. A new one needs a file in terms/ and a line here. */
const TERMS: readonly ((system: System, step: number) => Term[])[] = [
  conductivityTerms,
  absorptionTerms,
  conductionTerms,
];

export function termsOf(system: System, step: number): Term[] {
  return TERMS.flatMap((terms) => terms(system, step));
}

/** matrix += massScale · (the terms' parts of M) + dampingScale · S */
export function addTerms(
  matrix: Float64Array,
  terms: readonly Term[],
  massScale: number,
  dampingScale: number,
): Float64Array {
  for (const { mass, damping } of terms) {
    if (massScale !== 0) mass?.(matrix, massScale);
    if (dampingScale !== 0) damping?.(matrix, dampingScale);
  }
  return matrix;
}

export function zeroBlocks({ space: { entryStart } }: System): Float64Array {
  return new Float64Array(entryStart[entryStart.length - 1]);
}

/** All in the backend's units. The matrices are built when a backend loads them, and not kept. */
export interface Equation {
  system: System;
  scaling: Scaling;
  /** τ */
  step: number;
  stiffness: CellForm;
  /** M. For N1 these are only the blocks of the exact mass. */
  mass: BlockMatrix;
  /** M + τS/2, which a centred step has to invert. */
  stepMass: BlockMatrix;
  /** `scale` · (M + τS/2)⁻¹ */
  inverse(scale: number): BlockMatrix;
  /** S, if there is any. For N1 it is the part that is not a volume's loss. */
  damping?: BlockMatrix;
  /** The terms' part of M, if there is any. */
  addedMass?: BlockMatrix;
  filters: Filter[];
}

/** `step` is in the system's own units. Zero leaves out all that depends on it. */
export function equationOf(system: System, scaling: Scaling, step: number): Equation {
  const { length } = scaling;
  // At a step of zero no branch conducts, but its impedance would not be finite.
  const terms = termsOf(system, step || Number.EPSILON);
  const blockLosses = terms.filter((term) => system.element.lumped || !term.isVolumeLoss);
  const massWith = (dampingScale: number) => addTerms(massBlocks(system), terms, 1, dampingScale);
  const damping: BlockMatrix = {
    name: "damping",
    values: () => addTerms(zeroBlocks(system), blockLosses, 0, 1),
  };
  const addedMass: BlockMatrix = {
    name: "added_mass",
    values: () => addTerms(zeroBlocks(system), terms, 1, 0),
    scale: 1 / length,
  };
  return {
    system,
    scaling,
    step: step / length,
    stiffness: scaledForm(operatorForm(system, ["stiffness"]), scaling),
    mass: { name: "mass", values: () => massWith(0), scale: 1 / length },
    stepMass: { name: "step_mass", values: () => massWith(step / 2), scale: 1 / length },
    inverse: (scale) => ({
      name: "inverse",
      values: () => invertBlocks(system, massWith(step / 2)),
      scale: scale * length,
    }),
    damping: step > 0 && blockLosses.some((term) => term.damping) ? damping : undefined,
    addedMass: terms.some((term) => term.mass) ? addedMass : undefined,
    filters: terms.flatMap(({ filter }) => filter ?? []),
  };
}
