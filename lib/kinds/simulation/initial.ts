import { plainSteps, type Stepper } from "../../scheme/backend.ts";
import type { System } from "../../fem/system.ts";
import type { Engine } from "../../solver/engine.ts";
import type { Model } from "./model.ts";
import { refusingNotFinite } from "./not_finite.ts";

/**
 * Starts a stepper that has no drive yet from the case's initial field. Its state holds the rate of
 * half a step earlier, so a trial step finds the acceleration: that keeps the start second order.
 */
export async function startFromInitialField(
  { host }: Engine,
  system: System,
  stepper: Stepper,
  model: Model,
): Promise<void> {
  const { initial } = model;
  if (!initial) return;
  const [u, v] = refusingNotFinite(model, ["initial"], () => {
    using projector = host.projector(system);
    return [initial.u, initial.v].map((code) => projector.project(code, 0).coefficients);
  });
  await stepper.writeState({ u, v });
  await stepper.advance(plainSteps(1));
  const { v: later } = await stepper.readState();
  await stepper.writeState({ u, v: v.map((rate, i) => rate - (later[i] - rate) / 2) });
}
