/** Cuts a mesh into patches: compact groups of tetrahedra that fit a core's cache. */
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

/** Patch p is `order[start[p]]` to `order[start[p + 1] − 1]`. */
export interface Patches {
  /** [tetrahedra] */
  order: Uint32Array;
  /** [patches + 1] */
  start: Uint32Array;
  /** [patches] The depth of the local steps in each. It falls from patch to patch, or stays. */
  depths: Uint8Array;
}

/** How many patches have at least this depth. They are the first ones. */
export function patchesFromDepth({ depths }: Patches, depth: number): number {
  return depths.findLastIndex((own) => own >= depth) + 1;
}

/** [3][tetrahedra] Four times each coordinate of the centroids. */
function centroids({ points, tetrahedra }: Mesh): Float64Array[] {
  return [0, 1, 2].map((axis) => {
    const sums = new Float64Array(tetrahedra.length / 4);
    for (let cell = 0; cell < sums.length; cell++) {
      for (let at = 4 * cell; at < 4 * cell + 4; at++) {
        sums[cell] += points[3 * tetrahedra[at] + axis];
      }
    }
    return sums;
  });
}

/** Hoare's selection: afterwards no key before `nth` exceeds a key from `nth` on. */
export function select(
  order: Uint32Array,
  key: Float64Array,
  low: number,
  high: number,
  nth: number,
) {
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

interface Axis {
  /** [tetrahedra] The centroids' coordinate along it. */
  key: Float64Array;
  low: number;
  extent: number;
}

function longestAxis(axes: Float64Array[], cells: Uint32Array): Axis {
  let longest = { key: axes[0], low: 0, extent: -1 };
  for (const key of axes) {
    let low = Infinity;
    let high = -Infinity;
    for (let i = 0; i < cells.length; i++) {
      const value = key[cells[i]];
      if (value < low) low = value;
      if (value > high) high = value;
    }
    if (high - low > longest.extent) longest = { key, low, extent: high - low };
  }
  return longest;
}

/**
 * How many tetrahedra to leave below a cut: about `wanted`, but where the centroids are sparsest. A
 * cut through a layer of a layered mesh is ragged, and the patches then share half as much again.
 */
function cleanCut(cells: Uint32Array, { key, low, extent }: Axis, wanted: number): number {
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

/** The tetrahedra from the deepest to the shallowest, and where each depth lies among them. */
function sortByDepth(cellDepths: Uint8Array) {
  const order = new Uint32Array(cellDepths.length);
  const groups: { depth: number; from: number; to: number }[] = [];
  const deepest = cellDepths.reduce((most, depth) => Math.max(most, depth), 0);
  let to = 0;
  for (let depth = deepest; depth >= 0; depth--) {
    const from = to;
    for (let cell = 0; cell < order.length; cell++) {
      if (cellDepths[cell] === depth) order[to++] = cell;
    }
    if (to > from) groups.push({ depth, from, to });
  }
  return { order, groups };
}

/**
 * Recursive coordinate bisection, of each depth apart. The patches never depend on the number of
 * threads, which is why every thread count adds the same numbers in the same order.
 */
export function cutIntoPatches(
  mesh: Mesh,
  cellDepths: Uint8Array = new Uint8Array(tetrahedronCount(mesh)),
): Patches {
  const count = tetrahedronCount(mesh);
  const size = Math.min(LARGEST_PATCH, Math.max(SMALLEST_PATCH, count / WANTED_PATCHES));
  const axes = centroids(mesh);
  const { order, groups } = sortByDepth(cellDepths);
  const start: number[] = [];
  const depths: number[] = [];

  const cluster = (from: number, to: number) => {
    if (to - from <= CLUSTER) return;
    const middle = Math.floor((from + to) / 2);
    select(order, longestAxis(axes, order.subarray(from, to)).key, from, to - 1, middle);
    cluster(from, middle);
    cluster(middle, to);
  };
  const bisect = (from: number, to: number, depth: number) => {
    const patches = Math.ceil((to - from) / size);
    if (patches === 1) {
      start.push(from);
      depths.push(depth);
      cluster(from, to);
      return;
    }
    const cells = order.subarray(from, to);
    const axis = longestAxis(axes, cells);
    const evenSplit = Math.round(cells.length * Math.floor(patches / 2) / patches);
    const middle = from + cleanCut(cells, axis, evenSplit);
    select(order, axis.key, from, to - 1, middle);
    bisect(from, middle, depth);
    bisect(middle, to, depth);
  };
  for (const { from, to, depth } of groups) bisect(from, to, depth);
  return { order, start: Uint32Array.from([...start, count]), depths: Uint8Array.from(depths) };
}
