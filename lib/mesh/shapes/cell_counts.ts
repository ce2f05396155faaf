/** How many cells a scene will have, from its sizes alone. */
import { sum } from "../../linalg/dense.ts";
import { minus, norm } from "../../linalg/vector3.ts";
import { sizeOfVolume } from "../sizes.ts";
import { boxOf, leastVolumeOf } from "./distances.ts";
import type { Scene } from "./shapes.ts";

/** The cells that grow away from a shape count as a coat of so many sizes on each side. */
const COAT = 2;

/** In a block whose sides are given in sizes. */
const cellsIn = (sides: number[]) => sizeOfVolume(sides.reduce((a, b) => a * b)) ** 3;

export function leastCellsOf({ shapes, size = Infinity, mirrors = [] }: Scene): number {
  const inWhole = shapes.filter(({ isVoid }) => !isVoid)
    .reduce((most, shape) => Math.max(most, cellsIn([leastVolumeOf(shape) / size ** 3])), 0);
  return inWhole / 2 ** mirrors.length;
}

/** Above the true count as a rule. Nothing where only Gmsh knows the sizes. */
export function mostCellsOf({ shapes, size: largest, foci = [] }: Scene): number | undefined {
  if (largest === undefined || shapes.some(({ type }) => type === "model")) return undefined;
  const inShapes = shapes.map((shape) => {
    const { min, max } = boxOf(shape);
    const size = Math.min(largest, shape.size ?? Infinity);
    return cellsIn(minus(max, min).map((side) => side / size + 2 * COAT));
  });
  const atFoci = foci.map(({ from, to, radius, size, growth = 1 }) => {
    const width = 2 * (radius / size + 1 / growth);
    return cellsIn([norm(minus(to, from)) / size + width, width, width]);
  });
  return sum(inShapes) + sum(atFoci);
}
