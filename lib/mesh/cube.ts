import { seededRandom } from "../base/random.ts";
import type { Mesh } from "./mesh.ts";

export type CubeFamily = "regular" | "jittered";

/** The largest move of a coordinate of the jittered cube, in cells. */
const JITTER = 0.1;
const SEED = 1;

/** The factor 9/8 keeps the jittered levels non-nested and none smaller than the paper's. */
export function cellsAtLevel(family: CubeFamily, level: number): number {
  return family === "regular" ? 2 ** level : Math.ceil(9 / 8 * 2 ** level);
}

/** The unit cube with `cells` cells a side, each cut in six around its (1, 1, 1) diagonal. */
export function cubeMesh(family: CubeFamily, cells: number): Mesh {
  const side = cells + 1;
  const random = seededRandom(SEED);
  const points = new Float64Array(3 * side ** 3);
  const tetrahedra = new Uint32Array(24 * cells ** 3);
  const strides = [side * side, side, 1];
  const diagonal = side * side + side + 1;
  let filled = 0;
  for (let vertex = 0; vertex < side ** 3; vertex++) {
    const index = strides.map((stride) => Math.floor(vertex / stride) % side);
    index.forEach((i, axis) => {
      const moves = family === "jittered" && i > 0 && i < cells;
      points[3 * vertex + axis] = (moves ? i + JITTER * (2 * random() - 1) : i) / cells;
    });
    if (index.includes(cells)) continue;
    for (const first of strides) {
      for (const second of strides) {
        if (first === second) continue;
        tetrahedra[filled] = vertex;
        tetrahedra[filled + 1] = vertex + first;
        tetrahedra[filled + 2] = vertex + first + second;
        tetrahedra[filled + 3] = vertex + diagonal;
        filled += 4;
      }
    }
  }
  return { points, tetrahedra, triangles: new Uint32Array(0), groups: [] };
}
