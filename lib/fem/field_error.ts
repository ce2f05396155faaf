/** The distance of a discrete field from an exact one, by quadrature. */
import { total } from "../base/team.ts";
import { CellMap } from "../mesh/cell_map.ts";
import { sampleField } from "./evaluate.ts";
import { compileField, EXACT, type FieldCode } from "./field.ts";
import { teamOf, withHalo } from "./parts/whole.ts";
import type { Rule } from "./quadrature.ts";
import type { System } from "./system.ts";
import { inverse, quadraticForm } from "./tensor.ts";

/**
 * The L2 norm over the whole mesh of E(t) − E_h, weighted by ε, or of its curl, weighted by μ⁻¹, as
 * `rule` gives it.
 */
export function errorByRule(
  system: System,
  coefficients: Float64Array,
  { exact, t }: { exact: FieldCode; t: number },
  what: "values" | "curls",
  { points, weights }: Rule,
): number {
  const { domain: { mesh, materials, materialOf }, space: { part } } = system;
  const tensors = materials.map(({ epsilon, mu }) => what === "values" ? epsilon : inverse(mu));
  const field = compileField(exact)(t);
  const vectors = new Float64Array(3 * exact.vectors);
  const wanted = vectors.subarray(3 * (what === "values" ? EXACT.value : EXACT.curl));
  const held = withHalo(system, coefficients);
  const map = new CellMap(mesh);
  let square = 0;
  points.forEach((lambda, q) => {
    const found = sampleField(system, held, what, [lambda]);
    for (let cell = 0; cell < materialOf.length; cell++) {
      if (part && !part.ownsCell[cell]) continue;
      const { position, determinant } = map.select(cell).moveTo(lambda);
      field(position[0], position[1], position[2], vectors);
      square += weights[q] * Math.abs(determinant) / 6 * quadraticForm(
        tensors[materialOf[cell]],
        wanted[0] - found[3 * cell],
        wanted[1] - found[3 * cell + 1],
        wanted[2] - found[3 * cell + 2],
      );
    }
  });
  return Math.sqrt(total(teamOf(system), square));
}
