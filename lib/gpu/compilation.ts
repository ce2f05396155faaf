/** What the kernels of one routine share while it is translated. */
import type { Buffers, Kernel } from "./buffers.ts";
import type { Residents } from "./residents.ts";

export interface Compilation {
  residents: Residents;
  /** Keeps the residents that the routine names. */
  holder: DisposableStack;
  /** For what the routine alone needs. */
  buffers: Buffers;
  /** The width of its table. */
  columns: number;
}

/** A kernel with the means to find a number of the current row as `table[first_column() + k]`. */
export function withRow(kernel: Kernel, { columns }: Compilation): Kernel {
  return {
    ...kernel,
    counts: { ...kernel.counts, columns },
    functions: `${kernel.functions ?? ""}
      fn first_column() -> u32 { return row * given.columns; }`,
  };
}
