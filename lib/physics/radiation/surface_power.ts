/** The mean power that a field at one frequency carries through faces of the mesh. */
import { total } from "../../base/team.ts";
import { NOT_HELD } from "../../fem/parts/subdomain.ts";
import { ownedCell, teamOf, wholeDomain } from "../../fem/parts/whole.ts";
import { simplexRule } from "../../fem/quadrature.ts";
import type { System } from "../../fem/system.ts";
import { outwardGradient } from "../../mesh/measure.ts";
import { onFace } from "../../mesh/topology.ts";
import { type Phasor, PhasorCursor, poynting, siteAt } from "../phasors/phasor.ts";
import { type Shell, shellFlux } from "./shell.ts";

export interface OrientedSurface {
  faces: Uint32Array;
  /** [faces] 1 where power counts out of the face's first tetrahedron, and −1 where into it. */
  signs: Int8Array;
  /**
   * The tetrahedra that touch it, for each side on which they pass all of its power on. `sign` is 1
   * for the side that power flows into. There are none if the surface ends in free space.
   */
  sides: { shell: Shell; sign: number }[];
}

const RULE = simplexRule(2, 4);

/** On a face inside the mesh it is the mean of the two sides. */
function powerOnFaces(
  system: System,
  cursor: PhasorCursor,
  { faces, signs }: OrientedSurface,
): number {
  const { faceCells, cellFaces } = wholeDomain(system).topology;
  const sites = [0, 1, 2, 3].map((local) =>
    RULE.points.map((point) => siteAt(system, onFace(local, point)))
  );
  const outOf = (cell: number, face: number) => {
    const local = cellFaces.indexOf(face, 4 * cell) - 4 * cell;
    const own = ownedCell(system, cell);
    if (own === NOT_HELD) return 0;
    cursor.select(own);
    return sites[local].reduce((sum, site, q) => {
      const { e, h, gradients, map } = cursor.moveTo(site);
      const weight = RULE.weights[q] * Math.abs(map.determinant) / 2;
      return sum + weight * poynting(e, h, outwardGradient(gradients, local));
    }, 0);
  };
  const power = faces.reduce((sum, face, i) => {
    const leaving = outOf(faceCells[2 * face], face);
    const other = faceCells[2 * face + 1];
    return sum + signs[i] * (other < 0 ? leaving : (leaving - outOf(other, face)) / 2);
  }, 0);
  return total(teamOf(system), power);
}

/** ½ Re ∫ E × H* · n. The weak form on the sides is of fourth order, and H on the faces of second. */
export function powerThrough(
  system: System,
  phasor: Phasor,
  frequency: number,
  surface: OrientedSurface,
): number {
  const cursor = new PhasorCursor(system, phasor, frequency);
  const { sides } = surface;
  if (sides.length === 0) return powerOnFaces(system, cursor, surface);
  return sides.reduce((sum, { shell, sign }) => sum + sign * shellFlux(system, cursor, shell), 0) /
    sides.length;
}
