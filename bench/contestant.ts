import type { Timing } from "../lib/results/bench_record.ts";

/** "matvec" is K x alone. "step" is a whole leapfrog step, without loads or norms. */
export type Task = Timing["task"];
export const TASKS: readonly Task[] = ["matvec", "step"];

export type Identity = Pick<
  Timing,
  "contestant" | "backend" | "precision" | "threads" | "device" | "software"
>;

/** One way of doing both tasks, set up for one problem. */
export interface Contestant {
  identity: Identity;
  setupSeconds: number;
  /** Each array counts once if it is read and once if it is written. */
  bytes: Record<Task, number>;
  /** The seconds that the repeats take, until the work is really done. */
  time(task: Task, repeats: number): Promise<number>;
  /** K times the problem's start, or the field after `repeats` steps from it. None is a transfer. */
  result(task: Task, repeats: number): Promise<Float64Array>;
}
