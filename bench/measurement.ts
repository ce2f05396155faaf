/** Where, when and with what program a benchmark or a race was measured. */
import { describeMachine } from "../lib/base/machine.ts";
import { checkedOutCommit, codeHash, VERSION } from "../lib/base/package_files.ts";
import type { Measurement } from "../lib/results/bench_record.ts";

/** Returns the function to call when the measuring has ended. */
export async function beginMeasurement(): Promise<() => Measurement> {
  const started = new Date();
  const program = { version: VERSION, commit: await checkedOutCommit(), code: await codeHash() };
  return () => ({
    format: 1,
    ...program,
    deno: Deno.version.deno,
    machine: describeMachine(),
    started: started.toISOString(),
    seconds: (Date.now() - started.getTime()) / 1000,
  });
}
