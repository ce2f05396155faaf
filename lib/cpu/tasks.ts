/** Everything that a worker can be asked to do. Keep heavy libraries out of its imports. */
import { cellLoads } from "../fem/cell_loads.ts";
import { auxiliarySolve, prolong, restrict } from "../fem/projection/apply.ts";
import { sweepTask } from "./sweep_task.ts";
import { combineTask, dotTask } from "./vector_tasks.ts";

export const TASKS = {
  sweep: sweepTask,
  combine: combineTask,
  dot: dotTask,
  cellLoads,
  restrict,
  auxiliarySolve,
  prolong,
};
