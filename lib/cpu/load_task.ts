/** A volume load on the threads. Its product with the table of test functions runs in WebAssembly. */
import { type CellLoadArguments, cellLoads } from "../fem/cell_loads.ts";
import { LOCAL_FUNCTIONS } from "../fem/element.ts";
import type { KeyedModule } from "./kernels.ts";
import type { Task } from "./threads/task.ts";
import type { VectorKernels } from "./vector_kernels.ts";

interface LoadArguments extends CellLoadArguments {
  common: KeyedModule;
  /** [cells × 24] Takes the integrals. */
  out: Float64Array;
}

export const loadTask: Task<LoadArguments> = (args, thread) => {
  const { common, table, out } = args;
  const { combineRows } = thread.instantiate<VectorKernels>(common);
  const rows = table.length / LOCAL_FUNCTIONS;
  const density = new Float64Array(thread.memory.buffer, thread.scratch, rows);
  return cellLoads(args, density, (index) => {
    const integrals = out.byteOffset + out.BYTES_PER_ELEMENT * LOCAL_FUNCTIONS * index;
    combineRows(rows, integrals, table.byteOffset, density.byteOffset);
  });
};
