/** What the clock and the user decide about a run. None of it changes a digit of the results. */

const BATCH_SECONDS = 0.15;
/** Bounds the rows and amplitudes that are in memory at once. */
const MOST_BATCH_STEPS = 4096;
const CHECKPOINT = { leastSeconds: 1, shareOfRun: 0.1, usualSeconds: 600, shareOfTime: 0.02 };
const SIGNALS: Deno.Signal[] = Deno.build.os === "windows" ? ["SIGINT"] : ["SIGINT", "SIGTERM"];

const now = () => performance.now() / 1000;

/** While it lives, Ctrl-C and SIGTERM do not end the process but set `interrupted`. */
export class Pacing implements Disposable {
  interrupted = false;
  /** How many steps to take next. */
  batchSteps = 1;
  readonly #start = now();
  #checkpointDue = now() + CHECKPOINT.leastSeconds;
  readonly #interrupt = () => this.interrupted = true;

  constructor() {
    for (const signal of SIGNALS) Deno.addSignalListener(signal, this.#interrupt);
  }

  /** Times a batch of steps to size the next, and then lets a signal through. */
  async batch<T>(steps: number, work: () => Promise<T>): Promise<T> {
    const start = now();
    const result = await work();
    const fitting = Math.ceil(steps * BATCH_SECONDS / (now() - start));
    this.batchSteps = Math.min(fitting, 4 * this.batchSteps, MOST_BATCH_STEPS);
    await new Promise((resolve) => setTimeout(resolve));
    return result;
  }

  /** A kill costs about a tenth of the run so far, and checkpoints take little of its time. */
  async checkpointIfDue(save: () => Promise<void>): Promise<void> {
    const start = now();
    const { leastSeconds, shareOfRun, usualSeconds, shareOfTime } = CHECKPOINT;
    if (start < this.#checkpointDue) return;
    await save();
    const atRisk = Math.min(shareOfRun * (start - this.#start), usualSeconds);
    this.#checkpointDue = now() + Math.max(leastSeconds, atRisk, (now() - start) / shareOfTime);
  }

  [Symbol.dispose](): void {
    for (const signal of SIGNALS) Deno.removeSignalListener(signal, this.#interrupt);
  }
}
