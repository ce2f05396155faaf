/**
 * Interpolates a travelling signal g(t − delay) in the delay, by a polynomial on each of a few
 * panels. It is then a sum of fixed profiles, whose amplitudes are g at the delays of the nodes.
 */
import type { SparseVector } from "../../../linalg/sparse.ts";
import type { Profiles } from "./rim.ts";

/** Longer panels take fewer profiles in all, and shorter ones put fewer on each slot. */
const MOST_PERIODS = 2;
/** The error at the highest frequency. */
const TOLERANCE = 1e-5;
/** The loads take two derivatives, which must be accurate however short the panel is. */
const LEAST_NODES = 6;

/** Its profiles are Chebyshev's polynomials. */
export class Panel implements Profiles {
  readonly #derivatives: Float64Array[];

  constructor(readonly from: number, readonly to: number, readonly count: number) {
    this.#derivatives = [0, 1, 2].map(() => new Float64Array(count));
  }

  at(delay: number): Float64Array[] {
    const [values, first, second] = this.#derivatives;
    const slope = 2 / (this.to - this.from);
    const x = slope * (delay - this.from) - 1;
    values[0] = 1;
    values[1] = x;
    first[1] = slope;
    for (let k = 2; k < this.count; k++) {
      values[k] = 2 * x * values[k - 1] - values[k - 2];
      first[k] = 2 * x * first[k - 1] + 2 * slope * values[k - 1] - first[k - 2];
      second[k] = 2 * x * second[k - 1] + 4 * slope * first[k - 1] - second[k - 2];
    }
    return this.#derivatives;
  }

  /** Turns the load of each polynomial into that of each node, whose amplitude is g at its delay. */
  atNodes(loads: readonly SparseVector[]): { delay: number; load: SparseVector }[] {
    const { from, to, count } = this;
    const { slots } = loads[0];
    return loads.map((_, node) => {
      const angle = Math.PI * (node + 0.5) / count;
      const values = new Float64Array(slots.length);
      loads.forEach((load, k) => {
        const weight = (k === 0 ? 1 : 2) * Math.cos(k * angle) / count;
        for (let i = 0; i < values.length; i++) values[i] += weight * load.values[i];
      });
      return { delay: from + (to - from) * (1 + Math.cos(angle)) / 2, load: { slots, values } };
    });
  }
}

/** Panels that cover the delays from `from` to `to`, for a signal with no frequency above `highest`. */
export function delayPanels(from: number, to: number, highest: number): Panel[] {
  const panels = Math.ceil((to - from) * highest / MOST_PERIODS);
  const width = (to - from) / panels;
  // With n nodes the error is at most 2 (π f width / 2)ⁿ / n!.
  let nodes = 0;
  let error = 2;
  while (error > TOLERANCE || nodes < LEAST_NODES) {
    nodes++;
    error *= Math.PI * highest * width / 2 / nodes;
  }
  return Array.from(
    { length: panels },
    (_, i) => new Panel(from + i * width, from + (i + 1) * width, nodes),
  );
}
