import type { SparseVector } from "../linalg/sparse.ts";
import type { Drive } from "../scheme/backend.ts";
import { normsKernel } from "./cell_kernel.ts";
import { denseCombination, probeReading, sparseCombination, type Term } from "./combination.ts";
import type { Range, Run } from "./device.ts";
import { toDeviceMetrics } from "./layout.ts";
import type { Leapfrog, Scheme } from "./scheme.ts";
import { summation } from "./sums.ts";
import type { Workspace } from "./workspace.ts";

/** The most steps between two read-backs. */
export const MOST_STEPS = 1024;
/** Bounds the commands that wait in the queue, when a step is a long iteration. */
const MOST_DISPATCHES = 32768;

/** The steps of a run with their loads and observations, taken `rows` at a time. */
export interface DrivenSteps {
  rows: number;
  /** The bytes that a step moves, leaving out loads and observations. */
  bytes: number;
  /** Stores the amplitudes of the batch's steps from `first` on in the rows from 0 on. */
  setAmplitudes(loads: Float64Array, references: Float64Array, first: number): void;
  step(run: Run, row: number): void;
  /** Completes the observations of the rows. */
  finish(run: Run): void;
  /** The squared errors and the probes of the first `count` rows. */
  observations(count: number): [Range, Range];
}

function sortLoads(loads: Drive["loads"]) {
  const dense: Term<Float64Array>[] = [];
  const sparse: Term<SparseVector>[] = [];
  loads.forEach((vector, column) =>
    vector instanceof Float64Array
      ? dense.push({ vector, column })
      : sparse.push({ vector, column })
  );
  return { dense, sparse };
}

export function driveSteps(
  work: Workspace,
  { grid, u }: Leapfrog,
  scheme: Scheme,
  { loads, references, probes }: Drive,
): DrivenSteps {
  const { layout, system } = grid;
  const { bindingLimit, Real } = work.device;
  const force = loads.length > 0 ? work.zeros(layout.size) : undefined;
  const update = scheme.step(work, force);
  const widest = Math.max(
    ...[loads, references, probes].map(({ length }) => length),
    2 * layout.cells / layout.lanes,
  );
  const rows = Math.min(
    MOST_STEPS,
    Math.ceil(MOST_DISPATCHES / update.length),
    Math.max(1, Math.floor(bindingLimit / Real.BYTES_PER_ELEMENT / widest)),
  );
  const table = (width: number) => ({ store: work.zeros(rows * width), width });
  const loadTable = table(loads.length);
  const referenceTable = table(references.length);
  const signals = table(probes.length);
  const errors = table(references.length > 0 ? 2 : 0);

  const before = probeReading(work, grid, probes, u, signals.store);
  const after: typeof before = [];
  if (references.length > 0) {
    const error = work.zeros(layout.size);
    const mass = work.reals(toDeviceMetrics(layout, system.metrics.mass));
    const norms = summation(work, normsKernel(work, grid, error, mass), errors.store, rows);
    const terms = references.map((vector, column) => ({ vector, column }));
    const target = { y: error, amplitudes: referenceTable.store, width: references.length };
    before.push(...denseCombination(work, grid, terms, target, u), norms.partial);
    after.push(norms.finish);
  }
  if (force) {
    const { dense, sparse } = sortLoads(loads);
    const target = { y: force, amplitudes: loadTable.store, width: loads.length };
    before.push(
      ...denseCombination(work, grid, dense, target),
      ...sparseCombination(work, grid, sparse, target, dense.length > 0 ? "+=" : "="),
    );
  }

  return {
    rows,
    bytes: update.reduce((sum, [{ bytes }]) => sum + bytes, 0),
    setAmplitudes(ofLoads, ofReferences, first) {
      const fill = ({ store, width }: typeof loadTable, amplitudes: Float64Array) =>
        work.write(store, amplitudes.subarray(first * width, (first + rows) * width));
      fill(loadTable, ofLoads);
      fill(referenceTable, ofReferences);
    },
    step(run, row) {
      for (const dispatch of before) run(dispatch, row);
      for (const command of update) run(...command);
    },
    finish: (run) => after.forEach((dispatch) => run(dispatch)),
    observations: (count) => [
      { buffer: errors.store.buffer, length: count * errors.width },
      { buffer: signals.store.buffer, length: count * signals.width },
    ],
  };
}
