/** MPI's transfers. None blocks, so that a waiting process can rest and can hear of a failure. */
import type { Library } from "./library.ts";

export type Bytes = Uint8Array | Float64Array;

/** MPI_THREAD_FUNNELED: there are threads, and only the first calls MPI. */
const FUNNELED = 1;
/** These hold an MPI_Request, an MPI_Status and a processor's name in either library. */
const ROOM = { request: 8, status: 32, name: 256 };

/** A transfer under way. It keeps its arrays from the garbage collector. */
export interface Request {
  handle: Uint8Array;
  arrays: Bytes[];
}

/** Asking for its buffer moves a small array out of the heap, in which it could change its place. */
function addressOf({ buffer, byteOffset, byteLength }: Bytes): Deno.PointerValue {
  return Deno.UnsafePointer.of(new Uint8Array(buffer as ArrayBuffer, byteOffset, byteLength));
}

/** MPI's own handler ends the job on any error, so no status needs checking. */
export class Requests {
  readonly rank: number;
  readonly size: number;
  /** [ROOM.name] */
  readonly machineName = new Uint8Array(ROOM.name);
  readonly #answer = new Int32Array(new ArrayBuffer(4));
  readonly #status = new Uint8Array(new ArrayBuffer(ROOM.status));
  readonly #underWay = new Set<Request>();

  constructor(private readonly library: Library) {
    const { functions, world } = library;
    functions.MPI_Init_thread(null, null, FUNNELED, this.#answer);
    functions.MPI_Comm_rank(world, this.#answer);
    this.rank = this.#answer[0];
    functions.MPI_Comm_size(world, this.#answer);
    this.size = this.#answer[0];
    functions.MPI_Get_processor_name(this.machineName, this.#answer);
  }

  get isIdle(): boolean {
    return this.#underWay.size === 0;
  }

  send(values: Bytes, peer: number, tag: number): Request {
    const { functions, world } = this.library;
    const request = this.#begin(values);
    functions.MPI_Isend(...this.#message(values), peer, tag, world, request.handle);
    return request;
  }

  receive(values: Bytes, peer: number | "any", tag: number): Request {
    const { functions, world, anySource } = this.library;
    const request = this.#begin(values);
    const source = peer === "any" ? anySource : peer;
    functions.MPI_Irecv(...this.#message(values), source, tag, world, request.handle);
    return request;
  }

  /** From process 0. */
  broadcast(values: Bytes): Request {
    const request = this.#begin(values);
    this.library.functions
      .MPI_Ibcast(...this.#message(values), 0, this.library.world, request.handle);
    return request;
  }

  /** `all` is [processes × own]. */
  allGather(own: Bytes, all: Bytes): Request {
    const { functions, world } = this.library;
    const request = this.#begin(own, all);
    const received = this.#message(all, this.size);
    functions.MPI_Iallgather(...this.#message(own), ...received, world, request.handle);
    return request;
  }

  /** Both are [processes × a share]. */
  allToAll(outgoing: Bytes, incoming: Bytes): Request {
    const { functions, world } = this.library;
    const request = this.#begin(outgoing, incoming);
    const sent = this.#message(outgoing, this.size);
    functions.MPI_Ialltoall(...sent, ...this.#message(incoming, this.size), world, request.handle);
    return request;
  }

  isDone(request: Request): boolean {
    if (!this.#underWay.has(request)) return true;
    this.library.functions.MPI_Test(request.handle, this.#answer, this.#status);
    if (this.#answer[0] !== 0) this.#underWay.delete(request);
    return this.#answer[0] !== 0;
  }

  finalize(): void {
    this.library.functions.MPI_Finalize();
  }

  abort(status: number): void {
    this.library.functions.MPI_Abort(this.library.world, status);
  }

  #begin(...arrays: Bytes[]): Request {
    const request = { handle: new Uint8Array(new ArrayBuffer(ROOM.request)), arrays };
    this.#underWay.add(request);
    return request;
  }

  #message(values: Bytes, shares = 1) {
    return [addressOf(values), values.byteLength / shares, this.library.byte] as const;
  }
}

/** In milliseconds. A wait sleeps for a share of the time so far. */
const PATIENCE = { share: 1 / 32, shortestNap: 0.02, longestNap: 2 };
/** A long message moves only while it is tested, a piece at a time. */
const TESTS_A_ROUND = 16;
const neverChanged = new Int32Array(new SharedArrayBuffer(4));

export function sleep(milliseconds: number): void {
  Atomics.wait(neverChanged, 0, 0, milliseconds);
}

/** Waits until a condition holds. After `spin` milliseconds it leaves the core to others. */
export function waitUntil(holds: () => boolean, beforeNap?: () => void, spin = 0): void {
  const started = performance.now();
  while (true) {
    for (let test = 0; test < TESTS_A_ROUND; test++) if (holds()) return;
    const waited = performance.now() - started;
    if (waited < spin) continue;
    beforeNap?.();
    sleep(Math.min(PATIENCE.shortestNap + PATIENCE.share * waited, PATIENCE.longestNap));
  }
}
