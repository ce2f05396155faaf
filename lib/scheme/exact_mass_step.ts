/** N1's step: a solve with M + τS/2, which is what the paper's method avoids. */
import { seededNoise } from "../fem/space.ts";
import type { Precision } from "./backend.ts";
import { type CellForm, lossyMassForm, operatorForm } from "./cell_form.ts";
import { chebyshevIterations, encloseSpectrum } from "./chebyshev.ts";
import type { Equation } from "./equation.ts";
import type { Executor } from "./executor.ts";
import { startLanczos } from "./lanczos.ts";
import { LocalInverse } from "./local_inverse.ts";
import {
  APPLIED,
  assign,
  type BlockMatrix,
  type Column,
  multiply,
  PRODUCT,
  sum,
  type Sweep,
  type Update,
  type Vector,
} from "./routine.ts";
import { scaledForm } from "./scaling.ts";
import { filterEnergy, residualUpdates, type Step, type StepInputs } from "./step.ts";

/** The relative error of the acceleration. It does not add up in time. */
const TOLERANCE = { f64: 1e-11, f32: 1e-6 };

/** APPLIED += factor · matrix · x, if there is such a matrix. */
function addProduct(factor: number, matrix: BlockMatrix | undefined, x: Vector): Update[] {
  return matrix ? [multiply(matrix, [[1, x]], [APPLIED, [[1, APPLIED], [factor, PRODUCT]]])] : [];
}

function apply(operator: CellForm, input: Vector, updates: Update[]): Sweep {
  return { kind: "sweep", input, operator, updates };
}

/** The exact M, the volumes' part of S if there is one, and M + τ/2 times that part. */
function exactForms({ system, scaling, step }: Equation) {
  const mass = scaledForm(operatorForm(system, ["mass"]), scaling);
  if (!system.domain.materials.some(({ sigma }) => sigma > 0)) return { mass, stepMass: mass };
  // S has no unit of length, so this undoes the one that a mass gets.
  const { length } = scaling;
  return {
    mass,
    loss: scaledForm(lossyMassForm(system, 0, length), scaling),
    stepMass: scaledForm(lossyMassForm(system, 1, length * step / 2), scaling),
  };
}

export async function exactMassStep(
  executor: Executor,
  equation: Equation,
  precision: Precision,
): Promise<Step> {
  const { system, step, stiffness, damping, addedMass } = equation;
  const forms = exactForms(equation);
  const preconditioner = new LocalInverse(equation, [], 1);
  const added = (
    x: Vector,
  ) => [...addProduct(1, addedMass, x), ...addProduct(step / 2, damping, x)];
  const pencil = { form: forms.stepMass, added, inverse: preconditioner, fromDepth: 0, unit: 1 };
  using lanczos = await startLanczos(executor, pencil, seededNoise(system.space));
  const iterations = chebyshevIterations(await encloseSpectrum(lanczos), TOLERANCE[precision]);

  const u: Vector = { name: "u" };
  const v: Vector = { name: "v" };
  const elastic: Vector = { name: "elastic" };
  const residual: Vector = { name: "residual" };
  // x solves (M + τS/2) x = residual, and d is its last change.
  const x: Vector = { name: "x" };
  const d: Vector = { name: "d" };

  const { blocks } = preconditioner;
  const [first, ...later] = iterations;
  const solve: Sweep[] = [
    {
      kind: "sweep",
      updates: [multiply(blocks, [[1, residual]], [d, [[first.gain, PRODUCT]]], [x, [[1, d]]])],
    },
    ...later.map(({ kept, gain }) =>
      apply(forms.stepMass, x, [
        ...added(x),
        multiply(
          blocks,
          [[1, residual], [-1, APPLIED]],
          [d, [[kept, d], [gain, PRODUCT]]],
          [x, [[1, x], [1, d]]],
        ),
      ])
    ),
  ];
  const energyOf = (column: Column) =>
    apply(forms.mass, v, [
      ...addProduct(1, addedMass, v),
      sum(column, 1 / 2, v, APPLIED),
      sum(column, 1 / 2, u, elastic),
    ]);

  const sweeps = ({ measure, energy, ...loads }: StepInputs): Sweep[] => {
    const force = apply(stiffness, u, [
      assign([elastic, [[1, APPLIED]]]),
      ...residualUpdates(equation, v, loads),
      assign([residual, [[1, APPLIED]]]),
    ]);
    const addLoss = assign([residual, [[1, residual], [1, APPLIED]]]);
    return [
      { ...force, measure },
      ...forms.loss ? [apply(forms.loss, v, [addLoss])] : [],
      ...solve,
      { kind: "sweep", updates: [assign([v, [[1, v], [-step, x]]], [u, [[1, u], [step, v]]])] },
      ...energy === undefined ? [] : [energyOf(energy)],
      ...filterEnergy(equation, v, energy),
    ];
  };
  return { u, v, sweeps };
}
