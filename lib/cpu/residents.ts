/** The copies, in shared memory, of what the routines on one space name. */
import { LOCAL_FUNCTIONS } from "../fem/element.ts";
import type { BlockNumbering, Space } from "../fem/space.ts";
import type { Precision } from "../scheme/backend.ts";
import type { CellForm, CellPart, CellTable } from "../scheme/cell_form.ts";
import { Holdings } from "../scheme/executor.ts";
import type { BlockMatrix, CellFilter, CellState, Vector } from "../scheme/routine.ts";
import { localize, nonzeroShare, type Support } from "../scheme/support.ts";
import { buildLanes, type CellLanes, packTable, unpackTable } from "./cell_lanes.ts";
import type { ElementOutputs } from "./element_kernel.ts";
import { cellModule } from "./kernels.ts";
import { buildLayout, type Layout } from "./layout.ts";
import type { Pool } from "./pool.ts";
import { bySegment, describeSegments, packBlocks, presence, type Segments } from "./segments.ts";
import type { CellPass } from "./sweep_task.ts";
import type { Scope } from "./threads/arena.ts";
import { NEGLIGIBLE_IN_F32, type RealArray, REALS } from "./wasm/reals.ts";

/** From this many tetrahedra on, a tenth of the steps' time outweighs scheduling their kernels. */
const WORTH_SCHEDULING = 20_000;

/** Up to this share of the blocks, gathering them is quicker than multiplying the others by zero. */
const SPARSE = 0.3;

export interface Resident {
  array: RealArray;
  /** [segments] For a constant, 1 where it is not all zero: a sweep skips it elsewhere. */
  present?: Uint8Array;
  /** For a state of tetrahedra, how it is packed. */
  lanes?: CellLanes;
  /** A matrix of which few blocks are not zero, on those alone. */
  local?: { support: Support; matrix: BlockMatrix };
}

/** The blocks of the space or of a support. */
export interface Blocks {
  numbering: BlockNumbering;
  segments: Segments;
}

/** [patches] 1 for those that touch any of some slots. */
function patchesAt({ size, slots, patches: { order, start } }: Space, some: Uint32Array) {
  const isAmong = new Uint8Array(size);
  for (const slot of some) isAmong[slot] = 1;
  const touches = (cell: number) => {
    for (let i = 0; i < LOCAL_FUNCTIONS; i++) {
      if (isAmong[slots[LOCAL_FUNCTIONS * cell + i]]) return true;
    }
    return false;
  };
  return new Uint8Array(start.length - 1)
    .map((_, patch) => Number(order.subarray(start[patch], start[patch + 1]).some(touches)));
}

/** The far tails of a source are denormal in f32. */
function dropNegligible(values: RealArray): void {
  for (let i = 0; i < values.length; i++) {
    if (Math.abs(values[i]) < NEGLIGIBLE_IN_F32) values[i] = 0;
  }
}

/** How often a step visits a tetrahedron on average, which is once without local steps. */
function meanVisits({ patches: { start, depths, order } }: Space): number {
  const visitsIn = (patch: number) => (start[patch + 1] - start[patch]) * 2 ** depths[patch];
  return depths.reduce((visits, _, patch) => visits + visitsIn(patch), 0) / order.length;
}

/** Each method keeps its copy until `holder`, and every other holder of it, is disposed of. */
export class Residents implements Disposable {
  readonly layout: Layout;
  readonly allBlocks: Blocks;
  /** [patches] On a part, 1 for those that read what other processes own. */
  readonly readsHalo?: Uint8Array;
  readonly #holdings = new Holdings();
  readonly #scope: Scope;

  /** `isLongRun` says that the kernels will run for thousands of sweeps. */
  constructor(
    readonly pool: Pool,
    readonly space: Space,
    readonly precision: Precision,
    private readonly isLongRun: boolean,
  ) {
    this.#scope = pool.scope();
    this.layout = buildLayout(space, precision, this.#scope);
    const { slotStart, vertexStart, pairCounts, faceCounts, tileStart } = this.layout;
    const segments = { slotStart, vertexStart, pairCounts, faceCounts, tileStart };
    this.allBlocks = { numbering: space, segments };
    this.readsHalo = space.part && patchesAt(space, space.part.halo.slots);
  }

  #hold<T>(key: object, holder: DisposableStack, create: (scope: Scope) => T): T {
    return this.#holdings.hold(key, holder, (owned) => create(owned.use(this.pool.scope())));
  }

