/** Leapfrog on any executor: the state, the current drive, and batches of steps. */
import type { SparseVector } from "../linalg/sparse.ts";
import type { Batch, Drive, Observations, Sampler, SamplingStepper, State } from "./backend.ts";
import { joinCellStates, splitCellMemory } from "./cell_memory.ts";
import { DrivenStep, fieldSizeOf, type Variant } from "./driven_step.ts";
import type { Equation } from "./equation.ts";
import type { Compiled, Executor } from "./executor.ts";
import type { CellState, Vector } from "./routine.ts";
import { largestMagnitude, scaled } from "./scaling.ts";
import type { Step } from "./step.ts";
import { extend, restrict } from "./support.ts";

const NO_DRIVE: Drive = { loads: [], references: [], probes: [] };
/** The field's unit follows a drive only once that has outgrown it by this factor. */
const HEADROOM = 2 ** 10;

/** A drive's routines. All but the plain one are compiled at their first use; the energy needs M too. */
class CompiledDrive implements Disposable {
  readonly #variants = new Map<Variant, Compiled>();

  private constructor(
    private readonly executor: Executor,
    readonly step: DrivenStep,
    readonly plain: Compiled,
  ) {}

  static async open(executor: Executor, step: DrivenStep): Promise<CompiledDrive> {
    return new CompiledDrive(executor, step, await executor.compile(step.routine("plain")));
  }

  async variant(name: Variant): Promise<Compiled> {
    const routine = this.#variants.get(name) ??
      await this.executor.compile(this.step.routine(name));
    this.#variants.set(name, routine);
    return routine;
  }

  [Symbol.dispose](): void {
    for (const routine of this.#variants.values()) routine[Symbol.dispose]();
    this.plain[Symbol.dispose]();
  }
}

export class Leapfrog implements SamplingStepper {
  #driven?: CompiledDrive;
  /** The field's unit; undefined while nothing has told its size. */
  #unit?: number;
  #driveSize = 0;
  readonly #filterStates: readonly Vector[];
  readonly #cellStates: readonly CellState[];

  private constructor(
    private readonly executor: Executor,
    private readonly equation: Equation,
    private readonly step: Step,
    /** It also keeps the state and the matrices in the backend while drives come and go. */
    private readonly undriven: CompiledDrive,
  ) {
    this.#filterStates = equation.filters.flatMap(({ states }) => states);
    this.#cellStates = equation.cellFilters.map(({ state }) => state);
  }

  static async open(executor: Executor, equation: Equation, step: Step): Promise<Leapfrog> {
    const undriven = await CompiledDrive.open(executor, new DrivenStep(equation, step, NO_DRIVE));
    return new Leapfrog(executor, equation, step, undriven);
  }

  bytesPerStep(): Promise<number> {
    return Promise.resolve(this.undriven.plain.bytes);
  }

