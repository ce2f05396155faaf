/** A space's operations as the linear maps that iterative methods take, on all threads. */
import { remembered } from "../base/remembered.ts";
import { sumEach, type Team, total } from "../base/team.ts";
import { teamOf } from "../fem/parts/whole.ts";
import type { Space } from "../fem/space.ts";
import type { LinearMap, Vectors } from "../linalg/vectors.ts";
import type { CellForm } from "../scheme/cell_form.ts";
import { APPLIED, assign, multiply, PRODUCT, type Sweep, type Vector } from "../scheme/routine.ts";
import { commonModule } from "./kernels.ts";
import type { Pool } from "./pool.ts";
import { Residents } from "./residents.ts";
import { prepareSweep } from "./sweep_job.ts";
import type { Scope } from "./threads/arena.ts";
import { CHUNK_PAIRS } from "./vector_tasks.ts";

/** Its maps take shared vectors only, such as those of `vectors`, and work while it lives. */
export class Workspace implements Disposable {
  readonly scope: Scope;
  readonly #owned = new DisposableStack();
  readonly #residents: Residents;
  /** Takes the two sums of a measure. */
  readonly #row: Float64Array;
  readonly #team: Team;

  constructor(private readonly pool: Pool, private readonly space: Space) {
    this.#residents = this.#owned.use(new Residents(pool, space, "f64", false));
    this.scope = this.#owned.use(pool.scope());
    this.#team = teamOf({ space });
    this.#row = this.scope.vector(2);
  }

  /** A sweep is bound to its vectors, and an iterative method passes only a few different ones. */
  #bound(describe: (...vectors: Vector[]) => Sweep): (...arrays: Float64Array[]) => void {
    const prepared = new Map<string, () => void>();
    const prepare = (arrays: Float64Array[]) => {
      const vectors = arrays.map((array) => {
        const vector: Vector = { name: "given" };
        this.#residents.adopt(vector, array, this.#owned);
        return vector;
      });
      return prepareSweep(describe(...vectors), this.#residents, this.#row, this.#owned);
    };
    return (...arrays) => {
      const key = arrays.map(({ byteOffset }) => byteOffset).join();
      const run = remembered(prepared, key, () => prepare(arrays));
      run();
      for (const array of arrays) this.space.part?.halo.clear(array);
    };
  }

  operator(operator: CellForm): LinearMap {
    return this.#bound((out, input) => (
      { kind: "sweep", input, operator, updates: [assign([out, [[1, APPLIED]]])] }
    ));
  }

  blockOperator(blocks: Float64Array): LinearMap {
    const matrix = { name: "blocks", values: () => blocks };
    return this.#bound((out, x) => (
      { kind: "sweep", updates: [multiply(matrix, [[1, x]], [out, [[1, PRODUCT]]])] }
    ));
  }

  /** The two outputs of a form, summed over the mesh. */
  measure(form: CellForm): (x: Float64Array) => [number, number] {
    const run = this.#bound((input) => (
      { kind: "sweep", input, measure: { form, plus: [], columns: [0, 1] }, updates: [] }
    ));
    return (x) => {
      this.#row.fill(0);
      run(x);
      sumEach(this.#team, this.#row);
      return [this.#row[0], this.#row[1]];
    };
  }

  vectors(): Vectors {
    const { pool, scope, space: { size } } = this;
    const team = this.#team;
    const chunks = Math.ceil(size / 2 / CHUNK_PAIRS);
    const call = scope.vector(5);
    const sums = scope.vector(chunks);
    const args = { common: commonModule(), pairs: size / 2, call, sums };
    const combine = pool.prepare(scope, "combine", args);
    const dot = pool.prepare(scope, "dot", args);
    return {
      create: () => scope.vector(size),
      combine(out, a, x, b, y) {
        call.set([out.byteOffset, x.byteOffset, y.byteOffset, a, b]);
        combine(chunks);
      },
      dot(x, y) {
        call.set([x.byteOffset, y.byteOffset]);
        dot(chunks);
        return total(team, sums.reduce((sum, own) => sum + own, 0));
      },
    };
  }

  [Symbol.dispose](): void {
    this.#owned.dispose();
  }
}
