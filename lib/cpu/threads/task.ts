/** What a piece of work sees of the thread that runs it. */

/** The size of each thread's own working space. Only the part that is used takes memory. */
export const SCRATCH_BYTES = 2 ** 22;

export interface ThreadContext {
  /** The address of this thread's own working space. */
  scratch: number;
  memory: WebAssembly.Memory;
  /** The exports of a module, compiled once a thread for each key. */
  instantiate<Exports>(module: { key: string; bytes: Uint8Array }): Exports;
}

/** Makes the function that does one chunk. Chunks of one run must not write to the same place. */
export type Task<Arguments> = (args: Arguments, thread: ThreadContext) => (chunk: number) => void;

/** By name, since a function cannot cross to a worker. All threads of a pool have the same. */
export type Tasks = Record<string, Task<never>>;
