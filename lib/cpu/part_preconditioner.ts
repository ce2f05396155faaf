/**
 * The projection's preconditioner on a part. Each process solves the P1 problems on its own
 * vertices, with zeros on all others. That is block Jacobi, so more parts take more iterations.
 */
import type { Halo } from "../fem/halo.ts";
import type { AuxiliarySpace, Passes } from "../fem/projection/apply.ts";

/** Brings a P1 function's values at the vertices that others own. They travel in those vertices' slots. */
function fillNodes(
  halo: Halo,
  { firstSlot, edgeStart }: AuxiliarySpace,
  values: Float64Array,
  spare: Float64Array,
): void {
  for (let node = 0; node < values.length; node++) {
    const end = firstSlot[node] + edgeStart[node + 1] - edgeStart[node];
    for (let slot = firstSlot[node]; slot < end; slot++) spare[slot] = values[node];
  }
  halo.fill(spare);
  for (let node = 0; node < values.length; node++) values[node] = spare[firstSlot[node]];
}

/** Runs the passes of `apply.ts` with the exchanges between them. `spare` is a vector of the space. */
export function preconditionPart(
  halo: Halo,
  { auxiliary, residual, correction, solutions: [potential] }: Passes,
  [restrict, solve, prolong]: readonly (() => void)[],
  spare: Float64Array,
): void {
  halo.fill(residual);
  restrict();
  solve();
  // A gradient reaches both ends of an edge, whereas a P1 field stays in its vertex's block.
  fillNodes(halo, auxiliary, potential, spare);
  prolong();
  halo.clear(residual);
  halo.clear(correction);
}
