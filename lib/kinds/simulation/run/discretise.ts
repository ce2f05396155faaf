/** The choice of a simulation's system and time steps. */
import { at } from "../../../case/source.ts";
import { buildOwnSystem } from "../../../fem/parts/own_system.ts";
import type { System } from "../../../fem/system.ts";
import type { Engine } from "../../../solver/engine.ts";
import {
  type LocalSteps,
  planLocalSteps,
  withLayerWeight,
} from "../../../solver/local_steps/plan.ts";
import {
  MOST_STEPS,
  SAFETY,
  stabilityLimit,
  sufficientLimit,
  TIGHT,
} from "../../../solver/stability.ts";
import { highestFrequency, type Model, scheduleFor, type SetUp } from "../core/model.ts";
import type { Header } from "../store/checkpoint.ts";

/** As a checkpoint has it. With local steps, the step is that of the tetrahedra of depth 0. */
export type Stepping = Pick<Header, "step" | "local">;

interface Choice {
  system: System;
  step: number;
  local?: LocalSteps;
}

/** Finds what is not `known` already, from a checkpoint or from the run's check. */
export async function discretise(
  engine: Engine,
  model: Model,
  { system, stepping }: { system?: System; stepping?: Stepping },
): Promise<Pick<SetUp, "system" | "schedule" | "local">> {
  const build = (local?: LocalSteps) =>
    buildOwnSystem(engine.team, model.domain, model.element, local?.depths);
  if (!stepping) {
    const { step, ...chosen } = await choose(engine, build(), model);
    return { ...chosen, schedule: scheduleFor(model, written(model, step)) };
  }
  const { step, local } = stepping;
  system ??= withLayerWeight(build(local), local?.layerWeight);
  return { system, local, schedule: scheduleFor(model, step) };
}

const spanOf = ({ time }: Model) => Math.min(time.end, time.interval);

/** A step in the case's units, where it is the one that was typed, or divides the span exactly. */
function written(model: Model, step: number): number {
  const { write, time } = model;
  if (time.step) return write.time(time.step);
  return write.time(spanOf(model)) / Math.round(spanOf(model) / step);
}

/** The longest automatic step up to `longest`. */
function fittingStep(model: Model, longest: number): number {
  const count = Math.ceil(spanOf(model) / Math.min(longest, model.time.longestStep));
  return model.read.plain(written(model, spanOf(model) / count), "time");
}

/** The case's own step if it is stable, and otherwise the one that takes least work. */
async function choose(engine: Engine, system: System, model: Model): Promise<Choice> {
  const { source, spec, time, refuse } = model;
  const shown = (t: number) => model.show.time(t, 6);
  const fit = (longest: number) => fittingStep(model, longest);
  // On an even mesh λmax takes as long as a hundred steps, and its digits may not change the step.
  let isCutShort = false;
  const settlesStep = (low: number, high: number) => {
    isCutShort = time.step ? time.step <= SAFETY * low : fit(SAFETY * low) === fit(SAFETY * high);
    return isCutShort;
  };
  const roughLimit = await at(source, ["mesh"], () => sufficientLimit(engine, system, settlesStep));

  const withLocalSteps = async (): Promise<Choice | undefined> => {
    if (spec.time?.local === false) return undefined;
    const frequency = highestFrequency(model);
    const { step, tone: resonance, mostShift } = time;
    const planFor = (limit: number) =>
      planLocalSteps(engine, system, { limit, step, fit, frequency, resonance, mostShift });
    const plan = await planFor(roughLimit);
    // Local steps do follow those digits.
    return plan && isCutShort ? await planFor(await stabilityLimit(engine, system)) : plan;
  };
  const withOwnStep = async (step: number): Promise<Choice> => {
    if (step <= SAFETY * roughLimit) return { system, step };
    const limit = await stabilityLimit(engine, system, TIGHT);
    const chosen = step < limit ? { system, step } : await withLocalSteps();
    if (chosen) return chosen;
    const message = `the step ${shown(step)} is above the stability limit ${shown(limit)}. ` +
      "Choose a smaller step, or leave it out.";
    throw refuse(["time", "step"], message);
  };
  const chosen = time.step === undefined
    ? await withLocalSteps() ?? { system, step: fit(SAFETY * roughLimit) }
    : await withOwnStep(time.step);
  if (time.end / chosen.step <= MOST_STEPS) return chosen;
  if (spec.time?.end === undefined) {
    throw refuse(
      ["mesh"],
      `its smallest cells need steps of ${shown(chosen.step)}, of which a run might take over ` +
        `${MOST_STEPS}. Find them with "tetwave mesh" and enlarge them, or give a time.end.`,
    );
  }
  const message = `${shown(time.end)} takes over ${MOST_STEPS} steps of ${shown(chosen.step)}. ` +
    "Check its unit and the mesh's.";
  throw refuse(["time", "end"], message);
}
