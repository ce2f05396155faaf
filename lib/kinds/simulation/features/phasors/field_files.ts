/** E and H at one frequency as a VTU file, and the index of a run's files. */
import { join } from "node:path";
import { writeAtomically } from "../../../../base/files.ts";
import { isLeader, type Team } from "../../../../base/team.ts";
import { formatPvd } from "../../../../formats/pvd.ts";
import type { VtuGrid } from "../../../../formats/vtu.ts";
import { type Phasor, PhasorCursor, siteAt } from "../../../../physics/phasors/phasor.ts";
import type { SetUp } from "../../core/model.ts";
import { gridFiles, gridNodes, gridOf, numberedGrid, writeGrid } from "../../store/grid_files.ts";

const INDEX = "phasors.pvd";
const fileOf = (index: number) => numberedGrid("phasors", index);

export function phasorFiles(frequencies: readonly number[], team?: Team): string[] {
  return [INDEX, ...frequencies.flatMap((_, index) => gridFiles(fileOf(index), team))];
}

function phasorGrid(
  { system, model: { scales } }: SetUp,
  phasor: Phasor,
  frequency: number,
  order: number,
): VtuGrid {
  const sites = gridNodes(order).map((lambda) => siteAt(system, lambda));
  const cursor = new PhasorCursor(system, phasor, frequency);
  const grid = gridOf(system.domain, order);
  const [E_real, E_imag, H_real, H_imag] = [0, 1, 2, 3].map(() =>
    new Float64Array(grid.points.length)
  );
  for (const cell of system.domain.materialOf.keys()) {
    cursor.select(cell);
    for (const [q, site] of sites.entries()) {
      const { e, h } = cursor.moveTo(site);
      const first = 3 * (sites.length * cell + q);
      for (let axis = 0; axis < 3; axis++) {
        E_real[first + axis] = e[axis];
        E_imag[first + axis] = e[3 + axis];
        H_real[first + axis] = h[axis] / scales.impedance;
        H_imag[first + axis] = h[3 + axis] / scales.impedance;
      }
    }
  }
  return { ...grid, pointData: { E_real, E_imag, H_real, H_imag } };
}

/** The index has each file's frequency for its time. `field` is asked for one file at a time. */
export async function writePhasorFiles(
  setUp: SetUp,
  { frequencies, order }: { frequencies: number[]; order?: number },
  field: (index: number) => Phasor,
): Promise<void> {
  const { folder, system: { space }, model: { write } } = setUp;
  if (folder === undefined || !order) return;
  for (const [k, frequency] of frequencies.entries()) {
    await writeGrid(folder, fileOf(k), space, phasorGrid(setUp, field(k), frequency, order));
  }
  const team = space.part?.team;
  const entries = frequencies.map((f, k) => ({
    time: write.frequency(f),
    file: gridFiles(fileOf(k), team)[0],
  }));
  if (isLeader(team)) await writeAtomically(join(folder, INDEX), formatPvd(entries));
}
