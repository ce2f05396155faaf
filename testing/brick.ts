/** Mesh files of a brick whose opposite sides match, with its nodes tagged in a random order. */
import { seededRandom } from "../lib/base/random.ts";
import type { Scratch } from "./command.ts";
import { mshContents, quadraticMshContents, writeMsh } from "./gmsh_writer.ts";

export interface Brick {
  /** The coordinates of the grid's planes along x, y and z. */
  planes: number[][];
  /** The tetrahedra whose centroid passes this are the volume group 2, and the others 1. */
  isBody?: (point: number[]) => boolean;
  /** The triangles in this plane of z are the surface group 7. The sides are 1 to 6. */
  sheet?: number;
  /** Makes the cells quadratic, and moves every node. */
  warp?: (point: number[]) => number[];
  seed?: number;
}

export const SIDE_PAIRS = [[1, 2], [3, 4], [5, 6]];

export function evenly(length: number, cells: number): number[] {
  return Array.from({ length: cells + 1 }, (_, i) => length * i / cells);
}

function gridOf(planes: number[][]) {
  const [xs, ys, zs] = planes;
  const points = xs.flatMap((x) => ys.flatMap((y) => zs.map((z) => [x, y, z])));
  const strides = [ys.length * zs.length, zs.length, 1];
  const diagonal = strides[0] + strides[1] + 1;
  const cells = points.flatMap((point, v) => {
    if (point.some((x, axis) => x === planes[axis].at(-1))) return [];
    return strides.flatMap((a) =>
      strides.filter((b) => b !== a).map((b) => [v, v + a, v + a + b, v + diagonal])
    );
  });
  return { points, cells };
}

/** Returns the case's key `mesh`. */
export async function writeBrick(scratch: Scratch, brick: Brick, version: "2.2" | "4.1" = "4.1") {
  const { planes, isBody, sheet, warp, seed = 1 } = brick;
  const { points, cells } = gridOf(planes);
  const grid = {
    points: Float64Array.from(points.flat()),
    tetrahedra: Uint32Array.from(cells.flat()),
  };
  const { nodes, elements } = warp ? quadraticMshContents(grid, warp) : mshContents(grid);
  const surfaces = [
    ...planes.flatMap((along, axis) => [[axis, along[0]], [axis, along.at(-1)!]]),
    [2, sheet!],
  ];
  cells.forEach((cell, i) => {
    const centroid = [0, 1, 2].map((k) => cell.reduce((sum, v) => sum + points[v][k] / 4, 0));
    elements[i].groups = [isBody?.(centroid) ? 2 : 1];
    surfaces.forEach(([axis, at], group) => {
      const face = cell.filter((v) => points[v][axis] === at).map((v) => v + 1);
      if (face.length === 3) elements.push({ type: 2, nodes: face, groups: [group + 1] });
    });
  });
  const random = seededRandom(seed);
  const tags = nodes.map(({ tag }) => ({ tag, rank: random() })).sort((a, b) => a.rank - b.rank);
  const retag = (tag: number) => tags[tag - 1].tag;
  const shuffled = {
    nodes: nodes.map(({ tag, position }) => ({ tag: retag(tag), position })),
    elements: elements.map((element) => ({ ...element, nodes: element.nodes.map(retag) })),
  };
  await Deno.writeFile(scratch.path("brick.msh"), writeMsh(shuffled, { version }));
  return { file: scratch.path("brick.msh") };
}
