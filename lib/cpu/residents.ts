/** The copies, in shared memory, of what the routines on one space name. */
import type { BlockNumbering, Space } from "../fem/space.ts";
import type { CellForm, CellPart, CellTable } from "../scheme/cell_form.ts";
import { Holdings } from "../scheme/executor.ts";
import type { BlockMatrix, Vector } from "../scheme/routine.ts";
import type { Support } from "../scheme/support.ts";
import { buildLanes, packTable } from "./cell_lanes.ts";
import type { ElementOutputs } from "./element_kernel.ts";
import { cellModule } from "./kernels.ts";
import { buildLayout, type Layout } from "./layout.ts";
import { bySegment, describeSegments, packBlocks, presence, type Segments } from "./segments.ts";
import type { CellPass } from "./sweep_task.ts";
import type { Scope } from "./threads/arena.ts";
import type { Pool } from "./threads/pool.ts";

/** From this many tetrahedra on, a tenth of the steps' time outweighs scheduling their kernels. */
const WORTH_SCHEDULING = 20_000;

export interface Resident {
  array: Float64Array;
  /** [segments] For a constant, 1 where it is not all zero: a sweep skips it elsewhere. */
  present?: Uint8Array;
}

/** The blocks of the space or of a support. */
export interface Blocks {
  numbering: BlockNumbering;
  segments: Segments;
}

/** Each method keeps its copy until `holder`, and every other holder of it, is disposed of. */
export class Residents implements Disposable {
  readonly layout: Layout;
  readonly allBlocks: Blocks;
  readonly #holdings = new Holdings();
  readonly #scope: Scope;

  /** `isLongRun` says that the kernels will run for thousands of sweeps. */
  constructor(readonly pool: Pool, readonly space: Space, private readonly isLongRun: boolean) {
    this.#scope = pool.scope();
    this.layout = buildLayout(space, this.#scope);
    const { slotStart, vertexStart, pairCounts, faceCounts, tileStart } = this.layout;
    const segments = { slotStart, vertexStart, pairCounts, faceCounts, tileStart };
    this.allBlocks = { numbering: space, segments };
  }

  #hold<T>(key: object, holder: DisposableStack, create: (scope: Scope) => T): T {
    return this.#holdings.hold(key, holder, (owned) => create(owned.use(this.pool.scope())));
  }

  /** Makes a vector stand for an array that is shared already. */
  adopt(vector: Vector, array: Float64Array, holder: DisposableStack): void {
    this.#hold(vector, holder, (): Resident => ({ array }));
  }

  vector(vector: Vector, { numbering, segments }: Blocks, holder: DisposableStack): Resident {
    return this.#hold(vector, holder, (scope) => {
      const array = scope.vector(numbering.size);
      if (!vector.values) return { array };
      array.set(vector.values());
      return { array, present: presence(array, segments.slotStart) };
    });
  }

  arrayOf(vector: Vector): Float64Array {
    return this.#holdings.get<Resident>(vector).array;
  }

  tiles(matrix: BlockMatrix, { numbering, segments }: Blocks, holder: DisposableStack): Resident {
    return this.#hold(matrix, holder, (scope) => {
      const { tileStart } = segments;
      const array = scope.vector(tileStart[tileStart.length - 1]);
      packBlocks(numbering, matrix.values(), matrix.scale ?? 1, array);
      return { array, present: presence(array, tileStart) };
    });
  }

  /** `offsets` [the support's pairs] is the byte offset of each in the space's segment. */
  support(support: Support, holder: DisposableStack): Blocks & { offsets: Uint32Array } {
    return this.#hold(support, holder, (scope) => {
      const { places } = bySegment(this.layout, support.slots.filter((_, i) => i % 2 === 0));
      return {
        numbering: support,
        segments: describeSegments(support, scope),
        offsets: scope.share(places.map((place) => 8 * place)),
      };
    });
  }

  #cellPass(part: CellPart, outputs: ElementOutputs, holder: DisposableStack): CellPass {
    const { space, layout } = this;
    const { cells, tables } = part;
    const lanes = this.#hold(
      cells ?? space,
      holder,
      (own) => buildLanes(space, layout, cells, own),
    );
    const packed = (table?: CellTable) =>
      table && {
        width: table.width,
        values: this.#hold(table.values, holder, (own) => packTable(lanes, table, own)),
      };
    // Local steps visit the deepest tetrahedra this many times.
    const visits = (cells ?? space.patches.order).length * 2 ** space.patches.depths[0];
    return {
      module: cellModule(part, outputs, this.isLongRun && visits >= WORTH_SCHEDULING),
      coupleStart: lanes.coupleStart,
      indices: lanes.indices,
      stiffness: packed(tables.stiffness),
      mass: packed(tables.mass),
    };
  }

  cellPasses(form: CellForm, outputs: ElementOutputs, holder: DisposableStack): CellPass[] {
    return form.map((part) => this.#cellPass(part, outputs, holder));
  }

  [Symbol.dispose](): void {
    this.#scope[Symbol.dispose]();
  }
}
