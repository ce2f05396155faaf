/** Warns of a mesh that does not resolve a skin depth. */
import { cellCentre } from "../../../fem/simplices.ts";
import { unresolvedSkins } from "../../../physics/media/skin_depth.ts";
import type { Model } from "../model.ts";
import { demandedRange } from "./waves.ts";
import { placed, showFrequency, showLength, showPoint } from "./wording.ts";

/** One warning for each material whose skin depth is below its cells where the field enters it. */
export function* adviseOnSkinDepth(model: Model): Generator<string> {
  const { domain, excitations, spec } = model;
  const range = demandedRange(model);
  if (!range) return;
  // An initial field has its own shape in a conductor, and diffuses there without a skin.
  const driven = excitations.flatMap(({ name, cells }) =>
    name === "the initial field" ? [] : cells
  );
  for (
    const { material, depth, frequency, cell, height } of unresolvedSkins(domain, range, driven)
  ) {
    const name = Object.keys(spec.materials)[material];
    const point = cellCentre(domain, cell);
    yield placed(
      model,
      domain.materials[material].sigma > 0 ? ["materials", name, "sigma"] : ["materials", name],
      `the mesh does not resolve the skin depth in "${name}": it is ${showLength(model, depth)} ` +
        `at ${showFrequency(model, frequency)}, and the cell near ${showPoint(domain, point)} is ` +
        `${showLength(model, height)} deep. The loss, and so every Q, will be wrong. Make ` +
        "the cells there thinner than the skin depth. Or, for a metal, make the volume " +
        '"pec" and its surface a sheet: { "conductivity": σ } under "boundaries".',
    );
  }
}
