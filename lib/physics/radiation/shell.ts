/**
 * The shell that the far field is integrated over. A function χ, linear in each tetrahedron, is 1
 * on the device and 0 where open space begins. Each of its level sets is a closed surface, and an
 * integral with −∇χ dV for n dS is the mean over all of them.
 */
import { total } from "../../base/team.ts";
import type { Domain } from "../../fem/domain.ts";
import { NOT_HELD } from "../../fem/parts/subdomain.ts";
import { ownedCell, teamOf, wholeDomain } from "../../fem/parts/whole.ts";
import { simplexRule } from "../../fem/quadrature.ts";
import type { System } from "../../fem/system.ts";
import { distance } from "../../mesh/measure.ts";
import { tetrahedronCount } from "../../mesh/mesh.ts";
import { type PhasorCursor, poynting, siteAt } from "../phasors/phasor.ts";

export interface Shell {
  /** [vertices] χ */
  cutoff: Float64Array;
  /** The tetrahedra in which χ is not constant, ascending. */
  cells: Uint32Array;
}

export const SHELL_RULE = simplexRule(3, 5);

/** χ falls between these shares of the way from the device to open space, */
const FALL = { from: 0.25, to: 0.9 };
/** which counts as no longer than so many wavelengths. */
const LONGEST_WAY = 0.75;

/** [vertices] About the distance to the nearest marked vertex, which is handed on along edges. */
function distancesFrom({ mesh: { points }, topology: { edges } }: Domain, marked: Uint8Array) {
  const nearest = new Uint32Array(marked.length).map((_, vertex) => vertex);
  const distances = Float64Array.from(marked, (isMarked) => isMarked ? 0 : Infinity);
  let changes = 0;
  const handOn = (from: number, to: number) => {
    if (distances[from] >= distances[to] || nearest[from] === nearest[to]) return;
    const offered = distance(points, nearest[from], to);
    if (offered >= distances[to]) return;
    distances[to] = offered;
    nearest[to] = nearest[from];
    changes++;
  };
  do {
    changes = 0;
    for (let end = 0; end < edges.length; end += 2) {
      handOn(edges[end], edges[end + 1]);
      handOn(edges[end + 1], edges[end]);
    }
  } while (changes > 0);
  return distances;
}

/** `device` and `open` [vertices] mark two sets that share no vertex. */
export function shellBetween(
  domain: Domain,
  device: Uint8Array,
  open: Uint8Array,
  wavelength: number,
): Shell {
  const fromOpen = distancesFrom(domain, open);
  const cutoff = distancesFrom(domain, device).map((fromDevice, vertex) => {
    if (open[vertex] || fromDevice === Infinity) return 0;
    const share = fromDevice / Math.min(fromDevice + fromOpen[vertex], LONGEST_WAY * wavelength);
    return Math.max(0, Math.min(1, (FALL.to - share) / (FALL.to - FALL.from)));
  });
  const { tetrahedra } = domain.mesh;
  const varies = (cell: number) =>
    [1, 2, 3].some((k) => cutoff[tetrahedra[4 * cell + k]] !== cutoff[tetrahedra[4 * cell]]);
  const cells = new Uint32Array(tetrahedronCount(domain.mesh)).map((_, cell) => cell);
  return { cutoff, cells: cells.filter(varies) };
}

/**
 * The power that leaves through a shell. `visit` is called with the cursor on each point of the
 * rule, and gets −∇χ dV there.
 */
export function shellFlux(
  system: System,
  cursor: PhasorCursor,
  { cells, cutoff }: Shell,
  visit?: (normal: Float64Array) => void,
): number {
  const { tetrahedra } = wholeDomain(system).mesh;
  const sites = SHELL_RULE.points.map((lambda) => siteAt(system, lambda));
  const normal = new Float64Array(3);
  let flux = 0;
  for (const cell of cells) {
    const own = ownedCell(system, cell);
    if (own === NOT_HELD) continue;
    const falls = [1, 2, 3].map((k) =>
      cutoff[tetrahedra[4 * cell]] - cutoff[tetrahedra[4 * cell + k]]
    );
    cursor.select(own);
    for (const [q, site] of sites.entries()) {
      const { e, h, gradients: g, map } = cursor.moveTo(site);
      const volume = SHELL_RULE.weights[q] * Math.abs(map.determinant) / 6;
      for (let axis = 0; axis < 3; axis++) {
        normal[axis] = volume *
          (falls[0] * g[axis] + falls[1] * g[3 + axis] + falls[2] * g[6 + axis]);
      }
      flux += poynting(e, h, normal);
      visit?.(normal);
    }
  }
  return total(teamOf(system), flux);
}
