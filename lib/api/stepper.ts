/** Leapfrog in a program's hands: it advances the field and looks at it between steps. */
import { InputError, RunError } from "../base/errors.ts";
import { pointFunctional } from "../fem/evaluate.ts";
import { freeSlots } from "../fem/free_matrix.ts";
import type { System } from "../fem/system.ts";
import type { SparseVector } from "../linalg/sparse.ts";
import { AXES } from "../linalg/vector3.ts";
import { locatePoints } from "../mesh/locate.ts";
import { plainSteps, type State, type Stepper as BackendStepper } from "../scheme/backend.ts";
import type { Triple } from "./case_types.ts";
import { isWhole } from "./options.ts";

/** A term amplitude(t) · direction · δ(x − at) of f. A dipole p(t) has the amplitude −p̈(t). */
export interface PointLoad {
  /** Where it acts. */
  at: Triple<number>;
  /** Its direction, whose length is a factor. */
  direction: Triple<number>;
  /** Called once for each step, with the time that the step starts from. */
  amplitude(t: number): number;
}

/** The field's coefficients, numbered as the rows of K and M are. */
export interface FieldState {
  /** [unknowns] The field at the time t. */
  u: Float64Array;
  /** [unknowns] Its rate half a step earlier: (u(t) − u(t − step)) / step. */
  v: Float64Array;
}

/** Calls take effect in the order in which they are made. Dispose of it with `await using`. */
export interface Stepper extends AsyncDisposable {
  /** The time step. */
  readonly step: number;
  /** The time that the field has reached. */
  readonly time: number;
  /** What is doubtful about the initial field. */
  readonly warnings: readonly string[];
  /** Takes so many steps, or one. */
  advance(steps?: number): Promise<void>;
  /** E at a point of the mesh. Between tetrahedra it is the mean of theirs. */
  sample(point: Triple<number>): Promise<[number, number, number]>;
  /** A copy of the coefficients. */
  state(): Promise<FieldState>;
}

/** Bounds the amplitudes that are in memory at once. */
const MOST_BATCH_STEPS = 4096;
/** How many sampled points keep their place in the mesh, which takes a search to find. */
const MOST_REMEMBERED_POINTS = 10000;

export const isTriple = (value: unknown) =>
  Array.isArray(value) && value.length === 3 && value.every(Number.isFinite);

/** The functionals u ↦ direction · E(point). They are also the loads of point sources. */
export function functionalsAt(
  system: System,
  point: Triple<number>,
  directions: readonly Triple<number>[],
): SparseVector[] {
  if (!isTriple(point)) throw new InputError("a point must be three finite numbers.");
  const [locations] = locatePoints(system.domain.mesh, [point]);
  if (locations.length === 0) {
    throw new InputError(`the point (${point.join(", ")}) is outside the mesh.`);
  }
  return directions.map((direction) => pointFunctional(system, locations, direction));
}

export class OpenStepper implements Stepper {
  #steps = 0;
  /** The state after `#steps` steps, if it has been fetched. */
  #state?: State;
  #lastCall: Promise<unknown> = Promise.resolve();
  readonly #functionals = new Map<string, SparseVector[]>();

  constructor(
    readonly step: number,
    readonly warnings: readonly string[],
    private readonly system: System,
    private readonly backend: BackendStepper,
    private readonly loads: readonly PointLoad[],
    private readonly resources: DisposableStack,
  ) {}

  get time(): number {
    return this.#steps * this.step;
  }

  advance(steps = 1): Promise<void> {
    return this.#inTurn(async () => {
      if (!isWhole(steps) || steps < 0) {
        throw new InputError(`advance takes a whole number of steps, not ${steps}.`);
      }
      for (let left = steps; left > 0; left -= MOST_BATCH_STEPS) {
        const count = Math.min(left, MOST_BATCH_STEPS);
        await this.backend.advance(plainSteps(count, this.#amplitudes(count)));
        this.#steps += count;
        this.#state = undefined;
      }
    });
  }

  sample(point: Triple<number>): Promise<[number, number, number]> {
    return this.#inTurn(async () => {
      const key = String(point);
      const functionals = this.#functionals.get(key) ?? functionalsAt(this.system, point, AXES);
      if (this.#functionals.size < MOST_REMEMBERED_POINTS) this.#functionals.set(key, functionals);
      const { u } = await this.#fetchState();
      const [x, y, z] = functionals.map(({ slots, values }) =>
        values.reduce((sum, value, i) => sum + value * u[slots[i]], 0)
      );
      return [x, y, z];
    });
  }

  state(): Promise<FieldState> {
    return this.#inTurn(async () => {
      const { u, v } = await this.#fetchState();
      const slots = freeSlots(this.system.space);
      const gather = (vector: Float64Array) => Float64Array.from(slots, (slot) => vector[slot]);
      return { u: gather(u), v: gather(v) };
    });
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.#lastCall;
    this.resources.dispose();
  }

  /** A backend serves one call at a time. */
  #inTurn<T>(call: () => Promise<T>): Promise<T> {
    const result = this.#lastCall.then(() => {
      if (this.resources.disposed) throw new InputError("the stepper has been disposed of.");
      return call();
    });
    this.#lastCall = result.catch(() => {});
    return result;
  }

  /** [steps × loads] */
  #amplitudes(steps: number): Float64Array<ArrayBuffer> {
    const { length } = this.loads;
    return new Float64Array(steps * length).map((_, at) => {
      const index = at % length;
      const t = (this.#steps + Math.floor(at / length)) * this.step;
      const amplitude = this.loads[index].amplitude(t);
      if (Number.isFinite(amplitude)) return amplitude;
      throw new InputError(`the amplitude of loads[${index}] is ${amplitude} at t = ${t}.`);
    });
  }

  async #fetchState(): Promise<State> {
    if (this.#state) return this.#state;
    const state = await this.backend.readState();
    if (!state.u.every(Number.isFinite)) {
      throw new RunError(`the field is not finite at t = ${this.time}. Check the loads' sizes.`);
    }
    this.#state = state;
    return state;
  }
}
