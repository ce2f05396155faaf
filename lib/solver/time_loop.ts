/** The one time loop. It knows sources and monitors, and no file, signal or case. */
import { ALONE, anywhere, greatest, type Team } from "../base/team.ts";
import type { Observations, State, Stepper } from "../scheme/backend.ts";
import { BatchSize } from "./batch_size.ts";
import type { Moment, Monitor } from "./monitor.ts";
import { type Load, type Source, tabulateAmplitudes, type Window } from "./series.ts";

export interface LoopOptions {
  /** It makes the steps first, ..., end − 1. The stepper holds the state before the first. */
  first: number;
  end: number;
  sources: readonly Source[];
  /** They are called in this order. */
  monitors: readonly Monitor[];
  signal?: AbortSignal;
  /** The processes that step together, and so must agree on whatever a clock or a signal decides. */
  team?: Team;
}

export interface LoopOutcome {
  /** Whether it reached its end, a monitor stopped it, or the signal did. */
  reason: "end" | "monitor" | "signal";
  /** The first step that was not made. */
  next: number;
  /** The time that the backend spent on the steps. */
  seconds: number;
}

/** A turn of the event loop takes a millisecond or two, so quick batches share one. */
const YIELD_EVERY_SECONDS = 0.05;

const now = () => performance.now() / 1000;

/** Steps in batches until the end, a monitor's "stop" or the signal. */
export async function runTimeLoop(stepper: Stepper, options: LoopOptions): Promise<LoopOutcome> {
  const loop = new TimeLoop(stepper, options);
  while (loop.n < options.end) {
    await loop.yieldToEvents();
    const isAborted = anywhere(options.team ?? ALONE, options.signal?.aborted ?? false);
    await loop.pauseMonitors(isAborted);
    if (isAborted) return loop.outcome("signal");
    const verdict = await loop.visitMonitors();
    if (verdict === "stop") return loop.outcome("monitor");
    await loop.updateDrive();
    const batch = await loop.stepBatch();
    loop.showMonitors(batch);
  }
  return loop.outcome("end");
}

interface SteppedBatch {
  first: number;
  steps: number;
  /** The steps whose energy any monitor wanted. */
  energySteps: number[];
  all: Observations;
}

/** The phases of `runTimeLoop`, and what they share. */
class TimeLoop {
  /** The next step. */
  n: number;
  readonly #monitors: readonly Monitor[];
  readonly #probeCount: number;
  readonly #batchSize: BatchSize;
  /** The windows that the stepper holds, and the step at which the first of them ends. */
  #drive = { loads: [] as Window<Load>[], references: [] as Window<Float64Array>[], end: 0 };
  /** The state before step n, if it has been fetched. */
  #state?: State;
  #seconds = 0;
  #lastYield = now();

  constructor(private readonly stepper: Stepper, private readonly options: LoopOptions) {
    this.n = options.first;
    this.#monitors = options.monitors;
    this.#probeCount = this.#monitors.reduce((sum, { probes = [] }) => sum + probes.length, 0);
    this.#batchSize = new BatchSize(this.#probeCount);
    if (this.#monitors.filter(({ references }) => references).length > 1) {
      throw new RangeError("a stepper measures its error against one monitor's references");
    }
  }

  /** Lets timers and handlers run, which is how an abort arrives. */
  async yieldToEvents(): Promise<void> {
    if (now() - this.#lastYield < YIELD_EVERY_SECONDS) return;
    await new Promise((resolve) => setTimeout(resolve));
    this.#lastYield = now();
  }

  async pauseMonitors(isAborted: boolean): Promise<void> {
    for (const monitor of this.#monitors) await monitor.pause?.(this.#moment(), isAborted);
  }

  /** Each monitor that is due has its visit, also if an earlier one stops the run. */
  async visitMonitors(): Promise<"stop" | "go on"> {
    const answers = [];
    for (const monitor of this.#monitors) {
      if (monitor.nextVisit?.(this.n) !== this.n) continue;
      answers.push(await monitor.visit?.(this.#moment()));
    }
    return answers.includes("stop") ? "stop" : "go on";
  }

  /** Hands the stepper new vectors when a window has run out. */
  async updateDrive(): Promise<void> {
    if (this.n < this.#drive.end) return;
    const loads = this.options.sources.map((source) => source.windowAt(this.n));
    const references = this.#monitors.flatMap((each) => each.references?.windowAt(this.n) ?? []);
    const end = Math.min(...[...loads, ...references].map((window) => window.end));
    this.#drive = { loads, references, end };
    await this.stepper.setDrive({
      loads: loads.flatMap(({ vectors }) => vectors),
      peaks: loads.flatMap(({ peaks }) => peaks),
      references: references.flatMap(({ vectors }) => vectors),
      probes: this.#monitors.flatMap(({ probes = [] }) => probes),
    });
  }

  /** Steps as far as the batch size, the drive and the next visit allow. */
  async stepBatch(): Promise<SteppedBatch> {
    const first = this.n;
    const visits = this.#monitors.map((monitor) => monitor.nextVisit?.(first + 1) ?? Infinity);
    const end = Math.min(this.options.end, this.#drive.end, ...visits);
    const steps = Math.min(this.#batchSize.steps, end - first);
    const energySteps = [];
    const unmeasuredSteps = [];
    for (let n = first; n < first + steps; n++) {
      if (this.#monitors.some((monitor) => monitor.wantsEnergy?.(n))) energySteps.push(n);
      if (this.#monitors.some((monitor) => monitor.skipsError?.(n))) {
        unmeasuredSteps.push(n - first);
      }
    }
    const batch = {
      steps,
      loadAmplitudes: tabulateAmplitudes(this.#drive.loads, first, steps),
      referenceAmplitudes: tabulateAmplitudes(this.#drive.references, first, steps),
      energySteps: energySteps.map((n) => n - first),
      unmeasuredSteps,
    };
    const started = now();
    const all = await this.stepper.advance(batch);
    const seconds = greatest(this.options.team ?? ALONE, now() - started);
    this.#batchSize.update(steps, seconds);
    this.#seconds += seconds;
    this.#state = undefined;
    this.n += steps;
    return { first, steps, energySteps, all };
  }

  /** Gives each monitor its own part of what the batch observed. */
  showMonitors({ first, steps, energySteps, all }: SteppedBatch): void {
    let column = 0;
    for (const monitor of this.#monitors) {
      const width = monitor.probes?.length ?? 0;
      const probes = new Float64Array(steps * width);
      for (let row = 0; row < steps; row++) {
        const from = row * this.#probeCount + column;
        for (let k = 0; k < width; k++) probes[row * width + k] = all.probes[from + k];
      }
      column += width;
      const wanted = [...energySteps.keys()].filter((i) => monitor.wantsEnergy?.(energySteps[i]));
      monitor.observe?.({
        first,
        steps,
        probes,
        energySteps: wanted.map((i) => energySteps[i]),
        energies: wanted.map((i) => all.energies[i]),
        all,
      });
    }
  }

  outcome(reason: LoopOutcome["reason"]): LoopOutcome {
    return { reason, next: this.n, seconds: this.#seconds };
  }

  #moment(): Moment {
    return {
      n: this.n,
      state: () => this.#fetchState(),
      field: async () => this.#state?.u ?? await this.stepper.readField(),
    };
  }

  async #fetchState(): Promise<State> {
    if (this.#state) return this.#state;
    const state = await this.stepper.readState();
    for (const monitor of this.#monitors) monitor.inspect?.(state, this.n);
    this.#state = state;
    return state;
  }
}