  async setDrive(drive: Drive): Promise<void> {
    const { executor, equation, step } = this;
    this.#driven?.[Symbol.dispose]();
    this.#driven = undefined;
    this.#driveSize = fieldSizeOf(drive, equation.scaling);
    if (this.#driveSize > HEADROOM * (this.#unit ?? 0)) {
      const state = this.#unit === undefined ? undefined : await this.readState();
      this.#unit = equation.scaling.unitOf(this.#driveSize);
      if (state) await this.writeState({ ...state, unit: this.#unit });
    }
    this.#driven = await CompiledDrive.open(executor, new DrivenStep(equation, step, drive));
  }

  #unitFor({ u, v, unit }: State): number | undefined {
    const { isActive, length, unitOf, magnitudesOf } = this.equation.scaling;
    if (!isActive) return undefined;
    if (unit !== undefined) return unit;
    const [field, rate] = magnitudesOf([u, v]);
    const size = Math.max(field, length * rate, this.#driveSize);
    return size > 0 ? unitOf(size) : undefined;
  }

  async writeState(state: State): Promise<void> {
    const { executor, step: { u, v, impulse }, equation: { scaling } } = this;
    const { memory = [] } = state;
    this.#unit = this.#unitFor(state);
    const rateScale = scaling.length / (this.#unit ?? 1);
    const filterValues = this.#filterStates.map((vector, k) => {
      const support = vector.support!;
      const values = memory[k] ? restrict(support, memory[k]) : new Float64Array(support.size);
      return [vector, scaled(values, rateScale)] as const;
    });
    const cellValues = splitCellMemory(this.#cellStates, state.cellMemory)
      .map((values, k) => [this.#cellStates[k], scaled(values, rateScale)] as const);
    await executor.write([
      [u, scaled(state.u, 1 / (this.#unit ?? 1))],
      [v, scaled(state.v, rateScale)],
      ...filterValues,
      ...cellValues,
    ]);
    if (!impulse) return;
    const stored = memory[this.#filterStates.length];
    if (stored) return executor.write([[impulse.vector, scaled(stored, rateScale)]]);
    using fromRate = await executor.compile({ columns: 0, passes: impulse.fromRate });
    await executor.run([fromRate], new Float64Array(0));
  }

  async readField(): Promise<Float64Array> {
    const [u] = await this.executor.read([this.step.u]);
    return scaled(u, this.#unit ?? 1);
  }

  async readState(): Promise<State> {
    const { executor, step, equation: { system, scaling } } = this;
    const remembering = [...this.#filterStates, ...step.impulse ? [step.impulse.vector] : []];
    const [u, v, ...rest] = await executor.read([
      step.u,
      step.v,
      ...remembering,
      ...this.#cellStates,
    ]);
    const rateUnit = (this.#unit ?? 1) / scaling.length;
    const state: State = { u: scaled(u, this.#unit ?? 1), v: scaled(v, rateUnit) };
    if (this.#unit !== undefined) state.unit = this.#unit;
    if (this.#cellStates.length > 0) {
      state.cellMemory = scaled(
        joinCellStates(this.#cellStates, rest.slice(remembering.length)),
        rateUnit,
      );
    }
    if (remembering.length === 0) return state;
    const memory = remembering.map(({ support }, k) =>
      scaled(support ? extend(system.space, support, rest[k]) : rest[k], rateUnit)
    );
    return { ...state, memory };
  }

  async sampler(given: readonly SparseVector[]): Promise<Sampler> {
    const { executor, step, equation: { scaling } } = this;
    const sizes = Float64Array.from(given, ({ values }) => largestMagnitude(values));
    const unit = scaling.unitOf(scaling.magnitudesOf([sizes])[0]);
    const functionals = given.map(({ slots, values }) => ({
      slots,
      values: scaled(values, 1 / unit),
    }));
    const routine = await executor.compile({
      columns: functionals.length,
      passes: [{ kind: "sample", of: step.u, functionals, first: 0 }],
    });
    return {
      read: async () => {
        const row = new Float64Array(functionals.length);
        await executor.run([routine], row);
        return scaled(row, unit * (this.#unit ?? 1));
      },
      [Symbol.dispose]: () => routine[Symbol.dispose](),
    };
  }

  async advance(batch: Batch): Promise<Observations> {
    const driven = this.#driven ?? this.undriven;
    const routines: Compiled[] = Array(batch.steps).fill(driven.plain);
    for (const n of batch.unmeasuredSteps ?? []) routines[n] = await driven.variant("unmeasured");
    if (batch.energySteps.length > 0) {
      // The undriven routine keeps M in the backend for the drives to come.
      await this.undriven.variant("metered");
      const metered = await driven.variant("metered");
      for (const n of batch.energySteps) routines[n] = metered;
    }
    const table = driven.step.tableOf(batch, this.#unit ?? 1);
    await this.executor.run(routines, table);
    return driven.step.observationsIn(table, batch, this.#unit ?? 1);
  }

  [Symbol.dispose](): void {
    this.#driven?.[Symbol.dispose]();
    this.undriven[Symbol.dispose]();
  }
}
