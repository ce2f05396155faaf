/** The copies, on the device, of what the routines on one space name. */
import { LOCAL_FUNCTIONS } from "../fem/element.ts";
import type { Space } from "../fem/space.ts";
import type { CellTable } from "../scheme/cell_form.ts";
import { Holdings } from "../scheme/executor.ts";
import type { BlockMatrix, CellState, Vector } from "../scheme/routine.ts";
import type { Support } from "../scheme/support.ts";
import { Buffers, type Store } from "./buffers.ts";
import { cellTable, spaceTable, supportTable } from "./connectivity.ts";
import type { Device } from "./device.ts";
import {
  fromDeviceVector,
  type Layout,
  padded,
  planLayout,
  toDeviceBlocks,
  toDeviceVector,
  workgroupSize,
} from "./layout.ts";
import { Planes, type Transfer } from "./planes.ts";

/** The most numbers in the rows of one read-back. */
const TABLE_LENGTH = 2 ** 18;

/** The blocks of the space or of a support. */
export interface Blocks {
  layout: Layout;
  indices: Store;
}

/** The tetrahedra of a part of a form, in the patches' order. */
export interface Cells {
  /** Their positions in that order, unless they are all. */
  positions?: Uint32Array;
  /** Each one's row in the part's tables. */
  rows: Uint32Array;
  /** The length of a plane. */
  stride: number;
  indices: Store;
}

/** Each method keeps its copy until `holder`, and every other holder of it, is disposed of. */
export class Residents {
  readonly allBlocks: Blocks;
  /** [24 × `resultStride`] Each tetrahedron's own results, which a block kernel adds up. */
  readonly results: Store;
  readonly resultStride: number;
  /** [rows × columns] */
  readonly table: Store;
  readonly tableLength: number;
  readonly #holdings = new Holdings();

  constructor(readonly device: Device, readonly space: Space, buffers: Buffers) {
    const layout = planLayout(space, space.patches, workgroupSize(space));
    this.resultStride = padded(space.patches.order.length, layout.lanes);
    this.results = buffers.zeros(LOCAL_FUNCTIONS * this.resultStride);
    const indices = buffers.indices(spaceTable(space, layout, this.resultStride));
    this.allBlocks = { layout, indices };
    const longest = Math.floor(device.bindingLimit / device.Real.BYTES_PER_ELEMENT);
    this.tableLength = Math.min(TABLE_LENGTH, longest);
    this.table = buffers.zeros(this.tableLength);
  }

  #hold<T>(key: object, holder: DisposableStack, create: (buffers: Buffers) => T): T {
    return this.#holdings.hold(key, holder, (owned) => create(owned.use(new Buffers(this.device))));
  }

  blocks(support: Support | undefined, holder: DisposableStack): Blocks {
    if (!support) return this.allBlocks;
    const whole = this.allBlocks.layout;
    return this.#hold(support, holder, (buffers) => {
      const layout = planLayout(support, this.space.patches, whole.lanes);
      return { layout, indices: buffers.indices(supportTable(support, layout, whole)) };
    });
  }

  vector(vector: Vector, holder: DisposableStack): Store {
    const { layout } = this.blocks(vector.support, holder);
    return this.#hold(vector, holder, (buffers) => {
      const values = vector.values && toDeviceVector(layout, vector.values());
      const store = values ? buffers.reals(values) : buffers.zeros(layout.size);
      const transfer: Transfer = {
        ranges: [{ buffer: store.buffer, length: layout.size }],
        write: (own) => buffers.write(store, toDeviceVector(layout, own)),
        unpack: ([placed]) => fromDeviceVector(layout, placed),
      };
      return { ...transfer, store };
    }).store;
  }

  held(key: Vector | CellState): Transfer {
    return this.#holdings.get(key);
  }

  matrix(matrix: BlockMatrix, { layout }: Blocks, holder: DisposableStack): Store {
    const placed = () => toDeviceBlocks(layout, matrix.values(), matrix.scale ?? 1);
    return this.#hold(matrix, holder, (buffers) => buffers.reals(placed()));
  }

  /** `members` are a part's tetrahedra, or all of the mesh's if left out. */
  cells(members: Uint32Array | undefined, holder: DisposableStack): Cells {
    const { space, allBlocks: { layout } } = this;
    const { order } = space.patches;
    return this.#hold(members ?? space, holder, (buffers) => {
      if (!members) {
        const indices = buffers.indices(cellTable(space, layout));
        return { rows: order, stride: this.resultStride, indices };
      }
      const rowOf = new Int32Array(order.length).fill(-1);
      for (let row = 0; row < members.length; row++) rowOf[members[row]] = row;
      const positions = order.map((_, at) => at).filter((at) => rowOf[order[at]] >= 0);
      return {
        positions,
        rows: positions.map((at) => rowOf[order[at]]),
        stride: padded(positions.length, layout.lanes),
        indices: buffers.indices(cellTable(space, layout, positions)),
      };
    });
  }

  /** A table's planes. */
  cellValues(table: CellTable, cells: Cells, holder: DisposableStack): Planes {
    return this.#hold(table.values, holder, (buffers) => {
      const planes = new Planes(buffers, cells, table.width);
      planes.write(table.values, table.scale);
      return planes;
    });
  }

  cellState(state: CellState, cells: Cells, holder: DisposableStack): Planes {
    return this.#hold(state, holder, (buffers) => new Planes(buffers, cells, state.width));
  }
}
