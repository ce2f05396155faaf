/** Groups the updates of a sweep into as few kernels as the device's limit on buffers allows. */
import {
  type AddSparse,
  APPLIED,
  appliesAt,
  type Assign,
  type Column,
  type Depths,
  PRODUCT,
  type Sum,
  type Sweep,
  type Update,
  type Vector,
} from "../scheme/routine.ts";
import type { Support } from "../scheme/support.ts";
import { MOST_SUMS } from "./sums.ts";

/** Each product takes 2 KiB of the 16 KiB of workgroup memory that WebGPU promises, and a sum 4. */
const MOST_PRODUCTS = 5;

/** What a block kernel does to each slot. */
export type Statement =
  | Assign
  | AddSparse
  | Sum
  /** Sets `APPLIED` to the sum of the tetrahedra's results. */
  | { kind: "assemble" }
  | { kind: "gather" | "scatter"; whole: Vector; part: Vector };

/** The statements of one kernel, and the blocks that it runs on. */
export interface Group {
  support?: Support;
  depths: Depths;
  statements: Statement[];
}

/** How a kernel uses vectors of its own blocks, and vectors of the space from within a support. */
export interface Usage {
  /** Read before they are written. */
  loaded: Set<Vector>;
  written: Set<Vector>;
  reached: Set<Vector>;
}

function accessesOf(statement: Statement): (readonly [reads: Vector[], writes?: Vector])[] {
  const vectorsIn = (terms: Assign["values"][number][1] = []) => terms.map(([, vector]) => vector);
  switch (statement.kind) {
    case "assign":
      return [
        [vectorsIn(statement.product?.of)],
        ...statement.values.map(([target, value]) => [vectorsIn(value), target] as const),
      ];
    case "add sparse":
      return [[[statement.target], statement.target]];
    case "sum":
      return [[[statement.left, statement.right]]];
    case "assemble":
      return [[[], APPLIED]];
    case "gather":
      return [[[], statement.part]];
    case "scatter":
      return [[[statement.part]]];
  }
}

export function usageOf(statements: readonly Statement[]): Usage {
  const usage: Usage = { loaded: new Set(), written: new Set(), reached: new Set() };
  for (const statement of statements) {
    if ("whole" in statement) usage.reached.add(statement.whole);
    for (const [reads, target] of accessesOf(statement)) {
      for (const vector of reads) {
        if (vector !== PRODUCT && !usage.written.has(vector)) usage.loaded.add(vector);
      }
      if (target) usage.written.add(target);
    }
  }
  return usage;
}

export function sumColumnsOf(statements: readonly Statement[]): Column[] {
  return [...new Set(statements.flatMap((one) => one.kind === "sum" ? one.column : []))];
}

/** At most this many, as if every temporary vector needed a buffer. */
function buffersOf(statements: readonly Statement[]): number {
  const { loaded, written, reached } = usageOf(statements);
  const buffers = new Set<unknown>([...loaded, ...written, ...reached, "indices"]);
  for (const statement of statements) {
    if (statement.kind === "assemble") buffers.add("results");
    if (statement.kind === "sum") buffers.add("partials");
    if (statement.kind === "add sparse") buffers.add(statement).add(statement.loads).add("table");
    if (statement.kind === "assign") buffers.add("table").add(statement.product?.matrix ?? "table");
  }
  return buffers.size;
}

function split(statements: readonly Statement[], mostBuffers: number): Statement[][] {
  const fits = (some: Statement[]) =>
    buffersOf(some) <= mostBuffers && sumColumnsOf(some).length <= MOST_SUMS &&
    some.filter((one) => one.kind === "assign" && one.product).length <= MOST_PRODUCTS;
  const parts: Statement[][] = [];
  for (const statement of statements) {
    const last = parts.at(-1);
    if (last && fits([...last, statement])) last.push(statement);
    else parts.push([statement]);
  }
  return parts;
}

/** The ranges of depths in which the same updates apply. */
function depthRanges(updates: readonly Update[], from: number, deepest: number): Depths[] {
  const differs = (depth: number) =>
    updates.some((update) => appliesAt(update, depth) !== appliesAt(update, depth - 1));
  const ranges: Depths[] = [];
  for (let depth = from; depth <= deepest; depth++) {
    if (depth === from || differs(depth)) ranges.push({ from: depth, below: depth + 1 });
    else ranges[ranges.length - 1].below++;
  }
  return ranges;
}

export function groupsOf(sweep: Sweep, deepest: number, mostBuffers: number): Group[] {
  const { operator, updates, fromDepth = 0 } = sweep;
  const groups: Group[] = [];
  const add = (place: Omit<Group, "statements">, statements: Statement[]) =>
    groups.push(...split(statements, mostBuffers).map((some) => ({ ...place, statements: some })));

  // Updates on the space run together until one on a support comes between them.
  let opening: Statement[] = operator ? [{ kind: "assemble" }] : [];
  let pending: Exclude<Update, { kind: "within" }>[] = [];
  const flush = () => {
    for (const depths of depthRanges(pending, fromDepth, deepest)) {
      add({ depths }, [...opening, ...pending.filter((update) => appliesAt(update, depths.from))]);
    }
    opening = [];
    pending = [];
  };
  for (const update of updates) {
    if (update.kind !== "within") {
      pending.push(update);
      continue;
    }
    flush();
    const { support, gather, scatter } = update;
    add({ support, depths: { from: fromDepth, below: deepest + 1 } }, [
      { kind: "gather", whole: gather.from, part: gather.to },
      ...update.updates,
      ...scatter ? [{ kind: "scatter", whole: scatter.to, part: scatter.from } as const] : [],
    ]);
  }
  flush();
  return groups;
}
