/** The states of all cell filters as one table, whose layout does not depend on how they are split. */
import type { Domain } from "../fem/domain.ts";
import { layerCells } from "../fem/layer.ts";
import type { CellState } from "./routine.ts";

/** The numbers in a tetrahedron's row. A narrower state is padded with zeros. */
export const CELL_MEMORY_WIDTH = 72;

/** The tetrahedra that have a row, ascending. */
export function cellsWithMemory({ mesh, layer }: Domain): Uint32Array {
  return layer ? layerCells(mesh, layer) : new Uint32Array(0);
}

/** For each state, the row of each of its tetrahedra: their rank among those of all states. */
function rowsOf(states: readonly CellState[]): { rows: Uint32Array[]; count: number } {
  const end = Math.max(...states.map(({ cells }) => (cells.at(-1) ?? -1) + 1));
  const rank = new Uint32Array(end + 1);
  for (const { cells } of states) for (const cell of cells) rank[cell + 1] = 1;
  for (let cell = 1; cell <= end; cell++) rank[cell] += rank[cell - 1];
  return { rows: states.map(({ cells }) => cells.map((cell) => rank[cell])), count: rank[end] };
}

/** `values` has [cells × width] for each state. */
export function joinCellStates(
  states: readonly CellState[],
  values: readonly Float64Array[],
): Float64Array {
  const { rows, count } = rowsOf(states);
  const memory = new Float64Array(CELL_MEMORY_WIDTH * count);
  states.forEach(({ width }, k) =>
    rows[k].forEach((row, i) =>
      memory.set(values[k].subarray(width * i, width * (i + 1)), CELL_MEMORY_WIDTH * row)
    )
  );
  return memory;
}

/** Zeros, if there is no memory. */
export function splitCellMemory(
  states: readonly CellState[],
  memory?: Float64Array,
): Float64Array[] {
  const values = states.map(({ cells, width }) => new Float64Array(cells.length * width));
  if (!memory || states.length === 0) return values;
  const { rows } = rowsOf(states);
  states.forEach(({ width }, k) =>
    rows[k].forEach((row, i) => {
      const first = CELL_MEMORY_WIDTH * row;
      values[k].set(memory.subarray(first, first + width), width * i);
    })
  );
  return values;
}
