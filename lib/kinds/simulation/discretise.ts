/** The choice of a simulation's system and time steps. */
import { at } from "../../case/source.ts";
import { formatQuantity } from "../../case/units.ts";
import { buildOwnSystem } from "../../fem/parts/own_system.ts";
import type { System } from "../../fem/system.ts";
import { edgeCrossingTimes } from "../../physics/media/refraction.ts";
import { meshError } from "../../physics/media/resolution.ts";
import type { Engine } from "../../solver/engine.ts";
import {
  type Demands,
  type LocalSteps,
  planLocalSteps,
  withLayerWeight,
} from "../../solver/local_steps/plan.ts";
import { MOST_STEPS, SAFETY, stabilityLimit, TIGHT } from "../../solver/stability.ts";
import type { Model } from "./model.ts";

export interface Stepping {
  /** In the case's units. With local steps it is that of the tetrahedra of depth 0. */
  step: number;
  local?: LocalSteps;
}

export interface Discretisation extends Stepping {
  system: System;
}

/** Local steps may shift a resonance by this share of the mesh's error, or by the floor. */
const ADDED_ERROR = { share: 0.1, floor: 2e-6 };

/** Finds what is not `known` already, from a checkpoint or from the run's check. */
export async function discretise(
  engine: Engine,
  model: Model,
  known: { system?: System; stepping?: Stepping },
): Promise<Discretisation> {
  const { domain, element } = model;
  const { stepping } = known;
  if (!stepping) return await choose(engine, buildOwnSystem(engine.team, domain, element), model);
  const { step, local } = stepping;
  const system = known.system ??
    withLayerWeight(
      buildOwnSystem(engine.team, domain, element, local?.depths),
      local?.layerWeight,
    );
  return { system, step, local };
}

/** What local steps may do to the middle of the band of resonances, in the solver's units. */
function resonanceDemand({ band, domain, scales }: Model): Demands["resonance"] {
  if (!band) return undefined;
  const frequency = (band[0] + band[1]) / 2 * scales.time;
  const error = meshError(frequency, Math.max(...edgeCrossingTimes(domain)));
  return { frequency, tolerance: Math.max(ADDED_ERROR.floor, ADDED_ERROR.share * error) };
}

/** The longest step up to `longest` that divides the time between snapshots, or else the span. */
function fittingStep({ end, fields, network }: Model, longest: number): number {
  const span = Math.min(end, fields?.every ?? end);
  return span / Math.ceil(span / Math.min(longest, network?.longestStep ?? Infinity));
}

/** `limit` is that of a single step, in the solver's units. */
async function localSteps(
  engine: Engine,
  system: System,
  model: Model,
  limit: number,
): Promise<Discretisation | undefined> {
  const { spec, step, highestFrequency, scales: { time } } = model;
  if (spec.time?.local === false) return undefined;
  // The step is kept in the case's units, where it divides the span exactly.
  let fitted = step;
  const plan = await planLocalSteps(engine, system, {
    limit,
    step: step && step / time,
    fit(longest) {
      fitted = fittingStep(model, longest * time);
      return fitted / time;
    },
    frequency: highestFrequency && highestFrequency * time,
    resonance: resonanceDemand(model),
  });
  return plan && { ...plan, step: fitted! };
}

/** The case's own step if it is stable, and otherwise the one that takes least work. */
async function choose(engine: Engine, system: System, model: Model): Promise<Discretisation> {
  const { source, scales, end } = model;
  const shown = (time: number) => formatQuantity(time, "time", scales.si, 6);
  const roughLimit = await at(source, ["mesh"], () => stabilityLimit(engine, system));
  const safe = SAFETY * roughLimit * scales.time;

  const withOwnStep = async (step: number): Promise<Discretisation> => {
    if (step <= safe) return { system, step };
    const limit = await stabilityLimit(engine, system, TIGHT) * scales.time;
    if (step < limit) return { system, step };
    const local = await localSteps(engine, system, model, roughLimit);
    if (local) return local;
    throw source.refuse(
      ["time", "step"],
      `the step ${shown(step)} is above the stability limit ${shown(limit)}. ` +
        "Choose a smaller step, or leave it out.",
    );
  };
  const chosen = model.step === undefined
    ? await localSteps(engine, system, model, roughLimit) ??
      { system, step: fittingStep(model, safe) }
    : await withOwnStep(model.step);
  if (end / chosen.step <= MOST_STEPS) return chosen;
  if (model.spec.time?.end === undefined) {
    throw source.refuse(
      ["mesh"],
      `its smallest cells need steps of ${shown(chosen.step)}, of which a run might take over ` +
        `${MOST_STEPS}. Find them with "tetwave mesh" and enlarge them, or give a time.end.`,
    );
  }
  throw source.refuse(
    ["time", "end"],
    `${shown(end)} takes over ${MOST_STEPS} steps of ${shown(chosen.step)}. ` +
      "Check its unit and the mesh's.",
  );
}
