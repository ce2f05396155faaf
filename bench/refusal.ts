import { RunError } from "../lib/base/errors.ts";
import { GpuError } from "../lib/gpu/refusal.ts";

/** What the GPU cannot do leaves the rest of the benchmark standing. */
export async function unlessRefused<T>(attempt: Promise<T>, refused: (reason: string) => void) {
  try {
    return [await attempt];
  } catch (error) {
    if (!(error instanceof RunError)) throw error;
    // The whole message may advise a flag of `run`, which `bench` does not have.
    refused(error instanceof GpuError ? error.finding : error.message);
    return [];
  }
}
