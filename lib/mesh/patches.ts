import { type Mesh, tetrahedronCount } from "./mesh.ts";
import { accumulate } from "./topology.ts";

/** A patch of the largest size still keeps its unknowns and its result in a core's own cache. */
const LARGEST_PATCH = 2560;
/** A mesh of this size stays whole: handing half of it to a thread costs more than it saves. */
const SMALLEST_PATCH = 512;
/** Enough patches to balance the threads of a desktop machine. */
const WANTED_PATCHES = 24;
/** Inside a patch, tetrahedra are ordered down to clusters of this size. */
const CLUSTER = 16;
/** How far a cut may move from the even split, as a share of the tetrahedra that it divides. */
const LEEWAY = 0.08;

/** Compact groups of tetrahedra: patch p is `order[start[p]]` to `order[start[p + 1] − 1]`. */
export interface Patches {
  order: Uint32Array;
  start: Uint32Array;
}

function centroids({ points, tetrahedra }: Mesh): Float64Array[] {
  return [0, 1, 2].map((axis) => {
    const sums = new Float64Array(tetrahedra.length / 4);
    for (let i = 0; i < tetrahedra.length; i++) sums[i >> 2] += points[3 * tetrahedra[i] + axis];
    return sums;
  });
}

/** Hoare's selection: afterwards no key before `nth` exceeds a key from `nth` on. */
function select(order: Uint32Array, key: Float64Array, low: number, high: number, nth: number) {
  while (low < high) {
    const pivot = key[order[nth]];
    let i = low;
    let j = high;
    while (i <= j) {
      while (key[order[i]] < pivot) i++;
      while (key[order[j]] > pivot) j--;
      if (i > j) break;
      const swapped = order[i];
      order[i++] = order[j];
      order[j--] = swapped;
    }
    if (j < nth) low = i;
    if (nth < i) high = j;
  }
}

function longestAxis(axes: Float64Array[], order: Uint32Array, from: number, to: number) {
  let longest = { key: axes[0], low: 0, extent: -1 };
  for (const axis of axes) {
    let low = Infinity;
    let high = -Infinity;
    for (let i = from; i < to; i++) {
      const value = axis[order[i]];
      if (value < low) low = value;
      if (value > high) high = value;
    }
    if (high - low > longest.extent) longest = { key: axis, low, extent: high - low };
  }
  return longest;
}

/**
 * How many tetrahedra to leave below a cut: about `wanted`, but where the centroids are sparsest. A
 * cut through a layer of a layered mesh is ragged, and the patches then share half as much again.
 */
function cleanCut(
  cells: Uint32Array,
  { key, low, extent }: ReturnType<typeof longestAxis>,
  wanted: number,
): number {
  // Some ten bins a layer, if the tetrahedra fill a cube.
  const bins = Math.ceil(6 * Math.cbrt(cells.length));
  const below = new Uint32Array(bins + 2);
  for (const cell of cells) below[1 + Math.floor((key[cell] - low) / extent * bins)]++;
  accumulate(below);
  let best = { count: wanted, cost: Infinity };
  for (let bin = 2; bin < bins; bin++) {
    const shift = Math.abs(below[bin] - wanted) / cells.length;
    const cost = (1 + below[bin + 2] - below[bin - 2]) * (1 + 4 * shift);
    if (shift <= LEEWAY && cost < best.cost) best = { count: below[bin], cost };
  }
  return best.count;
}

/**
 * Recursive coordinate bisection. The patches depend on the mesh alone, never on the number of
 * threads, which is why every thread count adds the same numbers in the same order.
 */
export function cutIntoPatches(mesh: Mesh): Patches {
  const count = tetrahedronCount(mesh);
  const size = Math.min(LARGEST_PATCH, Math.max(SMALLEST_PATCH, count / WANTED_PATCHES));
  const axes = centroids(mesh);
  const order = new Uint32Array(count).map((_, cell) => cell);
  const start: number[] = [];
  const bisect = (from: number, to: number, inPatch: boolean) => {
    const patches = Math.ceil((to - from) / size);
    if (patches === 1 && !inPatch) start.push(from);
    if (to - from <= CLUSTER) return;
    const axis = longestAxis(axes, order, from, to);
    const middle = from +
      (patches === 1 ? to - from >> 1 : cleanCut(
        order.subarray(from, to),
        axis,
        Math.round((to - from) * (patches >> 1) / patches),
      ));
    select(order, axis.key, from, to - 1, middle);
    bisect(from, middle, patches === 1);
    bisect(middle, to, patches === 1);
  };
  bisect(0, count, false);
  return { order, start: Uint32Array.from([...start, count]) };
}
