import type { FieldCode } from "../lib/fem/field.ts";
import { errorByRule } from "../lib/fem/field_error.ts";
import { simplexRule } from "../lib/fem/quadrature.ts";
import type { System } from "../lib/fem/system.ts";

export const ERROR_DEGREE = 8;

/** The L2 norms of E(t) − E_h and of its curl. The studies measure against E's projection. */
export function exactError(
  system: System,
  coefficients: Float64Array,
  exact: FieldCode,
  t: number,
): { l2: number; curl: number } {
  const rule = simplexRule(3, ERROR_DEGREE);
  return {
    l2: errorByRule(system, coefficients, { exact, t }, "values", rule),
    curl: errorByRule(system, coefficients, { exact, t }, "curls", rule),
  };
}
