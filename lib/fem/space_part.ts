/** What a space knows of the whole if other processes have the rest. `parts/` builds and uses it. */
import type { Team } from "../base/team.ts";
import type { Domain } from "./domain.ts";
import type { Halo } from "./halo.ts";

/**
 * For each of a subdomain's tetrahedra, vertices, edges and faces, its number in the whole. All
 * keep their order, so these lists ascend and each tetrahedron keeps its basis.
 */
export interface Numbers {
  cells: Uint32Array;
  vertices: Uint32Array;
  edges: Uint32Array;
  faces: Uint32Array;
}

/**
 * How one process's space lies in the whole. The process owns some mass blocks, and holds every
 * tetrahedron that touches one. The slots of its halo count as fixed. So a matrix, load or functional
 * that is assembled as usual is right on the owned slots and zero on the rest.
 */
export interface Part extends Numbers {
  team: Team;
  whole: Domain;
  halo: Halo;
  /** [the part's tetrahedra] 1 for those that count on this process, in a norm or in a file. */
  ownsCell: Uint8Array;
  /** [blocks] Where each owned block starts among the unknowns of a run on one process. */
  plainStarts(): Float64Array;
}
