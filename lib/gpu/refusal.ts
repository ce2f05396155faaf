import { listed } from "../base/display.ts";
import { RunError } from "../base/errors.ts";

/** What the device cannot do. A benchmark, which has no flags to offer, shows the finding alone. */
export class GpuError extends RunError {
  /** `mends` are the things to use instead, before the CPU. */
  constructor(readonly finding: string, ...mends: string[]) {
    super(`${finding} You can use ${listed([...mends, "--backend cpu"], "or")}.`);
  }
}
