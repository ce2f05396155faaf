/** The files that a simulation writes as it goes, and what a fresh run does with earlier ones. */
import { join } from "node:path";
import { exists } from "../../base/files.ts";
import type { RunContext } from "../kind.ts";
import { readCheckpoint } from "./checkpoint.ts";

export const FILES = {
  probes: "probes.csv",
  energy: "energy.csv",
  /** The probes at every step, where the rows are thinned and the analysis needs them all. */
  samples: "samples.bin",
  /** In a case with ports, their signals at every step. */
  ports: "ports.bin",
  /** What the gauges of a matched layer have read. */
  echoes: "echoes.bin",
  /** The device and the slices of its field, for the report. */
  view: "view.json.gz",
  /** The samples on those slices, until the run has ended. */
  slices: "slices.bin",
  index: "fields.pvd",
  snapshots: "fields",
  checkpoint: "checkpoint.bin",
} as const;

export const snapshotFile = (index: number) =>
  `${FILES.snapshots}/${String(index).padStart(4, "0")}.vtu`;

/** The run of a driven port, counted from 1, has these files in a folder of its own. */
export const portFolder = (port: number) => `port_${port}`;

/** The files of a run with so many snapshots. */
export function* simulationFiles(
  snapshots: number,
  has: { samples?: boolean; ports?: boolean; echoes?: boolean } = {},
  filesOf = (index: number) => [snapshotFile(index)],
): Generator<string> {
  yield* [FILES.checkpoint, FILES.probes, FILES.energy, FILES.view, FILES.slices];
  if (has.samples) yield FILES.samples;
  if (has.ports) yield FILES.ports;
  if (has.echoes) yield FILES.echoes;
  if (snapshots > 0) yield FILES.index;
  for (let index = 0; index < snapshots; index++) yield* filesOf(index);
}

/** Clears the way for a fresh run. A finished run is replaced; an interrupted one is kept. */
export async function clearFolder({ folder, clearOwnFiles }: RunContext): Promise<void> {
  if (folder === undefined) return;
  const path = join(folder, FILES.checkpoint);
  // A damaged checkpoint does not say that its run was finished.
  const isInterrupted = await exists(path) &&
    await readCheckpoint(path).then(({ header }) => !header.finished, () => true);
  await clearOwnFiles?.(folder, isInterrupted);
}
