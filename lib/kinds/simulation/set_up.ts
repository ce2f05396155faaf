import type { System } from "../../fem/system.ts";
import type { LocalSteps } from "../../solver/local_steps/plan.ts";
import { snapshotFile } from "./folder.ts";
import { gridFiles } from "./grid_files.ts";
import type { Model } from "./model.ts";
import type { Resumption } from "./resume.ts";
import type { Schedule } from "./schedule.ts";

/** All that is settled about a simulation before it steps or writes. */
export interface SetUp {
  model: Model;
  system: System;
  schedule: Schedule;
  local?: LocalSteps;
  /** Absent for a run from t = 0. */
  resumption?: Resumption;
}

/** The files of a snapshot, from the one that the index lists. */
export function snapshotFiles({ resumption, system }: SetUp): (index: number) => string[] {
  // Taken now, so that the result does not keep the system alive.
  const earlier = resumption?.snapshots;
  const team = system.space.part?.team;
  return (index) => earlier?.[index] ?? gridFiles(snapshotFile(index), team);
}
