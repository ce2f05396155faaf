/** What the command does on a signal. Nothing outside the command line listens for one. */
import { RunError } from "../base/errors.ts";
import type { RunContext } from "../kinds/kind.ts";

const IS_WINDOWS = Deno.build.os === "windows";

/** `nohup` takes standard output off the terminal. Deno hides every other trace of it. */
const isDetached = () => !Deno.stdout.isTerminal();

/** Deno's own handler of SIGHUP undoes `nohup`, and a listener of ours restores it. */
export function outliveTerminal(): void {
  if (!IS_WINDOWS && isDetached()) Deno.addSignalListener("SIGHUP", () => {});
}

function interrupts(): Deno.Signal[] {
  if (IS_WINDOWS) return ["SIGINT"];
  return isDetached() ? ["SIGINT", "SIGTERM"] : ["SIGINT", "SIGTERM", "SIGHUP"];
}

/**
 * Listens only while a run has a checkpoint to write. A listener waits for the solver to yield,
 * which may take a minute of a large set-up; without one, the signal ends the process at once.
 */
export function watchInterrupts(): Required<Pick<RunContext, "signal" | "deferInterrupts">> {
  const controller = new AbortController();
  const abort = () => controller.abort(new RunError("interrupted. The same command goes on."));
  const signals = interrupts();
  return {
    signal: controller.signal,
    deferInterrupts() {
      const listeners = new DisposableStack();
      for (const signal of signals) {
        Deno.addSignalListener(signal, abort);
        listeners.defer(() => Deno.removeSignalListener(signal, abort));
      }
      return listeners;
    },
  };
}
