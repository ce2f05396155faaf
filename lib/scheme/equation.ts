/** The matrices and filters of M ü + S u̇ + K u + (the filters' force) = f, for one time step. */
import { inverseMass, invertBlocks, massBlocks } from "../fem/blocks.ts";
import { segmentDepth } from "../fem/space.ts";
import type { System } from "../fem/system.ts";
import { type CellForm, operatorForm } from "./cell_form.ts";
import { CELL_MEMORY_WIDTH } from "./cell_memory.ts";
import type { BlockMatrix, CellFilter } from "./routine.ts";
import { scaledForm, type Scaling } from "./scaling.ts";
import { absorptionTerms } from "./terms/absorption.ts";
import { conductionTerms } from "./terms/conduction.ts";
import { conductivityTerms } from "./terms/conductivity.ts";
import { layerTerms, withViscousStiffness } from "./terms/layer.ts";
import { type Filter, rebuiltPart, type Term } from "./terms/term.ts";

/** Every kind of term. A new one needs a file in terms/ and a line here. */
const TERMS: readonly ((system: System, step: number, length: number) => Term[])[] = [
  conductivityTerms,
  absorptionTerms,
  conductionTerms,
  layerTerms,
];

/** `length` is the backend's unit. */
function termsOf(system: System, step: number, length = 1): Term[] {
  return TERMS.flatMap((terms) => terms(system, step, length));
}

/** matrix += massScale · (the terms' parts of M) + dampingScale · S */
function addTerms(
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

function zeroBlocks({ space: { entryStart } }: System): Float64Array {
  return new Float64Array(entryStart[entryStart.length - 1]);
}

/** S in the system's own units, if there is any. */
export function dampingBlocks(system: System, step: number): Float64Array | undefined {
  const terms = termsOf(system, step);
  return terms.some((term) => term.damping) ? addTerms(zeroBlocks(system), terms, 0, 1) : undefined;
}

/** The number of entries in each vector that the filters of a system keep. */
export function filterSizes(system: System, step: number): number[] {
  const terms = termsOf(system, step);
  const states = terms.flatMap(({ filter }) => filter?.states ?? []);
  const cells = terms.flatMap(({ cellFilter }) => cellFilter?.state.cells.length ?? []);
  return [
    ...states.map(({ support = system.space }) => support.size),
    ...cells.length > 0 ? [CELL_MEMORY_WIDTH * cells.reduce((sum, count) => sum + count)] : [],
  ];
}

/** All in the backend's units. The matrices are built when a backend loads them, and not kept. */
export interface Equation {
  system: System;
  scaling: Scaling;
  /** τ */
  step: number;
  stiffness: CellForm;
  /** What a field feels that flips its sign in every step. It is K, unless a term lags. */
  limitingStiffness: CellForm;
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
  cellFilters: CellFilter[];
}

/** Sets a matrix to zero on the blocks above a depth. */
function keepFromDepth({ space }: System, depth: number, matrix: Float64Array): Float64Array {
  const { patches, segmentStart, entryStart } = space;
  for (let segment = 0; segment + 1 < segmentStart.length; segment++) {
    if (segmentDepth(patches, segment) >= depth) continue;
    matrix.fill(0, entryStart[segmentStart[segment]], entryStart[segmentStart[segment + 1]]);
  }
  return matrix;
}

/**
 * `step` is in the system's own units, and zero leaves out all that depends on it. S is left out on
 * the blocks that are less deep than `dampedFrom`.
 */
export function equationOf(
  system: System,
  scaling: Scaling,
  step: number,
  dampedFrom = 0,
): Equation {
  const { length } = scaling;
  // At a step of zero no branch conducts, but its impedance would not be finite.
  const terms = termsOf(system, step || Number.EPSILON, length);
  const blockLosses = terms.filter((term) => system.element.lumped || !term.isVolumeLoss);
  const stiffnessOf = (own: System) => scaledForm(operatorForm(own, ["stiffness"]), scaling);
  const dampingOf = (some: Term[]) =>
    keepFromDepth(system, dampedFrom, addTerms(zeroBlocks(system), some, 0, 1));
  const massWith = (dampingScale: number) => {
    const matrix = addTerms(massBlocks(system), terms, 1, 0);
    if (dampingScale === 0 || !terms.some((term) => term.damping)) return matrix;
    rebuiltPart(() => dampingOf(terms))(matrix, dampingScale);
    return matrix;
  };
  const isMassPlain = !terms.some((term) => term.mass || (step > 0 && term.damping));
  const damping: BlockMatrix = { name: "damping", values: () => dampingOf(blockLosses) };
  const addedMass: BlockMatrix = {
    name: "added_mass",
    values: () => addTerms(zeroBlocks(system), terms, 1, 0),
    scale: 1 / length,
  };
  return {
    system,
    scaling,
    step: step / length,
    stiffness: stiffnessOf(system),
    limitingStiffness: stiffnessOf(withViscousStiffness(system, step)),
    mass: { name: "mass", values: () => massWith(0), scale: 1 / length },
    stepMass: { name: "step_mass", values: () => massWith(step / 2), scale: 1 / length },
    inverse: (scale) => ({
      name: "inverse",
      values: () => isMassPlain ? inverseMass(system) : invertBlocks(system, massWith(step / 2)),
      scale: scale * length,
    }),
    damping: step > 0 && blockLosses.some((term) => term.damping) ? damping : undefined,
    addedMass: terms.some((term) => term.mass) ? addedMass : undefined,
    filters: terms.flatMap(({ filter }) => filter ?? []),
    cellFilters: terms.flatMap(({ cellFilter }) => cellFilter ?? []),
  };
}
