/**
 * Sums Σ c e^(ik r̂·x) over many points x for many directions r̂. Each point is spread over a coarse
 * grid by a B-spline, whose transform is divided out again, and the grid is summed axis by axis.
 */
import { sumEach, type Team } from "../../base/team.ts";
import type { Box } from "../../mesh/extent.ts";
import type { Vector3 } from "../../mesh/mesh.ts";

/** A point has so many complex values. */
export const COMPONENTS = 6;
/** Their real and imaginary parts lie side by side. */
const WIDTH = 2 * COMPONENTS;
/** With these the error of each term is below (nodes − 1)^(−order) = 6e-5. */
const ORDER = 5;
const NODES_PER_WAVELENGTH = 8;

/** A plane across an axis, in which every point has an image. */
export interface Reflection {
  axis: number;
  position: number;
  /** [COMPONENTS] What the image's values are multiplied by. */
  signs: readonly number[];
}

/** Writes the weights of the ORDER nodes that feel a point `fraction` of a spacing past a knot. */
function writeSpline(fraction: number, out: Float64Array): void {
  out.fill(0);
  out[0] = 1;
  for (let degree = 1; degree < ORDER; degree++) {
    for (let i = degree; i >= 0; i--) {
      const rising = i > 0 ? (fraction + degree - i) * out[i - 1] : 0;
      out[i] = (rising + (i + 1 - fraction) * out[i]) / degree;
    }
  }
}

/** Adds a multiple of `column` [ORDER × WIDTH] to the grid from `first` on. */
function addColumn(grid: Float64Array, first: number, weight: number, column: Float64Array): void {
  for (let i = 0; i < ORDER * WIDTH; i += 2) {
    grid[first + i] += weight * column[i];
    grid[first + i + 1] += weight * column[i + 1];
  }
}

/** Sums values [rest × nodes × WIDTH] over the nodes, with factors [nodes × WIDTH]. */
function contract(values: Float64Array, factors: Float64Array): Float64Array {
  const rest = values.length / factors.length;
  const sums = new Float64Array(rest * WIDTH);
  for (let row = 0; row < rest; row++) {
    const first = row * factors.length;
    for (let part = 0; part < WIDTH; part += 2) {
      let re = 0;
      let im = 0;
      for (let i = part; i < factors.length; i += WIDTH) {
        re += values[first + i] * factors[i] - values[first + i + 1] * factors[i + 1];
        im += values[first + i] * factors[i + 1] + values[first + i + 1] * factors[i];
      }
      sums[row * WIDTH + part] = re;
      sums[row * WIDTH + part + 1] = im;
    }
  }
  return sums;
}

export class CurrentGrid {
  readonly #spacing: number;
  readonly #counts: number[];
  /** [x × y × z × WIDTH] */
  readonly #values: Float64Array;
  readonly #splines = [0, 1, 2].map(() => new Float64Array(ORDER));
  readonly #first = [0, 0, 0];
  /** [ORDER × WIDTH] A point's values, spread along z. */
  readonly #column = new Float64Array(ORDER * WIDTH);

  /** All points will lie in `box`. */
  constructor(
    private readonly box: Box,
    private readonly wavenumber: number,
    private readonly reflections: readonly Reflection[],
  ) {
    const sides = box.max.map((high, axis) => high - box.min[axis]);
    // The terms of a small source cancel, so its grid is finer than the wavelength asks.
    this.#spacing = Math.min(2 * Math.PI / wavenumber, Math.max(...sides)) / NODES_PER_WAVELENGTH;
    this.#counts = sides.map((side) => Math.floor(side / this.#spacing) + ORDER);
    this.#values = new Float64Array(this.#counts.reduce((size, count) => size * count, WIDTH));
  }

  /** `values` is [COMPONENTS × 2]. */
  add(position: Vector3 | Float64Array, values: Float64Array): void {
    const first = this.#first;
    const grid = this.#values;
    for (let axis = 0; axis < 3; axis++) {
      const knots = (position[axis] - this.box.min[axis]) / this.#spacing;
      // Rounding may put a point just outside the box.
      first[axis] = Math.max(0, Math.min(Math.floor(knots), this.#counts[axis] - ORDER));
      writeSpline(knots - first[axis], this.#splines[axis]);
    }
    const [alongX, alongY, alongZ] = this.#splines;
    const column = this.#column;
    for (let k = 0; k < ORDER; k++) {
      for (let part = 0; part < WIDTH; part++) column[k * WIDTH + part] = alongZ[k] * values[part];
    }
    for (let i = 0; i < ORDER; i++) {
      for (let j = 0; j < ORDER; j++) {
        const line = ((first[0] + i) * this.#counts[1] + first[1] + j) * this.#counts[2] + first[2];
        addColumn(grid, line * WIDTH, alongX[i] * alongY[j], column);
      }
    }
  }

  /** Adds the points that the other processes have. */
  sumOver(team: Team): void {
    sumEach(team, this.#values);
  }

  /** The sums [COMPONENTS × 2] at the polar angle θ, as a function of the azimuth φ. */
  cone(theta: number): (phi: number) => Float64Array {
    const plane = contract(this.#values, this.#factors(2, Math.cos(theta)));
    return (phi) => {
      const line = contract(plane, this.#factors(1, Math.sin(theta) * Math.sin(phi)));
      return contract(line, this.#factors(0, Math.sin(theta) * Math.cos(phi)));
    };
  }

  /** [nodes × WIDTH] The phase of each node and its image, over the spline's transform. */
  #factors(axis: number, cosine: number): Float64Array {
    const rate = this.wavenumber * cosine;
    const half = rate * this.#spacing / 2;
    const gain = (half / Math.sin(half) || 1) ** ORDER;
    const mirror = this.reflections.find((reflection) => reflection.axis === axis);
    const factors = new Float64Array(this.#counts[axis] * WIDTH);
    for (let node = 0; node < this.#counts[axis]; node++) {
      const x = this.box.min[axis] + (node + 1 - ORDER / 2) * this.#spacing;
      const image = mirror ? 2 * mirror.position - x : 0;
      const ownCosine = Math.cos(rate * x);
      const ownSine = Math.sin(rate * x);
      const imageCosine = Math.cos(rate * image);
      const imageSine = Math.sin(rate * image);
      for (let component = 0; component < COMPONENTS; component++) {
        const sign = mirror?.signs[component] ?? 0;
        factors[node * WIDTH + 2 * component] = gain * (ownCosine + sign * imageCosine);
        factors[node * WIDTH + 2 * component + 1] = gain * (ownSine + sign * imageSine);
      }
    }
    return factors;
  }
}
