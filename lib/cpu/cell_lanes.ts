/** The tetrahedra of a part of a form, two to a vector and patch by patch. */
import { LOCAL_FUNCTIONS } from "../fem/element.ts";
import type { Space } from "../fem/space.ts";
import type { CellTable } from "../scheme/cell_form.ts";
import { INDEXED_FUNCTIONS } from "./element_kernel.ts";
import type { Layout } from "./layout.ts";
import type { Scope } from "./threads/arena.ts";
import { VECTOR_BYTES } from "./wasm/instructions.ts";

/** In place of a row: the lane repeats its neighbour's tetrahedron, with a table of zeros. */
const IDLE = -1;

export interface CellLanes {
  /** [patches + 1] In couples: two tetrahedra that share a vector. */
  coupleStart: Uint32Array;
  /** [couples × indexed functions × 2] Places in the patch's copy of its slots. */
  indices: Uint16Array;
  /** [couples × 2] Each lane's row in the part's tables. */
  rows: Int32Array;
}

/** The two lanes of a vector come from a patch's two halves, and so seldom add to the same slot. */
function assignLanes({ patches: { order, start } }: Space, cells?: Uint32Array) {
  const rowOf = new Int32Array(order.length).fill(IDLE);
  for (let row = 0; row < (cells ?? order).length; row++) rowOf[cells?.[row] ?? row] = row;
  const coupleStart = new Uint32Array(start.length);
  const rows = new Int32Array((cells ?? order).length + start.length).fill(IDLE);
  const members = new Int32Array(order.length);
  for (let patch = 0; patch + 1 < start.length; patch++) {
    let count = 0;
    for (let i = start[patch]; i < start[patch + 1]; i++) {
      if (rowOf[order[i]] !== IDLE) members[count++] = rowOf[order[i]];
    }
    const first = coupleStart[patch];
    const couples = Math.ceil(count / 2);
    for (let i = 0; i < count; i++) {
      const lane = i < couples ? 0 : 1;
      rows[2 * (first + i - lane * couples) + lane] = members[i];
    }
    coupleStart[patch + 1] = first + couples;
  }
  return { coupleStart, rows: rows.subarray(0, 2 * coupleStart[start.length - 1]) };
}

/** `cells` are the part's, or all of the mesh's if left out. */
export function buildLanes(
  space: Space,
  { patches, slotStart, halo, haloStart }: Layout,
  cells: Uint32Array | undefined,
  scope: Scope,
): CellLanes {
  const { coupleStart, rows } = assignLanes(space, cells);
  const perCouple = 2 * INDEXED_FUNCTIONS.length;
  // The kernel reads one couple's indices before the first.
  const indices = scope.zeros<Uint16Array>(Uint16Array, perCouple * (coupleStart[patches] + 1))
    .subarray(perCouple);
  const firstShared = slotStart[patches];
  // [pairs of the space] The current patch's place for each pair of its halo.
  const haloPlace = new Uint16Array(space.size / 2);
  for (let patch = 0; patch < patches; patch++) {
    const own = slotStart[patch + 1] - slotStart[patch];
    for (let j = haloStart[patch]; j < haloStart[patch + 1]; j++) {
      haloPlace[halo[j] / VECTOR_BYTES] = own + 2 * (j - haloStart[patch]);
    }
    for (let couple = coupleStart[patch]; couple < coupleStart[patch + 1]; couple++) {
      for (let lane = 0; lane < 2; lane++) {
        const row = rows[2 * couple + lane] === IDLE ? rows[2 * couple] : rows[2 * couple + lane];
        const first = LOCAL_FUNCTIONS * (cells ? cells[row] : row);
        for (let k = 0; k < INDEXED_FUNCTIONS.length; k++) {
          const slot = space.slots[first + INDEXED_FUNCTIONS[k]];
          indices[perCouple * couple + 2 * k + lane] = slot < firstShared
            ? slot - slotStart[patch]
            : haloPlace[slot >> 1] + slot % 2;
        }
      }
    }
  }
  return { coupleStart: scope.share(coupleStart), indices, rows };
}

/** Calls `move` with each number's place in [couples × width × 2] and in [rows × width]. */
function forEachEntry(
  { rows }: CellLanes,
  width: number,
  move: (packed: number, plain: number) => void,
) {
  for (let i = 0; i < rows.length; i++) {
    if (rows[i] === IDLE) continue;
    const lane = i % 2;
    const first = width * (i - lane) + lane;
    for (let k = 0; k < width; k++) move(first + 2 * k, width * rows[i] + k);
  }
}

/** Writes a table to `packed` [couples × width × 2]. */
export function packTable(
  lanes: CellLanes,
  { width, values, scale = 1 }: CellTable,
  packed: Float64Array,
): void {
  forEachEntry(lanes, width, (to, from) => {
    packed[to] = scale * values[from];
  });
}

export function unpackTable(
  lanes: CellLanes,
  packed: Float64Array,
  { width, values }: CellTable,
): void {
  forEachEntry(lanes, width, (from, to) => {
    values[to] = packed[from];
  });
}
