/** Algebraic multigrid by smoothed aggregation, for positive definite matrices like a Laplacian's. */
import { addMultiple } from "./combinations.ts";
import { invertPacked, packedIndex, packedLength } from "./packed.ts";
import {
  buildSparse,
  multiplySparse,
  type SparseMatrix,
  sparseProduct,
  transposeSparse,
} from "./sparse.ts";
import type { LinearMap } from "./vectors.ts";

interface Level {
  matrix: SparseMatrix;
  /** [rows]: where each row has its diagonal entry. */
  diagonal: Uint32Array;
  prolongation: SparseMatrix;
  restriction: SparseMatrix;
}

/** Plain data, so that it can be shared with other threads. */
export interface Multigrid {
  levels: Level[];
  /** The inverse is [size × size]. */
  coarsest: { size: number; inverse: Float64Array };
}

const COARSEST_SIZE = 120;
/** A coupling below this share of the diagonal does not tie two nodes together. */
const STRENGTH = 0.03;

/** Groups each node with its strong neighbours. A node that has none stays out, as −1. */
function aggregate({ rows, rowStart, columns, values }: SparseMatrix, diagonal: Uint32Array) {
  const strongNeighbours = (row: number) => {
    const found: number[] = [];
    for (let at = rowStart[row]; at < rowStart[row + 1]; at++) {
      const bound = STRENGTH ** 2 * values[diagonal[row]] * values[diagonal[columns[at]]];
      if (columns[at] !== row && values[at] ** 2 > bound) found.push(columns[at]);
    }
    return found;
  };
  const seeded = new Int32Array(rows).fill(-1);
  let count = 0;
  for (let row = 0; row < rows; row++) {
    if (seeded[row] >= 0) continue;
    const neighbours = strongNeighbours(row);
    if (neighbours.length === 0 || neighbours.some((node) => seeded[node] >= 0)) continue;
    for (const node of [row, ...neighbours]) seeded[node] = count;
    count++;
  }
  const groupOf = seeded.map((group, row) =>
    group >= 0 ? group : seeded[strongNeighbours(row).find((node) => seeded[node] >= 0) ?? row]
  );
  return { groupOf, count };
}

function buildLevel(matrix: SparseMatrix): Level {
  const { rows, rowStart, columns, values } = matrix;
  const diagonal = rowStart.slice(0, rows).map((first, row) => columns.indexOf(row, first));
  const { groupOf, count } = aggregate(matrix, diagonal);
  // One damped Jacobi sweep on the groups' indicators; 2 bounds the spectrum of D⁻¹A closely enough.
  const prolongation = buildSparse(rows, count, (row, add) => {
    for (let at = rowStart[row]; at < rowStart[row + 1]; at++) {
      const group = groupOf[columns[at]];
      const own = at === diagonal[row] ? 1 : 0;
      if (group >= 0) add(group, own - 2 / 3 * values[at] / values[diagonal[row]]);
    }
  });
  return { matrix, diagonal, prolongation, restriction: transposeSparse(prolongation) };
}

export function buildMultigrid(finest: SparseMatrix): Multigrid {
  const levels: Level[] = [];
  let matrix = finest;
  while (matrix.rows > COARSEST_SIZE) {
    const level = buildLevel(matrix);
    levels.push(level);
    matrix = sparseProduct(level.restriction, sparseProduct(matrix, level.prolongation));
  }
  const { rows: size, rowStart, columns, values } = matrix;
  const inverse = new Float64Array(packedLength(size));
  for (let row = 0; row < size; row++) {
    for (let at = rowStart[row]; at < rowStart[row + 1]; at++) {
      inverse[packedIndex(row, columns[at])] = values[at];
    }
  }
  invertPacked(inverse, 0, size);
  const unpacked = new Float64Array(size * size)
    .map((_, at) => inverse[packedIndex(Math.floor(at / size), at % size)]);
  return { levels, coarsest: { size, inverse: unpacked } };
}

/** A forward Gauss-Seidel sweep from zero, and the residual that it leaves: one read of the matrix. */
function presmooth(
  { matrix, diagonal }: Level,
  x: Float64Array,
  b: Float64Array,
  rest: Float64Array,
) {
  const { rows, rowStart, columns, values } = matrix;
  for (let row = 0; row < rows; row++) {
    // `| 0` lets the compiler keep an unsigned index in a 32-bit register.
    const first = rowStart[row] | 0;
    const middle = diagonal[row] | 0;
    let sum = b[row];
    for (let at = first; at < middle; at++) sum -= values[at] * x[columns[at] | 0];
    const value = sum / values[middle];
    x[row] = value;
    rest[row] = 0;
    for (let at = first; at < middle; at++) rest[columns[at] | 0] -= values[at] * value;
  }
}

/** A backward sweep, which makes the cycle symmetric. */
function postsmooth({ matrix, diagonal }: Level, x: Float64Array, b: Float64Array) {
  const { rows, rowStart, columns, values } = matrix;
  for (let row = rows - 1; row >= 0; row--) {
    let sum = b[row];
    const end = rowStart[row + 1] | 0;
    for (let at = rowStart[row] | 0; at < end; at++) sum -= values[at] * x[columns[at] | 0];
    x[row] += sum / values[diagonal[row]];
  }
}

/** One W-cycle, whose quality does not fall with the number of levels. It owns its work vectors. */
export function multigridCycle({ levels, coarsest }: Multigrid): LinearMap {
  if (levels.length === 0) {
    const { size, inverse } = coarsest;
    return (x, b) => {
      x.fill(0);
      // By columns, so that no sum waits for the last. The inverse is symmetric.
      for (let k = 0; k < size; k++) {
        const weight = b[k];
        for (let row = 0; row < size; row++) x[row] += weight * inverse[k * size + row];
      }
    };
  }
  const [level, ...below] = levels;
  const coarseCycle = multigridCycle({ levels: below, coarsest });
  const rest = new Float64Array(level.matrix.rows);
  const coarseB = new Float64Array(level.restriction.rows);
  const coarseX = new Float64Array(level.restriction.rows);
  const again = new Float64Array(level.restriction.rows);
  return (x, b) => {
    presmooth(level, x, b, rest);
    multiplySparse(level.restriction, coarseB, rest);
    coarseCycle(coarseX, coarseB);
    if (below.length > 0) {
      multiplySparse(below[0].matrix, again, coarseX);
      for (let i = 0; i < again.length; i++) coarseB[i] -= again[i];
      coarseCycle(again, coarseB);
      addMultiple(coarseX, 1, again);
    }
    multiplySparse(level.prolongation, rest, coarseX);
    addMultiple(x, 1, rest);
    postsmooth(level, x, b);
  };
}
