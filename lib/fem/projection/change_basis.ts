import { identity, solve } from "../../linalg/dense.ts";
import { type Element, LOCAL_FUNCTIONS } from "../element.ts";
import { withHalo } from "../parts/whole.ts";
import type { System } from "../system.ts";

/** [entries × 3] The inverse of `toShapes` is the identity and these few rows, columns and integers. */
function inverseEntries({ toShapes }: Element): Int32Array {
  return Int32Array.from(
    solve(toShapes, identity(toShapes.length)).flatMap((row, i) =>
      row.flatMap((value, j) => i === j || Math.abs(value) < 0.5 ? [] : [i, j, Math.round(value)])
    ),
  );
}

/** Turns hierarchical coefficients into those of the system's own basis. */
export function fromHierarchical(system: System, owned: Float64Array): Float64Array {
  const { element, space } = system;
  const given = withHalo(system, owned);
  const { slots, fixed, patches: { order } } = space;
  const entries = inverseEntries(element);
  const result = new Float64Array(owned);
  const local = new Float64Array(LOCAL_FUNCTIONS);
  for (const cell of order) {
    const first = LOCAL_FUNCTIONS * cell;
    for (let i = 0; i < LOCAL_FUNCTIONS; i++) local[i] = given[slots[first + i]];
    for (let e = 0; e < entries.length; e += 3) {
      local[entries[e]] += entries[e + 2] * given[slots[first + entries[e + 1]]];
    }
    for (let i = 0; i < LOCAL_FUNCTIONS; i++) {
      if (!fixed[slots[first + i]]) result[slots[first + i]] = local[i];
    }
  }
  return result;
}

/** Turns a load on the system's own basis into that on the hierarchical functions. */
export function toHierarchicalLoad(system: System, owned: Float64Array): Float64Array {
  const { element, space: { slots, fixed, size, part } } = system;
  const load = withHalo(system, owned);
  const sharers = new Float64Array(size);
  for (const slot of slots) sharers[slot]++;
  part?.halo.fill(sharers);
  const entries = inverseEntries(element);
  const result = new Float64Array(owned);
  for (let first = 0; first < slots.length; first += LOCAL_FUNCTIONS) {
    for (let e = 0; e < entries.length; e += 3) {
      const from = slots[first + entries[e]];
      const to = slots[first + entries[e + 1]];
      if (!fixed[to]) result[to] += entries[e + 2] * load[from] / sharers[from];
    }
  }
  return result;
}
