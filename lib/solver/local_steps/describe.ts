/** Local steps in words and numbers, for a plan and for a result. */
import { formatCount } from "../run_size.ts";
import { countDepths } from "./depths.ts";
import { frequencyShift, type LocalSteps } from "./plan.ts";

/** As `run.json` stores it. */
export type LocalStepsSummary = {
  /** The tetrahedra that take 1, 2, 4, ... substeps in a step. */
  tetrahedra: number[];
  /** A bound on what the substeps do to the highest frequency, relative; null if that is unknown. */
  frequency_shift: number | null;
};

/** `frequency` is in the solver's units. */
export function summarizeLocalSteps(
  { depths, substeps }: LocalSteps,
  frequency?: number,
): LocalStepsSummary {
  const weight = substeps.reduce((total, substep) => total + substep.weight, 0);
  return {
    tetrahedra: countDepths(depths),
    frequency_shift: frequency ? frequencyShift(weight, frequency) : null,
  };
}

/** As in "3 levels: 900 cells take 1 substep, 80 take 2, 20 take 4". */
export function describeLevels(tetrahedra: readonly number[]): string {
  const levels = tetrahedra.flatMap((count, depth) =>
    count > 0 ? [{ count, each: 2 ** depth }] : []
  );
  const parts = levels.map(({ count, each }, k) =>
    k === 0
      ? `${formatCount(count)} cells take ${each} ${each === 1 ? "substep" : "substeps"}`
      : `${formatCount(count)} take ${each}`
  );
  return `${levels.length} levels: ${parts.join(", ")}`;
}
