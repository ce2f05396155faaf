/** The tetrahedra of a part of a form, a bundle to a vector and patch by patch. */
import { LOCAL_FUNCTIONS } from "../fem/element.ts";
import type { Space } from "../fem/space.ts";
import type { CellTable } from "../scheme/cell_form.ts";
import { INDEXED_FUNCTIONS } from "./element_kernel.ts";
import type { Layout } from "./layout.ts";
import type { Scope } from "./threads/arena.ts";
import { type RealArray, REALS } from "./wasm/reals.ts";

/** In place of a row: the lane repeats the first lane's tetrahedron, with a table of zeros. */
const IDLE = -1;

export interface CellLanes {
  /** How many tetrahedra share a vector. They are a bundle. */
  width: number;
  /** [patches + 1] */
  bundleStart: Uint32Array;
  /** [bundles × indexed functions × lanes] Places in the patch's copy of its slots. */
  indices: Uint16Array;
  /** [bundles × lanes] Each lane's row in the part's tables. */
  rows: Int32Array;
}

/** The lanes of a vector come from different parts of a patch, and so seldom add to the same slot. */
function assignLanes({ patches: { order, start } }: Space, lanes: number, cells?: Uint32Array) {
  const rowOf = new Int32Array(order.length).fill(IDLE);
  for (let row = 0; row < (cells ?? order).length; row++) rowOf[cells?.[row] ?? row] = row;
  const bundleStart = new Uint32Array(start.length);
  const rows = new Int32Array((cells ?? order).length + lanes * start.length).fill(IDLE);
  const members = new Int32Array(order.length);
  for (let patch = 0; patch + 1 < start.length; patch++) {
    let count = 0;
    for (let i = start[patch]; i < start[patch + 1]; i++) {
      if (rowOf[order[i]] !== IDLE) members[count++] = rowOf[order[i]];
    }
    const first = bundleStart[patch];
    const bundles = Math.ceil(count / lanes);
    for (let i = 0; i < count; i++) {
      const lane = Math.floor(i / bundles);
      rows[lanes * (first + i - lane * bundles) + lane] = members[i];
    }
    bundleStart[patch + 1] = first + bundles;
  }
  return { bundleStart, rows: rows.subarray(0, lanes * bundleStart[start.length - 1]) };
}

/** `cells` are the part's, or all of the mesh's if left out. */
export function buildLanes(
  space: Space,
  { patches, slotStart, halo, haloStart, precision }: Layout,
  cells: Uint32Array | undefined,
  scope: Scope,
): CellLanes {
  const { lanes, pairBytes } = REALS[precision];
  const { bundleStart, rows } = assignLanes(space, lanes, cells);
  const perBundle = lanes * INDEXED_FUNCTIONS.length;
  // The kernel reads one bundle's indices before the first.
  const indices = scope.zeros<Uint16Array>(Uint16Array, perBundle * (bundleStart[patches] + 1))
    .subarray(perBundle);
  const firstShared = slotStart[patches];
  // [pairs of the space] The current patch's place for each pair of its halo.
  const haloPlace = new Uint16Array(space.size / 2);
  for (let patch = 0; patch < patches; patch++) {
    const own = slotStart[patch + 1] - slotStart[patch];
    for (let j = haloStart[patch]; j < haloStart[patch + 1]; j++) {
      haloPlace[halo[j] / pairBytes] = own + 2 * (j - haloStart[patch]);
    }
    for (let bundle = bundleStart[patch]; bundle < bundleStart[patch + 1]; bundle++) {
      for (let lane = 0; lane < lanes; lane++) {
        const row = rows[lanes * bundle + (rows[lanes * bundle + lane] === IDLE ? 0 : lane)];
        const first = LOCAL_FUNCTIONS * (cells ? cells[row] : row);
        for (let k = 0; k < INDEXED_FUNCTIONS.length; k++) {
          const slot = space.slots[first + INDEXED_FUNCTIONS[k]];
          indices[perBundle * bundle + lanes * k + lane] = slot < firstShared
            ? slot - slotStart[patch]
            : haloPlace[slot >> 1] + slot % 2;
        }
      }
    }
  }
  return { width: lanes, bundleStart: scope.share(bundleStart), indices, rows };
}

/** Calls `move` with each number's place in [bundles × width × lanes] and in [rows × width]. */
function forEachEntry(
  { rows, width: lanes }: CellLanes,
  width: number,
  move: (packed: number, plain: number) => void,
) {
  for (let i = 0; i < rows.length; i++) {
    if (rows[i] === IDLE) continue;
    const lane = i % lanes;
    const first = width * (i - lane) + lane;
    for (let k = 0; k < width; k++) move(first + lanes * k, width * rows[i] + k);
  }
}

/** Writes a table to `packed` [bundles × width × lanes]. */
export function packTable(
  lanes: CellLanes,
  { width, values, scale = 1 }: CellTable,
  packed: RealArray,
): void {
  forEachEntry(lanes, width, (to, from) => {
    packed[to] = scale * values[from];
  });
}

export function unpackTable(
  lanes: CellLanes,
  packed: RealArray,
  { width, values }: CellTable,
): void {
  forEachEntry(lanes, width, (from, to) => {
    values[to] = packed[from];
  });
}
