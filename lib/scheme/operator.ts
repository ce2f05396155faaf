/** All that the solver asks of a backend, built on the backend's executor. */
import { remembered } from "../base/remembered.ts";
import { forgetInverseMass } from "../fem/blocks.ts";
import type { System } from "../fem/system.ts";
import type { LocalPencil, Operator, Precision } from "./backend.ts";
import { type Equation, equationOf } from "./equation.ts";
import { exactMassStep } from "./exact_mass_step.ts";
import type { Compiled, Executor } from "./executor.ts";
import { type Pencil, startLanczos } from "./lanczos.ts";
import { LocalInverse } from "./local_inverse.ts";
import { lumpedStep } from "./lumped_step.ts";
import { APPLIED, assign, multiply, PRODUCT, type Vector } from "./routine.ts";
import { operatorForm } from "./cell_form.ts";
import { scaled, scaledForm, scalingFor } from "./scaling.ts";
import { Leapfrog } from "./stepper.ts";

/** Elsewhere the inverse is block diagonal, and damping has no bearing on stability. */
const FIRST_LOCAL_DEPTH = 1;
const PLAIN_PENCIL: LocalPencil = { step: 0, substeps: [], fromDepth: 0 };

function pencilOf(equation: Equation, { substeps, fromDepth, withDamping }: LocalPencil): Pencil {
  const { limitingStiffness, damping, step, scaling } = equation;
  const inverse = new LocalInverse(equation, substeps, 1);
  const pencil = { form: limitingStiffness, inverse, fromDepth, unit: scaling.length ** -2 };
  if (!withDamping || !damping) return pencil;
  const added = (x: Vector) => [
    multiply(damping, [[1, x]], [APPLIED, [[1, APPLIED], [2 / step, PRODUCT]]]),
  ];
  return { ...pencil, added };
}

/** Its inverse blocks are built once, however often they are loaded. */
function withKeptInverse(equation: Equation): Equation {
  let kept: Float64Array | undefined;
  const values = () => {
    kept ??= equation.inverse(1).values();
    return kept;
  };
  return { ...equation, inverse: (scale) => ({ ...equation.inverse(scale), values }) };
}

/** Takes the executor over: disposing of the operator disposes of it. */
export function operatorOn(executor: Executor, system: System, precision: Precision): Operator {
  const scaling = scalingFor(system, precision);
  const x: Vector = { name: "x" };
  const y: Vector = { name: "y" };
  // The search for weights takes a pencil for each depth, all at one step.
  const pencilEquations = new Map<number, Equation>();
  let product: Compiled | undefined;
  const compiledProduct = async () => {
    const operator = scaledForm(operatorForm(system, ["stiffness"]), scaling);
    product ??= await executor.compile({
      columns: 0,
      passes: [{ kind: "sweep", input: x, operator, updates: [assign([y, [[1, APPLIED]]])] }],
    });
    return product;
  };
  return {
    async applyStiffness(values, repeats = 1) {
      const routines: Compiled[] = Array(repeats).fill(await compiledProduct());
      await executor.write([[x, values]]);
      await executor.run(routines, new Float64Array(0));
      const [image] = await executor.read([y]);
      return scaled(image, 1 / scaling.length);
    },
    bytesPerProduct: async () => (await compiledProduct()).bytes,
    async lanczos(start, pencil = PLAIN_PENCIL) {
      const equation = remembered(
        pencilEquations,
        pencil.step,
        () => withKeptInverse(equationOf(system, scaling, pencil.step, FIRST_LOCAL_DEPTH)),
      );
      return await startLanczos(executor, pencilOf(equation, pencil), start);
    },
    async stepper(step, substeps = []) {
      const equation = equationOf(system, scaling, step);
      const described = system.element.lumped
        ? lumpedStep(equation, substeps)
        : await exactMassStep(executor, equation, precision);
      const stepper = await Leapfrog.open(executor, equation, described);
      // The backend has its own copy now.
      forgetInverseMass(system);
      return stepper;
    },
    [Symbol.dispose]() {
      product?.[Symbol.dispose]();
      executor[Symbol.dispose]();
    },
  };
}
