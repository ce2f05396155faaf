/** How fast each mass block moves on its own: estimates from which the depths are chosen. */
import { LUMPING_RULE } from "../../fem/quadrature.ts";
import type { Space } from "../../fem/space.ts";
import { blockAt, type System } from "../../fem/system.ts";
import { multiplyPacked } from "../../linalg/packed.ts";

/** They bring the estimate within a few per cent, which is less than the rule's own error. */
const POWER_ITERATIONS = 5;

/** [blocks] An estimate of the largest eigenvalue of `inverse` · `matrix` in each block. */
export function largestInBlocks(
  { blockStart, entryStart }: Space,
  inverse: Float64Array,
  matrix: Float64Array,
): Float64Array {
  const largest = new Float64Array(blockStart.length - 1);
  let x = new Float64Array(0);
  let y = x;
  for (let block = 0; block < largest.length; block++) {
    const size = blockStart[block + 1] - blockStart[block];
    if (size > x.length) {
      x = new Float64Array(2 * size);
      y = new Float64Array(2 * size);
    }
    // Uneven, so that no symmetry of the block hides its fastest mode.
    for (let i = 0; i < size; i++) x[i] = (i * i * 0.618 + 0.3) % 1 - 0.45;
    for (let iteration = 0; iteration < POWER_ITERATIONS; iteration++) {
      const denominator = multiplyPacked(matrix, entryStart[block], size, x, y);
      if (denominator === 0) break;
      largest[block] = Math.abs(
        multiplyPacked(inverse, entryStart[block], size, y, x) / denominator,
      );
      for (let i = 0; i < size; i++) x[i] /= largest[block];
    }
  }
  return largest;
}

/** [tetrahedra] The largest of a number that each block has, over each tetrahedron's blocks. */
export function largestAtCells(system: System, ofBlocks: Float64Array): Float64Array {
  const largest = new Float64Array(system.space.patches.order.length);
  for (let cell = 0; cell < largest.length; cell++) {
    for (let point = 0; point < LUMPING_RULE.points.length; point++) {
      largest[cell] = Math.max(largest[cell], ofBlocks[blockAt(system, cell, point)]);
    }
  }
  return largest;
}
