import type { KeyPath } from "../../case/source.ts";
import { FieldNotFinite } from "../../fem/loads.ts";
import type { Model } from "./model.ts";

/**
 * The solver's complaint about a value that is not finite knows neither the expressions' place nor
 * the case's units, so it becomes a refusal at `path`. Any other error stays as it is.
 */
export function explainNotFinite({ source }: Pick<Model, "source">, path: KeyPath, error: unknown) {
  if (!(error instanceof FieldNotFinite)) return error;
  return source.refuse(
    path,
    "an expression is not finite somewhere. Look for a division by zero, the root or logarithm " +
      "of a negative number, or an overflow.",
  );
}

/** Runs an action that evaluates the expressions at `path`. */
export function refusingNotFinite<T>(
  model: Pick<Model, "source">,
  path: KeyPath,
  action: () => T,
): T {
  try {
    return action();
  } catch (error) {
    throw explainNotFinite(model, path, error);
  }
}
