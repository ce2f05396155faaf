/** Reductions in a fixed order, with no atomics: within each workgroup, then over the groups. */
import type { Column } from "../scheme/routine.ts";
import type { Kernel } from "./buffers.ts";
import { type Compilation, withRow } from "./compilation.ts";

/** A kernel adds to `total[k]` for the k-th of its columns, of which it has this many at most. */
export const MOST_SUMS = 2;

/** Two short serial passes need fewer barriers than a tree. */
const GROUP_SUM = `
  var<private> total: vec2<real>;
  var<workgroup> totals: array<vec2<real>, LANES>;
  fn group_sum(lane: u32) {
    totals[lane] = total;
    workgroupBarrier();
    if (lane < 16u) {
      for (var i = lane + 16u; i < LANES; i += 16u) { total += totals[i]; }
      totals[lane] = total;
    }
    workgroupBarrier();
    if (lane == 0u) {
      for (var i = 1u; i < 16u; i++) { total += totals[i]; }
    }
  }`;

/** The kernel, and one after it that adds its lanes' totals to the columns of the row. */
export function summing(
  kernel: Kernel,
  columns: readonly Column[],
  compilation: Compilation,
): Kernel[] {
  if (columns.length === 0) return [kernel];
  const { groups, lanes } = kernel;
  const partials = compilation.buffers.zeros(MOST_SUMS * groups);
  const inGroups: Kernel = {
    ...kernel,
    write: { ...kernel.write, partials },
    functions: GROUP_SUM + (kernel.functions ?? ""),
    main: `${kernel.main}
      group_sum(lane);
      if (lane == 0u) {
        partials[2u * group] = total.x;
        partials[2u * group + 1u] = total.y;
      }`,
  };
  const additions = columns.map((_, k) =>
    `table[first_column() + given.column${k}] += total[${k}];`
  );
  const overGroups: Kernel = {
    groups: 1,
    lanes,
    counts: { count: groups, ...Object.fromEntries(columns.map((at, k) => [`column${k}`, at])) },
    read: { partials },
    update: { table: compilation.residents.table },
    functions: GROUP_SUM,
    main: `
      for (var i = lane; i < given.count; i += LANES) {
        total += vec2(partials[2u * i], partials[2u * i + 1u]);
      }
      group_sum(lane);
      if (lane == 0u) { ${additions.join("\n")} }`,
  };
  return [inGroups, withRow(overGroups, compilation)];
}
