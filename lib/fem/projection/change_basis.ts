import { identity, solve } from "../../linalg/dense.ts";
import { LOCAL_FUNCTIONS } from "../element.ts";
import { withHalo } from "../parts/whole.ts";
import type { System } from "../system.ts";

/** Turns hierarchical coefficients into those of the system's own basis. */
export function fromHierarchical(system: System, owned: Float64Array): Float64Array {
  const { element, space } = system;
  const given = withHalo(system, owned);
  const { slots, fixed, patches: { order } } = space;
  const inverse = solve(element.toShapes, identity(element.shapes.length));
  // The inverse is an integer matrix too: the identity, and these few entries
  // [entries × 3], each a row, a column and a value.
  const entries = Int32Array.from(
    inverse.flatMap((row, i) =>
      row.flatMap((value, j) => i === j || Math.abs(value) < 0.5 ? [] : [i, j, Math.round(value)])
    ),
  );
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
