/**
 * A witness is a sum of unknowns from all over the mesh, with random weights. A pulse that is still
 * on its way shows in it, however quiet the ports are.
 */
import { seededRandom } from "../../base/random.ts";
import { LOCAL_FUNCTIONS } from "../../fem/element.ts";
import { NOT_HELD } from "../../fem/parts/subdomain.ts";
import { heldCell, wholeDomain } from "../../fem/parts/whole.ts";
import type { System } from "../../fem/system.ts";
import { type SparseVector, sparseVector } from "../../linalg/sparse.ts";
import { tetrahedronCount } from "../../mesh/mesh.ts";

export const WITNESSES = 2;
const MOST_CELLS = 512;
/** A cell's first functions belong to its edges. */
const EDGE_FUNCTIONS = 12;

/** They are chosen by cell, so they do not depend on how the unknowns are numbered. */
export function witnessFunctionals(system: System): SparseVector[] {
  const { space } = system;
  const cells = tetrahedronCount(wholeDomain(system).mesh);
  const count = Math.min(cells, MOST_CELLS);
  const random = seededRandom(1);
  return Array.from({ length: WITNESSES }, () => {
    const entries = new Map<number, number>();
    for (let k = 0; k < count; k++) {
      const cell = heldCell(system, Math.floor((k + random()) * cells / count));
      const slot = space.slots[LOCAL_FUNCTIONS * cell + Math.floor(EDGE_FUNCTIONS * random())];
      const weight = random() - 0.5;
      if (cell !== NOT_HELD && !space.fixed[slot]) entries.set(slot, weight);
    }
    return sparseVector(entries);
  });
}
