/** The same scheme on assembled CSR matrices, in plain JavaScript. */
import { invertBlocks, massBlocks } from "../lib/fem/blocks.ts";
import { freeBlockMatrix, freeMatrix, freeSlots } from "../lib/fem/free_matrix.ts";
import { multiplySparse, type SparseMatrix } from "../lib/linalg/sparse.ts";
import { extend, restrict } from "../lib/scheme/support.ts";
import type { Contestant, Identity, Task } from "./contestant.ts";
import type { Problem } from "./problem.ts";
import { clock } from "./sampling.ts";

/** A problem on its free unknowns, where a step is v += update · K u, u += τ v. */
export interface Assembled {
  stiffness: SparseMatrix;
  /** −τ M⁻¹ */
  update: SparseMatrix;
  step: number;
  start: Float64Array;
  seconds: number;
  /** Puts a vector of free unknowns in the numbering of the problem. */
  toSlots(vector: Float64Array): Float64Array;
}

export function assemble({ system, step, start }: Problem): Assembled {
  const begun = performance.now();
  const free = { slots: freeSlots(system.space) };
  const blocks = invertBlocks(system, massBlocks(system)).map((entry) => -step * entry);
  return {
    stiffness: freeMatrix(system, "K"),
    update: freeBlockMatrix(system.space, blocks),
    step,
    start: restrict(free, start),
    seconds: (performance.now() - begun) / 1000,
    toSlots: (vector) => extend(system.space, free, vector),
  };
}

/** What the baseline and SciPy, which step with the same matrices on one thread, have in common. */
export function assembledEntry(
  { stiffness, update, start, seconds }: Assembled,
  name: Pick<Identity, "contestant" | "backend" | "device">,
): Pick<Contestant, "identity" | "setupSeconds" | "bytes"> {
  const bytesOf = ({ rowStart, columns, values }: SparseMatrix) =>
    rowStart.byteLength + columns.byteLength + values.byteLength;
  return {
    identity: { ...name, precision: "f64", threads: 1, software: false },
    setupSeconds: seconds,
    // In a step, u, v and K u are each read and written once.
    bytes: {
      matvec: bytesOf(stiffness) + 2 * start.byteLength,
      step: bytesOf(stiffness) + bytesOf(update) + 6 * start.byteLength,
    },
  };
}

function leap(
  { rows, rowStart, columns, values }: SparseMatrix,
  force: Float64Array,
  u: Float64Array,
  v: Float64Array,
  step: number,
): void {
  for (let row = 0, at = 0; row < rows; row++) {
    let rate = v[row];
    for (const end = rowStart[row + 1]; at < end; at++) rate += values[at] * force[columns[at]];
    v[row] = rate;
    u[row] += step * rate;
  }
}

export function baselineContestant(assembled: Assembled, device: string): Contestant {
  const { stiffness, update, step, start } = assembled;
  const u = start.slice();
  const v = new Float64Array(u.length);
  const force = v.slice();
  const run = (task: Task, repeats: number) => {
    for (let i = 0; i < repeats; i++) {
      multiplySparse(stiffness, force, u);
      if (task === "step") leap(update, force, u, v, step);
    }
  };
  return {
    ...assembledEntry(assembled, {
      contestant: "assembled baseline",
      backend: "assembled",
      device,
    }),
    time: (task, repeats) => clock(() => run(task, repeats)),
    result(task, repeats) {
      u.set(start);
      v.fill(0);
      run(task, repeats);
      return Promise.resolve(assembled.toSlots(task === "step" ? u : force));
    },
  };
}
