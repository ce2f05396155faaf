/** The time step, and the steps at which things are written. */
import { at } from "../../case/source.ts";
import { formatQuantity } from "../../case/units.ts";
import type { System } from "../../fem/system.ts";
import type { Engine } from "../../solver/engine.ts";
import { MOST_STEPS, stabilityLimit, TIGHT } from "../../solver/stability.ts";
import type { Model } from "./model.ts";

/** The share of the stability limit that an automatic step takes at most. */
const SAFETY = 0.95;
const ENERGY_ROWS = 2000;
/** Keeps a quotient that is whole but for rounding from being rounded up. */
const WHOLE = 1 - 1e-12;

/**
 * The case's own step if it is stable. Otherwise the longest safe one that divides the time between
 * snapshots, or else the whole span.
 */
export async function chooseStep(engine: Engine, system: System, model: Model): Promise<number> {
  const { source, scales, end, fields } = model;
  const shown = (time: number) => formatQuantity(time, "time", scales.si, 6);
  const safe = SAFETY * await at(source, ["mesh"], () => stabilityLimit(engine, system)) *
    scales.time;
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
    `${shown(end)} takes over ${MOST_STEPS} steps of ${
      shown(step)
    }. Check its unit and the mesh's.`,
  );
}

export interface Schedule {
  /** In the case's units. */
  step: number;
  /** The field is found at the times 0, step, ..., steps · step. */
  steps: number;
  /** The steps whose field is written, ascending. */
  snapshots: number[];
  hasEnergy(n: number): boolean;
}

export function scheduleFor({ end, fields }: Model, step: number): Schedule {
  const steps = Math.ceil(WHOLE * end / step);
  const stride = Math.ceil(steps / ENERGY_ROWS);
  const nearest = fields
    ? Array.from(
      { length: Math.floor(end / fields.every / WHOLE) + 1 },
      (_, k) => Math.round(k * fields.every / step),
    )
    : [];
  return {
    step,
    steps,
    snapshots: [...new Set(nearest)],
    hasEnergy: (n) => n < steps && (n % stride === 0 || n === steps - 1),
  };
}
