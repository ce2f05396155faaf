/** How many steps to hand to a backend at once. It changes no digit of the results. */

/** Long beside the 10 ms that a GPU waits for each batch, and short beside a user's patience. */
const TARGET_SECONDS = 0.25;
const FIRST_STEPS = 4;
const MOST_GROWTH = 8;
const MOST_STEPS = 16384;
/** Bounds the samples that are in memory at once. */
const MOST_SAMPLES = 2 ** 20;

export class BatchSize {
  readonly #most: number;
  steps = FIRST_STEPS;

  constructor(probes: number) {
    this.#most = Math.min(MOST_STEPS, Math.ceil(MOST_SAMPLES / probes));
  }

  /** Learns from a batch that took `seconds`. */
  update(steps: number, seconds: number): void {
    const fitting = Math.ceil(steps * TARGET_SECONDS / seconds);
    // A quick batch that a visit cut short shows the backend's fixed wait, not its speed.
    const wanted = seconds < TARGET_SECONDS ? Math.max(fitting, this.steps) : fitting;
    this.steps = Math.min(wanted, Math.max(this.steps, MOST_GROWTH * steps), this.#most);
  }
}
