/** E and H at one frequency as a VTU file, and the index of a run's files. */
import { join } from "node:path";
import { writeAtomically } from "../../../base/files.ts";
import { isLeader, type Team } from "../../../base/team.ts";
import type { Scales } from "../../../case/units.ts";
import type { Space } from "../../../fem/space.ts";
import type { System } from "../../../fem/system.ts";
import { formatPvd } from "../../../formats/pvd.ts";
import type { VtuGrid } from "../../../formats/vtu.ts";
import { type Phasor, PhasorCursor, siteAt } from "../../../physics/phasors/phasor.ts";
import { gridFiles, writeGrid } from "../grid_files.ts";
import type { Model } from "../model.ts";
import { snapshotGrid, snapshotNodes } from "../snapshots.ts";

const INDEX = "phasors.pvd";
const fileOf = (index: number) => `phasors/${String(index).padStart(4, "0")}.vtu`;

export function phasorFiles({ phasors }: Model, team?: Team): string[] {
  const near = phasors?.near;
  if (!near?.order) return [];
  return [INDEX, ...near.frequencies.flatMap((_, index) => gridFiles(fileOf(index), team))];
}

/** `frequency` is in the case's units. */
export function phasorGrid(
  system: System,
  phasor: Phasor,
  { frequency, order, scales }: { frequency: number; order: number; scales: Scales },
): VtuGrid {
  const sites = snapshotNodes(order).map((lambda) => siteAt(system, lambda));
  const cursor = new PhasorCursor(system, phasor, frequency * scales.time);
  const grid = snapshotGrid(system.domain, order);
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

/** The index has each file's frequency for its time. `gridOf` is asked for one file at a time. */
export async function writePhasorFiles(
  folder: string,
  space: Space,
  frequencies: readonly number[],
  gridOf: (index: number) => VtuGrid,
): Promise<void> {
  for (const index of frequencies.keys()) {
    await writeGrid(folder, fileOf(index), space, gridOf(index));
  }
  const team = space.part?.team;
  if (!isLeader(team)) return;
  const entries = frequencies.map((time, index) => ({
    time,
    file: gridFiles(fileOf(index), team)[0],
  }));
  await writeAtomically(join(folder, INDEX), formatPvd(entries));
}
