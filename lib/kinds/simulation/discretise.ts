/** The choice of a simulation's system and time step. */
import { at } from "../../case/source.ts";
import { formatQuantity } from "../../case/units.ts";
import { buildSystem, type System } from "../../fem/system.ts";
import type { Engine } from "../../solver/engine.ts";
import { MOST_STEPS, stabilityLimit, TIGHT } from "../../solver/stability.ts";
import type { Model } from "./model.ts";

export interface Discretisation {
  system: System;
  /** In the case's units. */
  step: number;
}

/** The share of the stability limit that an automatic step takes at most. */
const SAFETY = 0.95;

/** Finds what is not `known` already, from a checkpoint or from the run's check. */
export async function discretise(
  engine: Engine,
  model: Model,
  known: Partial<Discretisation>,
): Promise<Discretisation> {
  const system = known.system ?? buildSystem(model.domain, model.element);
  const step = known.step ?? await chooseStep(engine, system, model);
  return { system, step };
}

/**
 * The case's own step if it is stable. Otherwise the longest safe one that divides the time between
 * snapshots, or else the whole span.
 */
async function chooseStep(engine: Engine, system: System, model: Model): Promise<number> {
  const { source, scales, end, fields } = model;
  const shown = (time: number) => formatQuantity(time, "time", scales.si, 6);
  const roughLimit = await at(source, ["mesh"], () => stabilityLimit(engine, system));
  const safe = SAFETY * roughLimit * scales.time;
  const span = Math.min(end, fields?.every ?? end);
  const step = model.step ?? span / Math.ceil(span / safe);
  if (step > safe) {
    const limit = await stabilityLimit(engine, system, TIGHT) * scales.time;
    if (step >= limit) {
      throw source.refuse(
        ["time", "step"],
        `the step ${shown(step)} is above the stability limit ${shown(limit)}. ` +
          "Choose a smaller step, or leave it out.",
      );
    }
  }
  if (end / step <= MOST_STEPS) return step;
  throw source.refuse(
    ["time", "end"],
    `${shown(end)} takes over ${MOST_STEPS} steps of ${shown(step)}. ` +
      "Check its unit and the mesh's.",
  );
}
