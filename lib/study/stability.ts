import { InputError } from "../errors.ts";
import type { System } from "../fem/system.ts";
import type { RunContext } from "./kind.ts";
import { largestEigenvalue } from "./spectrum.ts";

const LOOSE = 1e-3;
/** The relative accuracy of every λmax that is reported. */
export const TIGHT = 1e-6;
/** A loose estimate of the limit decides alone for a step that is further from it than this. */
const NEAR = 0.1;
/** Below this many unknowns the tight estimate takes no time, so a refusal states it. */
const SMALL = 1e5;

/**
 * Refuses a step above leapfrog's limit 2/√λmax. `key` is equal for equal systems, so that cases
 * which differ only in their fields share one estimate; `what` names the system in the message.
 */
export async function checkStability(
  { engine, memo, advance }: RunContext,
  { key, what, step, h }: { key: string; what: string; step: number; h: number },
  build: () => System,
): Promise<void> {
  let system: System | undefined;
  const limitTo = async (tolerance: number) => {
    const name = `λmax ${tolerance} ${key}`;
    const lambda = memo.get(name) ??
      await largestEigenvalue(engine, system ??= build(), tolerance, advance);
    memo.set(name, lambda);
    return 2 / Math.sqrt(lambda);
  };
  let limit = await limitTo(LOOSE), digits = 3;
  if (step < (1 - NEAR) * limit) return;
  if (step < (1 + NEAR) * limit || (system ??= build()).unknowns < SMALL) {
    [limit, digits] = [await limitTo(TIGHT), 6];
  }
  if (step < limit) return;
  throw new InputError(
    `the step ${Number(step.toPrecision(6))} is above the stability limit ` +
      `${limit.toPrecision(digits)} (${(limit / h).toPrecision(3)} * h) of ${what}. ` +
      "Choose a smaller step.",
  );
}
