/** Divides a mesh's vertices among processes, by recursive coordinate bisection of their weights. */
import { select } from "./patches.ts";
import { boxAround, longestAxisOf } from "./point_tree.ts";

/** Tilts a cut a little, so that one through a plane of a regular grid leaves no scattered vertices. */
const TILT = [1, 1e-6, 1e-12];

/** Writes each vertex's place along the longest side of their box to `key`. */
function writeKeys(points: Float64Array, vertices: Uint32Array, key: Float64Array): void {
  const longest = longestAxisOf(
    boxAround(points, vertices, 0, vertices.length, [0, 0, 0, 0, 0, 0]),
  );
  for (const vertex of vertices) {
    key[vertex] = 0;
    for (let k = 0; k < 3; k++) key[vertex] += TILT[k] * points[3 * vertex + (longest + k) % 3];
  }
}

function weightOf(vertices: Uint32Array, weights: Float64Array): number {
  return vertices.reduce((sum, vertex) => sum + weights[vertex], 0);
}

/** Moves the vertices of the lowest keys, which weigh about `wanted`, to the front, and counts them. */
function splitOff(vertices: Uint32Array, key: Float64Array, weights: Float64Array, wanted: number) {
  let low = 0;
  let high = vertices.length;
  let missing = wanted;
  while (high - low > 1) {
    const middle = Math.floor((low + high) / 2);
    select(vertices, key, low, high - 1, middle);
    const weight = weightOf(vertices.subarray(low, middle), weights);
    if (weight > missing) high = middle;
    else {
      low = middle;
      missing -= weight;
    }
  }
  return low < high && 2 * missing > weights[vertices[low]] ? high : low;
}

/** [vertices] The part of each. `weights` is [vertices], and one without weight is left in part 0. */
export function partitionVertices(
  points: Float64Array,
  weights: Float64Array,
  parts: number,
): Uint32Array {
  const partOf = new Uint32Array(weights.length);
  const key = new Float64Array(weights.length);
  const bisect = (vertices: Uint32Array, first: number, count: number) => {
    if (count === 1) {
      for (const vertex of vertices) partOf[vertex] = first;
      return;
    }
    const half = Math.floor(count / 2);
    writeKeys(points, vertices, key);
    const cut = splitOff(vertices, key, weights, weightOf(vertices, weights) * half / count);
    bisect(vertices.subarray(0, cut), first, half);
    bisect(vertices.subarray(cut), first + half, count - half);
  };
  bisect(partOf.map((_, vertex) => vertex).filter((vertex) => weights[vertex] > 0), 0, parts);
  return partOf;
}
