/** A worker's side of the pool. It never returns to its event loop until it is stopped. */
import type { Tasks } from "./task.ts";
import { CONTROL, SPINS, Thread, type ThreadSetup } from "./thread.ts";

function workUntilStopped(thread: Thread): void {
  const { control } = thread;
  while (true) {
    const end = thread.drain();
    if (Atomics.load(control, CONTROL.stop)) return;
    for (let spin = 0; spin < SPINS && Atomics.load(control, CONTROL.end) === end; spin++);
    Atomics.wait(control, CONTROL.end, end, 1000);
  }
}

/** Makes the worker that calls it one of a pool's threads. */
export function serve(tasks: Tasks): void {
  const port = self as unknown as Pick<Worker, "onmessage" | "postMessage"> & { close(): void };
  port.onmessage = ({ data: setup }: MessageEvent<ThreadSetup>) => {
    const thread = new Thread(setup, tasks);
    port.postMessage("ready");
    try {
      workUntilStopped(thread);
    } catch (error) {
      const { offset, length } = setup.message;
      const text = new TextEncoder().encode(`${error}`).subarray(0, length);
      new Uint8Array(setup.memory.buffer, offset, length).set(text);
      Atomics.store(thread.control, CONTROL.failure, Math.max(1, text.length));
      Atomics.notify(thread.control, CONTROL.done);
    }
    port.close();
  };
}
