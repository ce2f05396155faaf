import type { KeyPath } from "../../case/source.ts";
import { FieldNotFinite } from "../../fem/loads.ts";
import type { Model } from "./model.ts";

/**
 * Runs an action that evaluates the expressions at `path`. The solver's complaint about a value that
 * is not finite knows neither that place nor the case's units, so it becomes a refusal here.
 */
export function refusingNotFinite<T>(
  { source }: Pick<Model, "source">,
  path: KeyPath,
  action: () => T,
): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof FieldNotFinite)) throw error;
    throw source.refuse(
      path,
      "an expression is not finite somewhere. Look for a division by zero, the root or logarithm " +
        "of a negative number, or an overflow.",
    );
  }
}
