/** Reductions in a fixed order, with no atomics: within each workgroup, then over the groups. */
import type { Dispatch } from "./device.ts";
import type { Kernel, Store, Workspace } from "./workspace.ts";

/** A lane adds to `total`. Two short serial passes need fewer barriers than a tree. */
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

const store = (target: string, at: string) => `
  group_sum(lane);
  if (lane == 0u) {
    ${target}[2u * (${at})] = total.x;
    ${target}[2u * (${at}) + 1u] = total.y;
  }`;

export interface Summation {
  /** The kernel itself, which leaves a pair of sums for each workgroup. */
  partial: Dispatch;
  /** Adds them up into the row's pair of `sums`. */
  finish: Dispatch;
}

/**
 * Sums the `total` of a kernel's lanes. With `rows` above one, the partial sums of that many rows
 * are kept, and a single `finish` at row 0 serves them all.
 */
export function summation(work: Workspace, kernel: Kernel, sums: Store, rows = 1): Summation {
  const { groups, lanes } = kernel;
  const partials = work.zeros(2 * groups * rows);
  const stride = rows > 1 ? groups : 0;
  const partial = work.bind({
    ...kernel,
    counts: { ...kernel.counts, stride },
    write: { ...kernel.write, partials },
    functions: GROUP_SUM + (kernel.functions ?? ""),
    main: kernel.main + store("partials", "row * given.stride + group"),
  });
  const finish = work.bind({
    groups: rows,
    lanes,
    counts: { count: groups },
    read: { partials },
    write: { sums },
    functions: GROUP_SUM,
    main: `
      for (var i = lane; i < given.count; i += LANES) {
        let at = 2u * (group * given.count + i);
        total += vec2(partials[at], partials[at + 1u]);
      }
      ${store("sums", "row + group")}`,
  });
  return { partial, finish };
}

/** The first of each pair of sums. */
export function firstSums(pairs: Float64Array): Float64Array {
  return pairs.filter((_, i) => i % 2 === 0);
}
