/** Everything that a worker can be asked to do. Keep heavy libraries out of its imports. */
import { auxiliarySolve, prolong, restrict } from "../fem/projection/apply.ts";
import { loadTask } from "./load_task.ts";
import { sweepTask } from "./sweep_task.ts";
import { combineTask, dotTask } from "./vector_tasks.ts";

export const TASKS = {
  sweep: sweepTask,
  combine: combineTask,
  dot: dotTask,
  cellLoads: loadTask,
  restrict,
  auxiliarySolve,
  prolong,
};
