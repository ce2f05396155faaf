import { RunError } from "../../base/errors.ts";
import { PAGE_BYTES } from "../wasm/encode.ts";
import { Arena, Scope, type SharedArray } from "./arena.ts";
import { SCRATCH_BYTES, type Tasks } from "./task.ts";
import { CONTROL, LINE, SPINS, Thread, type ThreadSetup, wrapped } from "./thread.ts";

const MESSAGE_BYTES = 1024;
const WAIT_MILLISECONDS = 100;

/** Runs so many chunks on all threads, and returns when all are done. */
export type Job = (chunks: number, backwards?: boolean) => void;

export interface PoolOptions {
  /** A chunk takes milliseconds, so a worker that is silent for this long has died. */
  patienceSeconds?: number;
  /** Starts a worker that calls `serve` with the pool's tasks. */
  createWorker(): Worker;
}

function startWorker(worker: Worker, setup: ThreadSetup): Promise<void> {
  return new Promise((resolve, reject) => {
    worker.onmessage = () => resolve();
    worker.onerror = (event) => {
      event.preventDefault();
      reject(new RunError(`a worker thread could not start: ${event.message}. Try --threads 1.`));
    };
    worker.postMessage(setup);
  });
}

/** The calling thread and `threads − 1` workers on one shared memory. */
export class ThreadPool<Own extends Tasks> implements Disposable {
  readonly threads: number;
  readonly #arena = new Arena();
  readonly #setups: ThreadSetup[];
  readonly #thread: Thread;
  readonly #workers: Worker[] = [];
  readonly #patience: number;
  #serial = 0;
  #failure?: RunError;

  private constructor(tasks: Own, threads: number, patienceSeconds: number) {
    this.threads = threads;
    this.#patience = 1000 * patienceSeconds / WAIT_MILLISECONDS;
    const control = this.#arena.take(4 * (CONTROL.taken + LINE * threads)).start;
    const message = { offset: this.#arena.take(MESSAGE_BYTES).start, length: MESSAGE_BYTES };
    this.#setups = Array.from({ length: threads }, (_, index) => {
      const scratch = this.#arena.take(SCRATCH_BYTES).start;
      return { memory: this.#arena.memory, control, message, scratch, index, threads };
    });
    this.#thread = new Thread(this.#setups[0], tasks);
  }

  static async start<Own extends Tasks>(
    tasks: Own,
    threads: number,
    { patienceSeconds = 60, createWorker }: PoolOptions,
  ): Promise<ThreadPool<Own>> {
    const pool = new ThreadPool(tasks, threads, patienceSeconds);
    try {
      await Promise.all(
        pool.#setups.slice(1).map((setup) => {
          const worker = createWorker();
          pool.#workers.push(worker);
          return startWorker(worker, setup);
        }),
      );
    } catch (error) {
      pool[Symbol.dispose]();
      throw error;
    }
    return pool;
  }

  scope(): Scope {
    return new Scope(this.#arena);
  }

  /** Arrays in `args` that are not shared yet are copied into `scope`, so they are inputs only. */
  prepare<Name extends keyof Own>(scope: Scope, task: Name, args: Parameters<Own[Name]>[0]): Job {
    const text = JSON.stringify({ task, args }, (_, value: unknown) => {
      if (!ArrayBuffer.isView(value)) return value;
      const array = scope.share(value as SharedArray);
      return { arrayType: array.constructor.name, offset: array.byteOffset, length: array.length };
    });
    const { byteOffset: address, length } = scope.share(new TextEncoder().encode(text));
    this.#serial++;
    const serial = this.#serial;
    const work = this.#thread.workOf(address, length, serial);
    const { control } = this.#thread;
    return (chunks, backwards = false) => {
      if (this.#failure) throw this.#failure;
      if (chunks <= 1 || this.threads === 1) {
        for (let chunk = 0; chunk < chunks; chunk++) work(backwards ? chunks - 1 - chunk : chunk);
        return;
      }
      const end = wrapped(control[CONTROL.end] + chunks);
      control[CONTROL.address] = address;
      control[CONTROL.length] = length;
      control[CONTROL.pages] = this.#arena.memory.buffer.byteLength / PAGE_BYTES;
      control[CONTROL.serial] = serial;
      control[CONTROL.chunks] = chunks;
      control[CONTROL.backwards] = Number(backwards);
      for (let owner = 0; owner < this.threads; owner++) control[CONTROL.taken + LINE * owner] = 0;
      Atomics.store(control, CONTROL.end, end);
      Atomics.notify(control, CONTROL.end, chunks - 1);
      try {
        this.#thread.drain();
        this.#awaitWorkers(end);
      } catch (error) {
        // Chunks are left over, so no later job could be told apart from this one.
        this.#failure = error instanceof RunError
          ? error
          : new RunError(`${error}`, { cause: error });
        throw this.#failure;
      }
    };
  }

  #awaitWorkers(end: number): void {
    const { control } = this.#thread;
    for (let spin = 0; spin < SPINS; spin++) {
      if (Atomics.load(control, CONTROL.done) === end) return;
    }
    // Waits are counted, not timed, so that a suspended process does not give its workers up.
    for (let waits = 0; waits < this.#patience;) {
      const done = Atomics.load(control, CONTROL.done);
      if (done === end) return;
      const length = Atomics.load(control, CONTROL.failure);
      if (length > 0) {
        const { memory, message } = this.#setups[0];
        const bytes = new Uint8Array(new Uint8Array(memory.buffer, message.offset, length));
        throw new RunError(`a worker thread failed: ${new TextDecoder().decode(bytes)}`);
      }
      if (Atomics.wait(control, CONTROL.done, done, WAIT_MILLISECONDS) === "timed-out") waits++;
    }
    throw new RunError(
      "a worker thread has died or hangs. Run again, with --threads 1 if need be.",
    );
  }

  [Symbol.dispose](): void {
    const { control } = this.#thread;
    Atomics.store(control, CONTROL.stop, 1);
    Atomics.notify(control, CONTROL.end);
    for (const worker of this.#workers) worker.terminate();
  }
}
