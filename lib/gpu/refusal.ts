import { RunError } from "../base/errors.ts";

/** What the device cannot do. A benchmark, which has no flags to offer, shows the finding alone. */
export class GpuError extends RunError {
  /** `mends` are the things to use instead, before the CPU. */
  constructor(readonly finding: string, ...mends: string[]) {
    const choices = new Intl.ListFormat("en-GB", { type: "disjunction" });
    super(`${finding} You can use ${choices.format([...mends, "--backend cpu"])}.`);
  }
}
