/** Who follows the meshing that some piece of work sets off, however deep in it that happens. */
import { AsyncLocalStorage } from "node:async_hooks";
import type { Progress } from "../../base/progress.ts";

export interface Watcher {
  progress?: Progress;
  /** Ends Gmsh. */
  signal?: AbortSignal;
  /** Hears of each warning of a case's mesh: as it is said, and free of this machine's paths. */
  onWarning?(said: string, portable: string): void;
}

const current = new AsyncLocalStorage<Watcher>();

export const watcher = (): Watcher => current.getStore() ?? {};

/** Adds to the watcher for as long as `work` lasts. */
export function watchMeshing<T>(added: Watcher, work: () => T): T {
  return current.run({ ...watcher(), ...added }, work);
}
