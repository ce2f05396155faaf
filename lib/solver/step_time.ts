import { greatest } from "../base/team.ts";
import { teamOf } from "../fem/parts/whole.ts";
import { seededNoise } from "../fem/space.ts";
import type { System } from "../fem/system.ts";
import { plainSteps, type Substep } from "../scheme/backend.ts";
import type { Engine } from "./engine.ts";

/** Long enough for the compiler to warm up and for a GPU's wait to count for little. */
const TRIAL_SECONDS = 0.1;

/** The seconds that a stable step takes, roughly, from a short trial on noise without sources. */
export async function timeOneStep(
  engine: Engine,
  system: System,
  step: number,
  substeps?: readonly Substep[],
): Promise<number> {
  using operator = await engine.backend.load(system);
  using stepper = await operator.stepper(step, substeps);
  const { space } = system;
  await stepper.writeState({ u: seededNoise(space), v: new Float64Array(space.size) });
  // The first step also compiles the kernels.
  await stepper.advance(plainSteps(1));
  for (let steps = 2;; steps *= 2) {
    const started = performance.now();
    await stepper.advance(plainSteps(steps));
    const seconds = greatest(teamOf(system), (performance.now() - started) / 1000);
    if (seconds >= TRIAL_SECONDS) return seconds / steps;
  }
}
