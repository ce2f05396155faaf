/** How fast a vector function of one variable varies, from its Chebyshev series. */
import { matrixOf } from "../linalg/dense.ts";
import { lagrangeWeights } from "../linalg/lagrange.ts";

/** Gives three components. */
export type Curve = (s: number) => readonly number[];

/** The nodes of one window. An odd number has one in the middle. */
const NODES = 49;
/** A series of a lower degree spans under a period, which tells no frequency. */
const LEAST_DEGREE = 5;
const MOST_HALVINGS = 48;

/** Chebyshev nodes on [0, 1], and the [count × count] matrix from values there to coefficients. */
function chebyshev(count: number) {
  const angle = (node: number) => Math.PI * (node + 0.5) / count;
  return {
    nodes: Array.from({ length: count }, (_, node) => (1 + Math.cos(angle(node))) / 2),
    transform: matrixOf(count, count, (k, node) => (k ? 2 : 1) / count * Math.cos(k * angle(node))),
  };
}

const WINDOW = chebyshev(NODES);

function combine(weights: readonly number[], vectors: readonly (readonly number[])[]): number[] {
  const sum = [0, 0, 0];
  for (let i = 0; i < weights.length; i++) {
    for (let axis = 0; axis < 3; axis++) sum[axis] += weights[i] * vectors[i][axis];
  }
  return sum;
}

function gap(a: readonly number[], b: readonly number[]): number {
  return Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2);
}

/** The highest degree whose terms, with all above it, sum to over `floor`. */
function degreeNeeded(values: (readonly number[])[], floor: number): number {
  let tail = 0;
  for (let degree = NODES - 1; degree > 0; degree--) {
    tail += Math.hypot(...combine(WINDOW.transform[degree], values));
    if (tail > floor) return degree;
  }
  return 0;
}

export interface Search {
  /** The curve is never evaluated outside this interval. */
  between: readonly [number, number];
  /** The places to look at closely. */
  near: readonly number[];
  /** Content of a smaller amplitude is ignored. */
  floor: number;
  /** A window with a larger value, or one that is not finite, is ignored. */
  ceiling?: number;
}

/**
 * The highest frequency of a curve, in cycles; 0 if it has under a period in the whole interval.
 *
 * A window of length L that holds the frequency f needs a series of a degree just above π f L. The
 * windows around each place are halved until the curve is flat in them. One that is too long for its
 * nodes can only understate f, and a shorter one then finds it, so nothing is lost to aliasing.
 */
export function highestFrequencyOf(curve: Curve, search: Search): number {
  const { between: [from, to], near, floor, ceiling = Number.MAX_VALUE } = search;
  let highest = 0;
  for (const place of near) {
    const there = curve(place);
    for (let halvings = 0; halvings < MOST_HALVINGS; halvings++) {
      const length = (to - from) / 2 ** halvings;
      if (Math.PI * highest * length > NODES) continue;
      const start = Math.max(from, Math.min(place - length / 2, to - length));
      const values = WINDOW.nodes.map((node) => curve(start + node * length));
      if (!values.every((value) => Math.hypot(...value) <= ceiling)) continue;
      if (!values.some((value) => gap(value, there) > floor)) break;
      const degree = degreeNeeded(values, floor);
      if (degree < LEAST_DEGREE) continue;
      // A sine's coefficients are the Bessel functions J_k(π f L), which fade over about ∛k terms.
      highest = Math.max(highest, (degree - 1.2 * Math.cbrt(degree)) / (Math.PI * length));
    }
  }
  return highest;
}

/**
 * Returns a measure of how far a curve on [0, 1] is from its interpolating polynomial of a degree:
 * the largest distance between the nodes, and at one more place.
 */
export function interpolationError(degree: number): (curve: Curve, place: number) => number {
  const { nodes } = chebyshev(degree + 1);
  const lagrange = (s: number) => lagrangeWeights(nodes, s);
  // Not symmetric, so that no oscillation vanishes at them all.
  const checks = chebyshev(2 * degree + 3).nodes.map((node) => 0.02 + 0.95 * node);
  const weights = checks.map(lagrange);
  return (curve, place) => {
    const values = nodes.map(curve);
    const errors = checks.map((s, i) => gap(curve(s), combine(weights[i], values)));
    errors.push(gap(curve(place), combine(lagrange(place), values)));
    return Math.max(0, ...errors.filter(Number.isFinite));
  };
}
