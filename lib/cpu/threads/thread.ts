/** What the main thread and the workers both do: claim chunks of the current job and run them. */
import { remembered } from "../../base/remembered.ts";
import type { ArrayType } from "../wasm/reals.ts";
import { ARRAY_TYPES, type SharedArray } from "./arena.ts";
import type { Tasks, ThreadContext } from "./task.ts";

/** Places in the control array. Those that different threads write are a cache line apart. */
export const CONTROL = {
  /** Tickets count up for ever. The right to a chunk is won by moving `next` on while it is below `end`. */
  next: 0,
  end: 16,
  /** The current job: where its description is, its serial number, and its size and direction. */
  address: 17,
  length: 18,
  serial: 19,
  chunks: 20,
  backwards: 22,
  /** The size of the memory when the job began. */
  pages: 21,
  done: 32,
  /** The length of the first failure's message, or zero. */
  failure: 48,
  stop: 49,
  /** From here on, a cache line for each thread: how many chunks of its share are taken. */
  taken: 64,
} as const;

/** The places in a cache line. */
export const LINE = 16;

/** A count as the control array holds it: in 32 bits, wrapping round. */
export const wrapped = (count: number): number => count | 0;

/** How often a thread looks for news before it sleeps: waking it costs more than a short wait. */
export const SPINS = 40_000;

/** All that a thread needs to start. Offsets are in the shared memory. */
export interface ThreadSetup {
  memory: WebAssembly.Memory;
  control: number;
  index: number;
  threads: number;
  message: { offset: number; length: number };
  scratch: number;
}

/** How a shared array stands in a job's description. */
export interface ArrayReference {
  arrayType: keyof typeof ARRAY_TYPES;
  offset: number;
  length: number;
}

export class Thread implements ThreadContext {
  readonly scratch: number;
  readonly memory: WebAssembly.Memory;
  readonly control: Int32Array;
  readonly #tasks: Tasks;
  readonly #index: number;
  readonly #threads: number;
  #pages = 0;
  #instances = new Map<string, unknown>();
  #jobs = new Map<number, { serial: number; work(chunk: number): void }>();

  constructor({ memory, control, scratch, index, threads }: ThreadSetup, tasks: Tasks) {
    this.#tasks = tasks;
    this.#index = index;
    this.#threads = threads;
    this.memory = memory;
    this.scratch = scratch;
    this.control = new Int32Array(memory.buffer, control, CONTROL.taken + LINE * threads);
  }

  instantiate<Exports>({ key, bytes }: { key: string; bytes: Uint8Array }): Exports {
    return remembered(this.#instances, key, () => {
      const module = new WebAssembly.Module(new Uint8Array(bytes));
      return new WebAssembly.Instance(module, { env: { memory: this.memory } }).exports;
    }) as Exports;
  }

  workOf(address: number, length: number, serial: number): (chunk: number) => void {
    const known = this.#jobs.get(address);
    if (known?.serial === serial) return known.work;
    const { buffer } = this.memory;
    const text = new TextDecoder().decode(new Uint8Array(new Uint8Array(buffer, address, length)));
    const { task, args } = JSON.parse(text, (_, value: ArrayReference | null) => {
      if (!value?.arrayType) return value;
      const type = ARRAY_TYPES[value.arrayType] as ArrayType<SharedArray>;
      return new type(buffer, value.offset, value.length);
    }) as { task: string; args: never };
    const work = this.#tasks[task](args, this);
    this.#jobs.set(address, { serial, work });
    return work;
  }

  /**
   * A thread starts on its own share, the same in every job, so that data stay in one core's cache.
   * Then it helps with the others'. Its ticket guarantees that a chunk is left.
   */
  #pick(): number {
    const { control } = this;
    const chunks = control[CONTROL.chunks];
    const threads = this.#threads;
    for (let owner = this.#index;; owner = (owner + 1) % threads) {
      const first = Math.floor(owner * chunks / threads);
      const end = Math.floor((owner + 1) * chunks / threads);
      const taken = Atomics.add(control, CONTROL.taken + LINE * owner, 1);
      if (taken < end - first) return control[CONTROL.backwards] ? end - 1 - taken : first + taken;
    }
  }

  /** Works until every chunk is claimed, and returns the ticket at which they ran out. */
  drain(): number {
    const { control } = this;
    while (true) {
      const ticket = Atomics.load(control, CONTROL.next);
      if (ticket === Atomics.load(control, CONTROL.end)) return ticket;
      if (Atomics.compareExchange(control, CONTROL.next, ticket, ticket + 1) !== ticket) continue;
      // The job cannot change now: it is not over until this chunk is.
      // Growing by nothing makes this thread see the memory that another has added.
      if (this.#pages < control[CONTROL.pages]) this.#pages = this.memory.grow(0);
      const address = control[CONTROL.address] >>> 0;
      const end = control[CONTROL.end];
      const work = this.workOf(address, control[CONTROL.length], control[CONTROL.serial]);
      work(this.#pick());
      const done = wrapped(Atomics.add(control, CONTROL.done, 1) + 1);
      if (done === end) Atomics.notify(control, CONTROL.done);
    }
  }
}
