/**
 * How a job ends with one message. Every process tells the leader how it has ended, and waits. The
 * leader hears of a failure while it waits for anything, and then fails with it. If all have ended,
 * the job closes in order. If some still wait for one that has failed, the leader aborts it.
 */
import { InputError, RunError } from "../base/errors.ts";
import { type Request, type Requests, sleep, waitUntil } from "./requests.ts";

interface Ending {
  rank: number;
  /** Whether it has left no transfer under way. */
  isIdle: boolean;
  failure?: { message: string; isInput: boolean };
}

const TAG = 1;
const ENDING_BYTES = 16384;
/** JSON takes up to six bytes for a character. */
const LONGEST_MESSAGE = 2500;
/** In milliseconds: for the others to meet the same fault, and for the launcher to pass a message on. */
const GRACE = { sameFault: 2000, output: 200 };

export class Endings {
  readonly #heard: Ending[] = [];
  #awaited?: { request: Request; bytes: Uint8Array };
  #firstFailureAt = Infinity;
  #hasThrown = false;

  constructor(private readonly requests: Requests) {
    if (requests.rank === 0) this.#awaitNext();
  }

  /** On the leader, throws the failure of another process. */
  throwIfFailed(): void {
    this.#listen();
    if (performance.now() - this.#firstFailureAt < GRACE.sameFault) return;
    this.#hasThrown = true;
    throw this.#failure();
  }

  /** What the leader should report for an error that it has caught, perhaps wrapped on its way. */
  causeOf(error: unknown): unknown {
    return this.#hasThrown ? this.#failure() : error;
  }

  /** On the leader after its own success: waits for the others, and throws if one has failed. */
  awaitOthers(): void {
    waitUntil(() => this.#haveAllEnded(), () => this.throwIfFailed());
    if (this.#firstFailureAt < Infinity) throw this.#failure();
  }

  /** The leader's last act, once it has said what there is to say. */
  close(status: number): void {
    const { requests } = this;
    const deadline = performance.now() + GRACE.sameFault;
    waitUntil(() => this.#haveAllEnded() || performance.now() > deadline);
    if (!this.#haveAllEnded() || !requests.isIdle || !this.#heard.every(({ isIdle }) => isIdle)) {
      sleep(GRACE.output);
      return requests.abort(status);
    }
    const leaves = this.#heard.map(({ rank }) => requests.send(new Uint8Array(1), rank, TAG));
    waitUntil(() => leaves.every((leave) => requests.isDone(leave)));
    requests.finalize();
  }

  /** The last act of any other process. */
  report(failure?: Ending["failure"]): void {
    const { requests } = this;
    const ending: Ending = {
      rank: requests.rank,
      isIdle: requests.isIdle,
      failure: failure && { ...failure, message: failure.message.slice(0, LONGEST_MESSAGE) },
    };
    const sent = requests.send(new TextEncoder().encode(JSON.stringify(ending)), 0, TAG);
    const leave = requests.receive(new Uint8Array(1), 0, TAG);
    waitUntil(() => requests.isDone(sent) && requests.isDone(leave));
    requests.finalize();
  }

  #failure(): Error {
    const { rank, failure } = this.#heard.find(({ failure }) => failure)!;
    const message = `process ${rank} of ${this.requests.size}: ${failure!.message}`;
    return failure!.isInput ? new InputError(message) : new RunError(message);
  }

  #haveAllEnded(): boolean {
    this.#listen();
    return this.#awaited === undefined;
  }

  #awaitNext(): void {
    const bytes = new Uint8Array(ENDING_BYTES);
    const isLast = this.#heard.length === this.requests.size - 1;
    this.#awaited = isLast
      ? undefined
      : { request: this.requests.receive(bytes, "any", TAG), bytes };
  }

  #listen(): void {
    while (this.#awaited && this.requests.isDone(this.#awaited.request)) {
      const { bytes } = this.#awaited;
      const text = new TextDecoder().decode(bytes.subarray(0, bytes.indexOf(0)));
      const ending: Ending = JSON.parse(text);
      this.#heard.push(ending);
      if (ending.failure) this.#firstFailureAt = Math.min(this.#firstFailureAt, performance.now());
      this.#awaitNext();
    }
  }
}