  #zeros(scope: Scope, length: number): RealArray {
    return scope.zeros(REALS[this.precision].array, length);
  }

  /** Makes a vector stand for an array that is shared already. */
  adopt(vector: Vector, array: Float64Array, holder: DisposableStack): void {
    this.#hold(vector, holder, (): Resident => ({ array }));
  }

  vector(vector: Vector, { numbering, segments }: Blocks, holder: DisposableStack): Resident {
    return this.#hold(vector, holder, (scope) => {
      const array = this.#zeros(scope, numbering.size);
      if (!vector.values) return { array };
      array.set(vector.values());
      if (this.precision === "f32") dropNegligible(array);
      return { array, present: presence(array, segments.slotStart) };
    });
  }

  /** Both are for what is held already. */
  write(target: Vector | CellState, values: Float64Array): void {
    const { array, lanes } = this.#holdings.get<Resident>(target);
    if ("width" in target) packTable(lanes!, { width: target.width, values }, array);
    else array.set(values);
  }

  read(source: Vector | CellState): Float64Array {
    const { array, lanes } = this.#holdings.get<Resident>(source);
    if (!("width" in source)) {
      const values = new Float64Array(array);
      if (!source.support) this.space.part?.halo.clear(values);
      return values;
    }
    const values = new Float64Array(source.cells.length * source.width);
    unpackTable(lanes!, array, { width: source.width, values });
    return values;
  }

  tiles(matrix: BlockMatrix, { numbering, segments }: Blocks, holder: DisposableStack): Resident {
    return this.#hold(matrix, holder, (scope) => {
      const { tileStart } = segments;
      const array = this.#zeros(scope, tileStart[tileStart.length - 1]);
      const values = matrix.values();
      packBlocks(numbering, values, matrix.scale ?? 1, array);
      const resident = { array, present: presence(array, tileStart) };
      if (numbering !== this.space || nonzeroShare(this.space, values) > SPARSE) return resident;
      const { support, entries } = localize(this.space, values);
      return { ...resident, local: { support, matrix: { ...matrix, values: () => entries } } };
    });
  }

  /** `offsets` [the support's pairs] is the byte offset of each in the space's segment. */
  support(support: Support, holder: DisposableStack): Blocks & { offsets: Uint32Array } {
    return this.#hold(support, holder, (scope) => {
      const { places } = bySegment(this.layout, support.slots.filter((_, i) => i % 2 === 0));
      return {
        numbering: support,
        segments: describeSegments(support, scope),
        offsets: scope.share(places.map((place) => REALS[this.precision].bytes * place)),
      };
    });
  }

  #lanes(cells: Uint32Array | undefined, holder: DisposableStack): CellLanes {
    const { space, layout } = this;
    return this.#hold(cells ?? space, holder, (scope) => buildLanes(space, layout, cells, scope));
  }

  #cellPass(part: CellPart, outputs: ElementOutputs, holder: DisposableStack): CellPass {
    const { space } = this;
    const { cells, tables } = part;
    const lanes = this.#lanes(cells, holder);
    const packed = (table?: CellTable) =>
      table && this.#hold(table.values, holder, (scope) => {
        const values = this.#zeros(scope, table.width * lanes.rows.length);
        packTable(lanes, table, values);
        return { width: table.width, values };
      });
    const visits = (cells ?? space.patches.order).length * meanVisits(space);
    return {
      module: cellModule(
        part,
        outputs,
        this.precision,
        this.isLongRun && visits >= WORTH_SCHEDULING,
      ),
      bundleStart: lanes.bundleStart,
      indices: lanes.indices,
      stiffness: packed(tables.stiffness),
      mass: packed(tables.mass),
    };
  }

  cellPasses(form: CellForm, outputs: ElementOutputs, holder: DisposableStack): CellPass[] {
    return form.map((part) => this.#cellPass(part, outputs, holder));
  }

  filterPass({ part, state }: CellFilter, second: RealArray, holder: DisposableStack): CellPass {
    const lanes = this.#lanes(state.cells, holder);
    const { width } = state;
    const { array } = this.#hold(state, holder, (scope): Resident => (
      { array: this.#zeros(scope, width * lanes.rows.length), lanes }
    ));
    const filter = { state: { values: array, width }, second };
    return { ...this.#cellPass(part, "scatter", holder), filter };
  }

  [Symbol.dispose](): void {
    this.#scope[Symbol.dispose]();
  }
}
