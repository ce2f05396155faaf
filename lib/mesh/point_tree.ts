const LEAF_POINTS = 8;

/** A tree of tight boxes around points, which adapts to a graded mesh as a grid would not. */
export interface PointTree {
  /** The least x, y, z, then the greatest. */
  box: number[];
  /** Two subtrees, or the indices of a leaf's points. */
  below: [PointTree, PointTree] | Uint32Array;
}

/** Writes the box around the points with the indices from `start` up to `end`. */
export function boxAround(
  points: Float64Array,
  indices: Uint32Array,
  start: number,
  end: number,
  box: number[],
): number[] {
  for (let axis = 0; axis < 3; axis++) {
    let low = Infinity;
    let high = -Infinity;
    for (let i = start; i < end; i++) {
      const value = points[3 * indices[i] + axis];
      if (value < low) low = value;
      if (value > high) high = value;
    }
    box[axis] = low;
    box[axis + 3] = high;
  }
  return box;
}

/** The axis along which a box is longest. */
export function longestAxisOf(box: readonly number[]): number {
  const widths = [box[3] - box[0], box[4] - box[1], box[5] - box[2]];
  return widths.indexOf(Math.max(...widths));
}

export function buildPointTree(
  points: Float64Array,
  indices = new Uint32Array(points.length / 3).map((_, i) => i),
): PointTree {
  const box = boxAround(points, indices, 0, indices.length, [0, 0, 0, 0, 0, 0]);
  if (indices.length <= LEAF_POINTS) return { box, below: indices };
  const axis = longestAxisOf(box);
  const middle = box[axis] + (box[axis + 3] - box[axis]) / 2;
  let split = 0;
  for (let i = 0; i < indices.length; i++) {
    const index = indices[i];
    if (points[3 * index + axis] >= middle) continue;
    indices[i] = indices[split];
    indices[split] = index;
    split++;
  }
  if (split === 0 || split === indices.length) return { box, below: indices };
  const lower = buildPointTree(points, indices.subarray(0, split));
  return { box, below: [lower, buildPointTree(points, indices.subarray(split))] };
}

/** Visits the points of every leaf that meets the box. */
export function visitLeaves(tree: PointTree, box: number[], visit: (leaf: Uint32Array) => void) {
  for (let axis = 0; axis < 3; axis++) {
    if (tree.box[axis] > box[axis + 3] || tree.box[axis + 3] < box[axis]) return;
  }
  if (tree.below instanceof Uint32Array) return visit(tree.below);
  visitLeaves(tree.below[0], box, visit);
  visitLeaves(tree.below[1], box, visit);
}
