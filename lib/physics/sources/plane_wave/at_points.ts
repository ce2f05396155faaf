/** What a probe lacks of the total field. */
import { sumEach } from "../../../base/team.ts";
import { LOCAL_FUNCTIONS } from "../../../fem/element.ts";
import { pointFunctional } from "../../../fem/evaluate.ts";
import { NOT_HELD } from "../../../fem/parts/subdomain.ts";
import { heldCell, teamOf, wholeDomain } from "../../../fem/parts/whole.ts";
import type { System } from "../../../fem/system.ts";
import { AXES, times } from "../../../linalg/vector3.ts";
import { pointInCell } from "../../../mesh/cell_map.ts";
import type { Location } from "../../../mesh/locate.ts";
import type { Vector3 } from "../../../mesh/mesh.ts";
import { CellInterpolant, delayAt, type IncidentWave, scatteredSlots } from "./wave.ts";

/** The vector weight · G(delay). */
export interface Echo {
  delay: number;
  weight: Vector3;
}

/**
 * For each point, the terms that make its field total: the wave itself outside the total region,
 * and inside it the part of its interpolant that belongs to the region's surface.
 */
export function lackingAtPoints(
  system: System,
  wave: IncidentWave,
  points: readonly (readonly Location[])[],
): Echo[][] {
  const scattered = scatteredSlots(system, wave);
  const interpolant = new CellInterpolant(system, wave);
  const inWhole = new CellInterpolant({ ...system, domain: wholeDomain(system) }, wave);

  /** [samples × 3] What the owned slots give. */
  const ownWeights = (location: Location): Float64Array => {
    const cell = heldCell(system, location.cell);
    if (cell === NOT_HELD) return new Float64Array(3 * interpolant.delays.length);
    const { weights, delays, factors } = interpolant.select(cell);
    const first = LOCAL_FUNCTIONS * cell;
    const functionals = AXES.map((axis) => pointFunctional(system, [location], axis));
    return Float64Array.from(
      [...delays.keys()].flatMap((m) =>
        functionals.map(({ slots, values }) =>
          slots.reduce((sum, slot, k) => {
            const local = system.space.slots.indexOf(slot, first) - first;
            return sum + scattered[slot] * values[k] * weights[local][m] * factors[m];
          }, 0)
        )
      ),
    );
  };
  const inRegion = points.flat().filter(({ cell }) => wave.isTotal[cell]);
  const width = 3 * interpolant.delays.length;
  const table = new Float64Array(width * inRegion.length);
  inRegion.forEach((location, row) => table.set(ownWeights(location), width * row));
  sumEach(teamOf(system), table);
  const rowOf = new Map(inRegion.map((location, row) => [location, row]));

  const inside = (location: Location): Echo[] => {
    const weights = table.subarray(width * rowOf.get(location)!);
    const echoes = Array.from(inWhole.select(location.cell).delays, (delay, m): Echo => {
      const [x, y, z] = weights.subarray(3 * m, 3 * m + 3);
      return { delay, weight: [x, y, z] };
    });
    return echoes.filter(({ weight }) => weight.some(Boolean));
  };
  const outside = ({ cell, lambda }: Location): Echo[] => {
    const delay = delayAt(wave, pointInCell(wholeDomain(system).mesh, cell, lambda));
    return [{ delay, weight: wave.polarization }];
  };
  return points.map((locations) => {
    const share = 1 / locations.length;
    return locations.flatMap((at) => wave.isTotal[at.cell] ? inside(at) : outside(at))
      .map(({ delay, weight }) => ({ delay, weight: times(share, weight) }));
  });
}
