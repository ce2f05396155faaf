/** The pool of threads that runs the solver's tasks. */
import { TASKS } from "./tasks.ts";
import { type PoolOptions, ThreadPool } from "./threads/thread_pool.ts";

export type Pool = ThreadPool<typeof TASKS>;

const createWorker = () => new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });

export function startPool(threads: number, options: Partial<PoolOptions> = {}): Promise<Pool> {
  return ThreadPool.start(TASKS, threads, { createWorker, ...options });
}
