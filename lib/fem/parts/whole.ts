/** Between a part and the whole. On a system that is no part, all of these change nothing. */
import { ALONE, anywhere, sumEach, type Team, total } from "../../base/team.ts";
import { dot } from "../../linalg/dense.ts";
import { tetrahedronCount } from "../../mesh/mesh.ts";
import type { Domain, WeightedEdges } from "../domain.ts";
import type { LoadForm } from "../load_form.ts";
import type { System } from "../system.ts";
import { edgesIn, NOT_HELD, placeIn, placesIn } from "./subdomain.ts";

type WithSpace = Pick<System, "space">;

export function teamOf({ space }: WithSpace): Team {
  return space.part?.team ?? ALONE;
}

export function wholeDomain({ space, domain }: System): Domain {
  return space.part?.whole ?? domain;
}

/** The system's number for a tetrahedron of the whole, or `NOT_HELD`. */
export function heldCell({ space }: WithSpace, cell: number): number {
  return space.part ? placeIn(space.part.cells, cell) : cell;
}

/** The same if the tetrahedron counts on this process, so that a sum over the team has it once. */
export function ownedCell(system: WithSpace, cell: number): number {
  const held = heldCell(system, cell);
  return system.space.part?.ownsCell[held] === 0 ? NOT_HELD : held;
}

/** The whole's number for a tetrahedron of the system. */
export function wholeCell({ space }: WithSpace, cell: number): number {
  return space.part?.cells[cell] ?? cell;
}

/** The system's numbers for those of the whole's faces that it holds. */
export function heldFaces({ space }: WithSpace, faces: Uint32Array): Uint32Array {
  return space.part ? placesIn(space.part.faces, faces) : faces;
}

export function heldEdges({ space }: WithSpace, edges: WeightedEdges): WeightedEdges {
  return space.part ? edgesIn(space.part.edges, edges) : edges;
}

/** A form on the whole, in the system's numbering. */
export function heldForm({ space: { part } }: WithSpace, form: LoadForm): LoadForm {
  if (!part) return form;
  const { field, volume, surface, line } = form;
  return {
    field,
    volume: volume && { ...volume, cells: volume.cells && placesIn(part.cells, volume.cells) },
    surface: surface && { ...surface, faces: placesIn(part.faces, surface.faces) },
    line: line && {
      edges: placesIn(part.edges, line.edges),
      signs: line.signs.filter((_, i) => placeIn(part.edges, line.edges[i]) !== NOT_HELD),
    },
  };
}

/** A vector with its owners' values in the halo, so that it can be read on every held tetrahedron. */
export function withHalo({ space: { part } }: WithSpace, vector: Float64Array): Float64Array {
  if (!part) return vector;
  const filled = new Float64Array(vector);
  part.halo.fill(filled);
  return filled;
}

/** The same for marks on the slots. Of `fixed` it leaves those that no process has an unknown for. */
export function marksWithHalo(system: WithSpace, marks: Uint8Array): Uint8Array {
  return system.space.part ? new Uint8Array(withHalo(system, new Float64Array(marks))) : marks;
}

/** One of the two must be zero in the halo. */
export function wholeDot(system: WithSpace, a: Float64Array, b: Float64Array): number {
  return total(teamOf(system), dot(a, b));
}

export function isZeroEverywhere(system: WithSpace, vector: Float64Array): boolean {
  return !anywhere(teamOf(system), vector.some((entry) => entry !== 0));
}

/** [the whole's tetrahedra] The largest of the values ≥ 0 that the processes have for each. */
export function largestOverParts({ space: { part } }: WithSpace, ofCells: Float64Array) {
  if (!part) return ofCells;
  const largest = new Float64Array(tetrahedronCount(part.whole.mesh));
  part.cells.forEach((cell, own) => {
    largest[cell] = ofCells[own];
  });
  return part.team.combine(largest, Math.max);
}

/** [the whole's tetrahedra] The value that each one's owner has for it. */
export function fromOwners({ space: { part } }: WithSpace, ofCells: Float64Array): Float64Array {
  if (!part) return ofCells;
  const values = new Float64Array(tetrahedronCount(part.whole.mesh));
  part.cells.forEach((cell, own) => {
    if (part.ownsCell[own]) values[cell] = ofCells[own];
  });
  return sumEach(part.team, values);
}
