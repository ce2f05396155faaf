/** What a backend implements: the means to run routines on one space. */
import type { CellState, Routine, Vector } from "./routine.ts";

/** A routine in a backend's own terms. Its vectors and matrices stay in memory while it lives. */
export interface Compiled extends Disposable {
  /** What a run of it reads and writes, were nothing kept in a cache; 0 if that is not counted. */
  bytes: number;
}

/** Vectors cross this interface as f64, in the numbering of the space or of their support. */
export interface Executor extends Disposable {
  /** Fewer rows than this in a `run` are not worth the wait for their results. */
  readonly leastBatch: number;
  compile(routine: Routine): Promise<Compiled>;
  /**
   * Runs each routine on its own row of `table` [routines × columns], in order. A column that sums
   * are added to must start at zero. The same rows give the same digits however they are grouped.
   */
  run(routines: readonly Compiled[], table: Float64Array): Promise<void>;
  /** Only for vectors that a living routine names. */
  write(values: readonly (readonly [Vector | CellState, Float64Array])[]): Promise<void>;
  read(vectors: readonly (Vector | CellState)[]): Promise<Float64Array[]>;
}

interface Holding extends Disposable {
  value: unknown;
  holders: number;
}

/** A backend's copies of vectors, matrices and tables. Each lives while any routine names it. */
export class Holdings {
  readonly #byKey = new Map<object, Holding>();

  /**
   * The copy of `key`, which `create` makes if there is none. It is kept until `holder` is disposed
   * of. `create` leaves in its argument whatever frees the copy.
   */
  hold<T>(key: object, holder: DisposableStack, create: (owned: DisposableStack) => T): T {
    const holding = this.#byKey.get(key) ?? this.#create(key, create);
    holding.holders++;
    holder.defer(() => {
      holding.holders--;
      if (holding.holders > 0) return;
      this.#byKey.delete(key);
      holding[Symbol.dispose]();
    });
    return holding.value as T;
  }

  #create(key: object, create: (owned: DisposableStack) => unknown): Holding {
    using pending = new DisposableStack();
    const value = create(pending);
    const owned = pending.move();
    const holding = { value, holders: 0, [Symbol.dispose]: () => owned.dispose() };
    this.#byKey.set(key, holding);
    return holding;
  }

  /** The copy of something that is held. */
  get<T>(key: { name: string }): T {
    const holding = this.#byKey.get(key);
    if (!holding) throw new Error(`no routine names "${key.name}"`);
    return holding.value as T;
  }
}
