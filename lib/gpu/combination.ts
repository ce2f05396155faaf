/** Kernels that combine a drive's vectors, with amplitudes from the row of a table. */
import type { SparseVector } from "../linalg/sparse.ts";
import { accumulate } from "../mesh/topology.ts";
import type { Dispatch } from "./device.ts";
import { type Grid, overSlots } from "./grid.ts";
import { toDeviceVector } from "./layout.ts";
import type { Kernel, Store, Workspace } from "./workspace.ts";

/** Where a combination goes, and its amplitudes: a row of `width` numbers for each step. */
export interface Target {
  y: Store;
  amplitudes: Store;
  width: number;
}

/** A vector, and the column of the table that holds its amplitude. */
export interface Term<Vector> {
  vector: Vector;
  column: number;
}

/**
 * y = Σ amplitude · vector, or `minuend` less that sum. The vectors are stored in banks as large as
 * a binding may be, with a dispatch for each bank.
 */
export function denseCombination(
  work: Workspace,
  grid: Grid,
  terms: readonly Term<Float64Array>[],
  { y, amplitudes, width }: Target,
  minuend?: Store,
): Dispatch[] {
  const { layout } = grid;
  const dispatches: Dispatch[] = [];
  const perBank = Math.floor(work.device.bindingLimit / y.buffer.size);
  for (let first = 0; first < terms.length; first += perBank) {
    const members = terms.slice(first, first + perBank);
    const bank = work.zeros(members.length * layout.size);
    members.forEach(({ vector }, k) =>
      work.write(bank, toDeviceVector(layout, vector), k * layout.size)
    );
    const columns = work.indices(Uint32Array.from(members, ({ column }) => column));
    dispatches.push(work.bind({
      ...overSlots(grid),
      counts: { count: members.length, size: layout.size, width },
      read: { bank, columns, amplitudes, minuend: first > 0 ? undefined : minuend },
      [first > 0 ? "update" : "write"]: { y },
      main: `
        var sum = ${first > 0 ? "y[index]" : minuend ? "minuend[index]" : "real()"};
        for (var k = 0u; k < given.count; k++) {
          let amplitude = amplitudes[row * given.width + columns[k]];
          sum ${minuend ? "-=" : "+="} amplitude * bank[k * given.size + index];
        }
        y[index] = sum;`,
    }));
  }
  return dispatches;
}

/** One lane for each row of a sparse matrix. `finish` gets `sum`, its product with `factor`. */
function sparseKernel(
  work: Workspace,
  { layout: { lanes } }: Grid,
  rows: readonly (readonly [column: number, value: number])[][],
  factor: string,
  finish: string,
): Kernel {
  const starts = Uint32Array.from([0, ...rows.map(({ length }) => length)]);
  accumulate(starts);
  const entries = rows.flat();
  return {
    groups: Math.ceil(rows.length / lanes),
    lanes,
    counts: { rows: rows.length },
    read: {
      starts: work.indices(starts),
      columns: work.indices(Uint32Array.from(entries, ([column]) => column)),
      values: work.reals(entries.map(([, value]) => value)),
    },
    main: `
      if (index >= given.rows) { return; }
      var sum = real();
      for (var i = starts[index]; i < starts[index + 1u]; i++) {
        let column = columns[i];
        sum += values[i] * ${factor};
      }
      ${finish}`,
  };
}

/** Σ amplitude · vector, added to y or stored there, on just the slots that some vector has. */
export function sparseCombination(
  work: Workspace,
  grid: Grid,
  terms: readonly Term<SparseVector>[],
  { y, amplitudes, width }: Target,
  operator: "=" | "+=",
): Dispatch[] {
  const bySlot = new Map<number, [number, number][]>();
  for (const { vector: { slots, values }, column } of terms) {
    slots.forEach((slot, i) => bySlot.set(slot, [...bySlot.get(slot) ?? [], [column, values[i]]]));
  }
  if (bySlot.size === 0) return [];
  const factor = "amplitudes[row * given.width + column]";
  const finish = `y[places[index]] ${operator} sum;`;
  const kernel = sparseKernel(work, grid, [...bySlot.values()], factor, finish);
  const places = work.indices(Uint32Array.from(bySlot.keys(), (slot) => grid.layout.place[slot]));
  const read = { ...kernel.read, amplitudes, places };
  return [work.bind({ ...kernel, counts: { ...kernel.counts, width }, read, write: { y } })];
}

/** Writes the value of each probe of u to the row of `signals`. */
export function probeReading(
  work: Workspace,
  grid: Grid,
  probes: readonly SparseVector[],
  u: Store,
  signals: Store,
): Dispatch[] {
  if (probes.length === 0) return [];
  const rows = probes.map(({ slots, values }) =>
    Array.from(slots, (slot, i) => [grid.layout.place[slot], values[i]] as const)
  );
  const finish = "signals[row * given.rows + index] = sum;";
  const kernel = sparseKernel(work, grid, rows, "u[column]", finish);
  return [work.bind({ ...kernel, read: { ...kernel.read, u }, write: { signals } })];
}
