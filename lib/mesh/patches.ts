import { type Mesh, tetrahedronCount } from "./mesh.ts";

/** A patch of the largest size keeps its unknowns and its result in a core's own cache. */
const LARGEST_PATCH = 2048;
/** Below this, handing a patch to another thread costs more than it saves. */
const SMALLEST_PATCH = 384;
/** Enough patches to balance the threads of a desktop machine. */
const WANTED_PATCHES = 32;
/** Inside a patch, tetrahedra are ordered down to clusters of this size. */
const CLUSTER = 16;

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
    let i = low, j = high;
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
  let longest = axes[0], extent = -1;
  for (const axis of axes) {
    let low = Infinity, high = -Infinity;
    for (let i = from; i < to; i++) {
      const value = axis[order[i]];
      if (value < low) low = value;
      if (value > high) high = value;
    }
    if (high - low > extent) [longest, extent] = [axis, high - low];
  }
  return longest;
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
  const bisect = (from: number, to: number, patches: number) => {
    if (patches === 1) start.push(from);
    if (to - from <= CLUSTER) return;
    const left = patches >> 1;
    const middle = from + Math.round((to - from) * (patches > 1 ? left / patches : 0.5));
    select(order, longestAxis(axes, order, from, to), from, to - 1, middle);
    bisect(from, middle, left);
    bisect(middle, to, patches > 1 ? patches - left : 0);
  };
  bisect(0, count, Math.max(1, Math.round(count / size)));
  return { order, start: Uint32Array.from([...start, count]) };
}
