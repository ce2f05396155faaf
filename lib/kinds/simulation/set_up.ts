import type { System } from "../../fem/system.ts";
import type { LocalSteps } from "../../solver/local_steps/plan.ts";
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
