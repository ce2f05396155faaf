import { sampleField } from "../lib/fem/evaluate.ts";
import { compileField, EXACT, type FieldCode } from "../lib/fem/field.ts";
import { simplexRule } from "../lib/fem/quadrature.ts";
import type { System } from "../lib/fem/system.ts";
import { jacobian, pointIn, tetrahedronCount } from "../lib/mesh/mesh.ts";

export const ERROR_DEGREE = 8;

/** The L2 norms of E(t) − E_h and of its curl. The studies measure against E's projection. */
export function exactError(
  system: System,
  coefficients: Float64Array,
  exact: FieldCode,
  t: number,
): { l2: number; curl: number } {
  const { mesh } = system.domain;
  const { points, weights } = simplexRule(3, ERROR_DEGREE);
  const field = compileField(exact)(t);
  const out = new Float64Array(3 * exact.vectors);
  const j = new Float64Array(9);
  const squares = [0, 0];
  points.forEach((lambda, q) => {
    const values = sampleField(system, coefficients, "values", [lambda]);
    const curls = sampleField(system, coefficients, "curls", [lambda]);
    for (let cell = 0; cell < tetrahedronCount(mesh); cell++) {
      const weight = weights[q] * Math.abs(jacobian(mesh.points, mesh.tetrahedra, cell, j)) / 6;
      field(...pointIn(mesh.points, mesh.tetrahedra, cell, lambda), out);
      for (let axis = 0; axis < 3; axis++) {
        squares[0] += weight * (values[3 * cell + axis] - out[3 * EXACT.value + axis]) ** 2;
        squares[1] += weight * (curls[3 * cell + axis] - out[3 * EXACT.curl + axis]) ** 2;
      }
    }
  });
  return { l2: Math.sqrt(squares[0]), curl: Math.sqrt(squares[1]) };
}
