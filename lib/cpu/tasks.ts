/** Everything that a worker can be asked to do. Keep heavy libraries out of its imports. */
import { auxiliarySolve, prolong, restrict } from "../fem/projection/apply.ts";
import { cellLoads } from "../fem/cell_loads.ts";
import { blockTask, combineTask, dotTask, normsTask, productTask } from "./algebra_tasks.ts";
import { leapfrogTask } from "./leapfrog_task.ts";

export const TASKS = {
  leapfrog: leapfrogTask,
  product: productTask,
  blocks: blockTask,
  norms: normsTask,
  combine: combineTask,
  dot: dotTask,
  cellLoads,
  restrict,
  auxiliarySolve,
  prolong,
};
