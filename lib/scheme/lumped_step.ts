/** The explicit step: one sweep, and one more for each local substep. */
import type { Substep } from "./backend.ts";
import type { Equation } from "./equation.ts";
import { LocalInverse, type PlainUpdate } from "./local_inverse.ts";
import {
  APPLIED,
  assign,
  atDepths,
  type BlockMatrix,
  type Column,
  multiply,
  PRODUCT,
  sum,
  type Sweep,
  type Vector,
} from "./routine.ts";
import { filterEnergy, residualUpdates, type Step, type StepInputs } from "./step.ts";

export function lumpedStep(equation: Equation, substeps: readonly Substep[]): Step {
  const { step, stiffness, mass, stepMass, damping } = equation;
  const u: Vector = { name: "u" };
  const v: Vector = { name: "v" };
  const impulse: Vector = { name: "impulse" };
  const weighted: Vector = { name: "weighted", temporary: true };
  const inverse = new LocalInverse(equation, substeps, -step);
  const isLocal = substeps.length > 0;
  const cellFilters = equation.cellFilters.map((filter) => ({ ...filter, second: v }));
  // K u before the step. With cell filters it is not all of APPLIED, and takes a sweep of its own.
  const isElasticApart = cellFilters.length > 0;
  const elastic: Vector = { name: "elastic", temporary: !isLocal && !isElasticApart };
  const keepElastic = assign([elastic, [[1, APPLIED]]]);
  const coarse = { from: 0, below: inverse.fromDepth };
  const fine = { from: inverse.fromDepth, below: Infinity };

  const quadraticForm = (column: Column, factor: number, matrix: BlockMatrix) => [
    multiply(matrix, [[1, v]], [weighted, [[1, PRODUCT]]]),
    sum(column, factor, v, weighted),
  ];
  /** ½ v·Mv + ½ u_new·K u_old */
  const coarseEnergy = (column: Column): PlainUpdate[] => [
    ...quadraticForm(column, 1 / 2, mass),
    sum(column, 1 / 2, u, elastic),
  ];
  /** The same with W⁻¹ − τS/2 for M, where W⁻¹ v = −τ · impulse. */
  const fineEnergy = (column: Column): PlainUpdate[] => [
    ...damping ? quadraticForm(column, -step / 4, damping) : [],
    sum(column, -step / 2, v, impulse),
    sum(column, 1 / 2, u, elastic),
  ];

  const sweeps = ({ denseLoads, sparseLoads, measure, energy }: StepInputs): Sweep[] => {
    const wantsEnergy = energy !== undefined;
    // One dense load, which is all that most runs have, is read by the update itself.
    const residual = [[1, APPLIED] as const, ...denseLoads.slice(0, 1)];
    const newImpulse = [[1, impulse] as const, ...residual];
    const first: Sweep = {
      kind: "sweep",
      input: u,
      operator: stiffness,
      cellFilters,
      measure,
      updates: [
        ...wantsEnergy && !isElasticApart ? [keepElastic] : [],
        ...residualUpdates(equation, v, { denseLoads: denseLoads.slice(1), sparseLoads }),
        // The increment form: 2u − u_old would lose a small update to rounding in f32.
        ...atDepths(coarse, [
          multiply(inverse.blocks, residual, [v, [[1, v], [1, PRODUCT]]], [u, [[1, u], [step, v]]]),
          ...wantsEnergy ? coarseEnergy(energy) : [],
        ]),
        ...atDepths(fine, [
          multiply(inverse.blocks, newImpulse, [impulse, newImpulse], [v, [[1, PRODUCT]]]),
        ]),
      ],
    };
    const finish = [assign([u, [[1, u], [step, v]]]), ...wantsEnergy ? fineEnergy(energy) : []];
    const apart: Sweep = { kind: "sweep", input: u, operator: stiffness, updates: [keepElastic] };
    return [
      ...wantsEnergy && isElasticApart ? [apart] : [],
      first,
      ...inverse.sweeps(impulse, v, finish),
      ...filterEnergy(equation, v, energy),
    ];
  };

  if (!isLocal) return { u, v, sweeps };
  // The momentum (M + τS/2) v is what a rate stands for. W then smooths v by O(τ²).
  const momentum = multiply(stepMass, [[1, v]], [impulse, [[-1 / step, PRODUCT]]]);
  const fromRate: Sweep[] = [
    { kind: "sweep", fromDepth: inverse.fromDepth, updates: [momentum] },
    ...inverse.sweeps(impulse, v),
  ];
  return { u, v, sweeps, impulse: { vector: impulse, fromRate } };
}
