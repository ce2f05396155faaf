/** What absorbing walls round a port take from a line, to whose mode they are magnetic walls. */
import { facesOfKind } from "../../../fem/face_kinds.ts";
import { sharedEdges } from "../../../fem/simplices.ts";
import { form } from "../../../linalg/combinations.ts";
import { type CrossSection, withWalls } from "./cross_section.ts";
import { Triangulation } from "./statics.ts";

/** Of the shortest conductor, in vacuum. */
function capacitanceOf(section: CrossSection): number {
  const problem = new Triangulation(section).problem(section.domain.materials.map(() => [1, 1, 0]));
  const energy = problem.energy(() => 1);
  return form(energy, problem.potentials(energy)[0]);
}

/**
 * About the share of a slow wave's power that they take. They are resistive sheets, and bypass the
 * port's own, so the current grows by a part of what it would with conductors in their place.
 */
export function drainOf(section: CrossSection): number {
  const { domain, faces, wallEdges, conductors } = section;
  const rim = sharedEdges(domain, faces, facesOfKind(domain, "absorbing"));
  if (rim.size === 0 || conductors.length < 2) return 0;
  const closed = withWalls(section, wallEdges.union(rim));
  return closed.conductors.length < 2 ? 0 : 1 - capacitanceOf(section) / capacitanceOf(closed);
}
