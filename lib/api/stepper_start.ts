/** Checks how a program wants a stepper to start, and starts it. */
import { InputError } from "../base/errors.ts";
import { caseFromObject } from "../case/source.ts";
import { scalesFor } from "../case/units.ts";
import { freeSlots } from "../fem/free_matrix.ts";
import type { System } from "../fem/system.ts";
import { readerOf } from "../kinds/simulation/core/reader.ts";
import {
  readInitial,
  startFromInitialField,
} from "../kinds/simulation/features/initial_field/start.ts";
import type { SparseVector } from "../linalg/sparse.ts";
import { extend } from "../scheme/support.ts";
import { type EngineOptions, openEngine } from "../solver/engine.ts";
import { SAFETY } from "../solver/stability.ts";
import type { Triple } from "./case_types.ts";
import { checkOptions, FUNCTION, OBJECT, type Rule, type Rules } from "./options.ts";
import {
  type FieldState,
  functionalsAt,
  isTriple,
  OpenStepper,
  type PointLoad,
  type Stepper,
} from "./stepper.ts";

/** How a stepper starts. An unknown option is refused. */
export interface StepperOptions {
  /** The time step: 0.95 of the stability limit unless given. An unstable one is refused. */
  step?: number;
  /** Expressions of x, y, z and t, as in a case. They give the field and its rate at t = 0. */
  initial?: Triple<string | number>;
  /** The coefficients at t = 0, in place of `initial`. With neither, the field starts at zero. */
  state?: FieldState;
  /** What drives the field. */
  loads?: readonly PointLoad[];
}

/** What a stepper needs of its problem. */
interface Stepped {
  system: System;
  physics: { materials: object };
  settings: EngineOptions;
  lambdaMax(): Promise<number>;
}

const TRIPLE: Rule = ["three finite numbers", isTriple];
const LOAD_RULES: Rules<PointLoad> = { at: TRIPLE, direction: TRIPLE, amplitude: FUNCTION };
const RULES: Rules<StepperOptions> = {
  step: ["a positive number", (step) => Number.isFinite(step) && Number(step) > 0],
  initial: ["three expressions", (value) => Array.isArray(value) && value.length === 3],
  state: OBJECT,
  loads: ["a list", Array.isArray],
};

function loadVector(system: System, load: PointLoad, index: number): SparseVector {
  checkOptions(load, LOAD_RULES, "key");
  if (!load.at || !load.direction || !load.amplitude) {
    throw new InputError(`loads[${index}] needs the keys at, direction and amplitude.`);
  }
  const [vector] = functionalsAt(system, load.at, [load.direction]);
  if (vector.values.some((value) => value !== 0)) return vector;
  throw new InputError(`loads[${index}] has no effect: it is zero, or along a conducting wall.`);
}

/** Spreads a program's coefficients over the slots of the space. */
function inSlots({ space, unknowns }: System, values: Float64Array, name: string): Float64Array {
  if (values?.length !== unknowns || !Array.from(values).every(Number.isFinite)) {
    throw new InputError(`state.${name} must be ${unknowns} finite numbers, one for each unknown.`);
  }
  return extend(space, { slots: freeSlots(space) }, values);
}

function chooseStep(lambdaMax: number, given?: number): number {
  const limit = 2 / Math.sqrt(lambdaMax);
  if (given === undefined) return SAFETY * limit;
  if (given < limit) return given;
  const finding = `the step ${given} is above the stability limit ${limit.toPrecision(6)}.`;
  throw new InputError(`${finding} Choose a smaller step.`);
}

/** Each stepper has an engine of its own, so that steppers may end in any order. */
export async function openStepper(problem: Stepped, options: StepperOptions): Promise<Stepper> {
  checkOptions(options, RULES);
  if (options.initial && options.state) {
    throw new InputError("the options initial and state both give the start. Keep one.");
  }
  const { system, physics } = problem;
  const loads = [...options.loads ?? []];
  const vectors = loads.map((load, index) => loadVector(system, load, index));
  const state = options.state &&
    { u: inSlots(system, options.state.u, "u"), v: inSlots(system, options.state.v, "v") };
  const source = caseFromObject({ initial: options.initial }, "the stepper");
  const materialNames = Object.keys(physics.materials);
  const model = { ...readerOf(source, scalesFor()), domain: system.domain, materialNames };
  const initial = options.initial && await readInitial(options.initial, model);
  const step = chooseStep(await problem.lambdaMax(), options.step);

  using resources = new DisposableStack();
  const engine = resources.use(await openEngine(problem.settings));
  const operator = resources.use(await engine.backend.load(system));
  const stepper = resources.use(await operator.stepper(step));
  const field = initial && { ...initial, currentAt: () => undefined };
  const warnings = field ? await startFromInitialField(engine, system, stepper, model, field) : [];
  if (state) await stepper.writeState(state);
  await stepper.setDrive({ loads: vectors, references: [], probes: [] });
  return new OpenStepper(step, warnings, system, stepper, loads, resources.move());
}
