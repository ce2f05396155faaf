/**
 * Where a device stands, how it is turned, and how large it is. A device is described once, without
 * a unit, and a frame writes each of its quantities as the case of the moved device needs it.
 */
import { dot } from "../lib/linalg/dense.ts";

type Vector = readonly number[];
type Matrix = readonly Vector[];

const AXES = [0, 1, 2];
const IDENTITY = AXES.map((i) => AXES.map((j) => Number(i === j)));
const LIGHT_SPEED = 299792458;
const VACUUM_IMPEDANCE = 376.730313412;
export const METRES = { nm: 1e-9, um: 1e-6, mm: 1e-3, inch: 0.0254, m: 1 };

/** The SI unit of each quantity, and its powers of a length, a speed and an impedance at a fixed E. */
const DIMENSIONS = {
  time: ["s", 1, -1, 0],
  frequency: ["Hz", -1, 1, 0],
  field: ["V/m", 0, 0, 0],
  magneticField: ["A/m", 0, 0, -1],
  currentDensity: ["A/m^2", -1, 0, -1],
  moment: ["A m", 2, 0, -1],
  conductivity: ["S/m", -1, 0, -1],
  resistance: ["ohm", 0, 0, 1],
  inductance: ["H", 1, -1, 1],
  capacitance: ["F", 1, -1, -1],
  farField: ["V", 1, 0, 0],
  area: ["m^2", 2, 0, 0],
  power: ["W", 2, 0, -1],
  energy: ["J/s^2", 1, 1, -1],
} as const;

export type Dimension = keyof typeof DIMENSIONS;

/** The rotation of a quaternion of any length. */
export function rotationOf(quaternion: Vector): Matrix {
  const [w, x, y, z] = quaternion;
  return [
    [w * w + x * x - y * y - z * z, 2 * (x * y - w * z), 2 * (x * z + w * y)],
    [2 * (x * y + w * z), w * w - x * x + y * y - z * z, 2 * (y * z - w * x)],
    [2 * (x * z - w * y), 2 * (y * z + w * x), w * w - x * x - y * y + z * z],
  ].map((row) => row.map((entry) => entry / dot(quaternion, quaternion)));
}

/** The point p goes to scale · (rotation · p + shift), which is in the mesh's `unit`. */
export interface Placement {
  rotation?: Matrix;
  shift?: Vector;
  scale?: number;
  unit?: keyof typeof METRES;
}

export class Frame {
  readonly rotation: Matrix;
  readonly shift: Vector;
  readonly scale: number;
  readonly unit?: keyof typeof METRES;

  constructor({ rotation = IDENTITY, shift = [0, 0, 0], scale = 1, unit }: Placement = {}) {
    this.rotation = rotation;
    this.shift = shift;
    this.scale = scale;
    this.unit = unit;
  }

  /** What the device's own 1 is in the moved case's results. */
  size(dimension: Dimension): number {
    const [, ofLength, ofSpeed, ofImpedance] = DIMENSIONS[dimension];
    if (!this.unit) return this.scale ** ofLength;
    return (this.scale * METRES[this.unit]) ** ofLength * LIGHT_SPEED ** ofSpeed *
      VACUUM_IMPEDANCE ** ofImpedance;
  }

  quantity(dimension: Dimension, value: number): number | string {
    const moved = value * this.size(dimension);
    return this.unit ? `${moved} ${DIMENSIONS[dimension][0]}` : moved;
  }

  time = (value: number) => this.quantity("time", value);
  frequency = (value: number) => this.quantity("frequency", value);
  pulse = (frequency: number, bandwidth: number) => {
    return { frequency: this.frequency(frequency), bandwidth: this.frequency(bandwidth) };
  };

  vector = (own: Vector) => this.rotation.map((row) => dot(row, own));
  point = (own: Vector) => this.vector(own).map((x, i) => this.scale * (x + this.shift[i]));
  ownVector = (moved: Vector) => AXES.map((j) => dot(this.rotation.map((row) => row[j]), moved));
  ownPoint = (moved: Vector) => this.ownVector(moved.map((x, i) => x / this.scale - this.shift[i]));

  /** R T Rᵀ, of a matrix or of its diagonal. */
  tensor(own: Matrix | Vector): number[][] {
    const rows = own.map((row, i) => typeof row === "number" ? [0, 0, 0].with(i, row) : row);
    const entry = (i: number, j: number) =>
      dot(this.rotation[i], rows.map((row) => dot(row, this.rotation[j])));
    return AXES.map((i) => AXES.map((j) => entry(Math.min(i, j), Math.max(i, j))));
  }

  /** The side of the bounding box that one like "xmin" becomes, under a rotation of the cube. */
  side = (own: string) => {
    const outward = this.vector(
      [0, 0, 0].with("xyz".indexOf(own[0]), own.endsWith("max") ? 1 : -1),
    );
    const axis = outward.findIndex((x) => Math.abs(x) > 0.5);
    return "xyz"[axis] + (outward[axis] > 0 ? "max" : "min");
  };

  /** The three expressions of a field, from those in the device's own X, Y, Z and T. */
  field(dimension: Dimension, own: readonly string[]): string[] {
    const sum = (weights: Vector, terms: readonly string[]) =>
      `(${weights.map((weight, i) => `(${weight}) * (${terms[i]})`).join(" + ")})`;
    const unshifted = AXES.map((i) => `${"xyz"[i]} / ${this.scale} - (${this.shift[i]})`);
    const variable = (name: string) =>
      name === "T"
        ? `(t / ${this.size("time")})`
        : sum(this.rotation.map((row) => row["XYZ".indexOf(name)]), unshifted);
    const components = own.map((text) => text.replace(/[XYZT]/g, variable));
    return this.rotation.map((row) => `${this.size(dimension)} * ${sum(row, components)}`);
  }
}

/** r̂, θ̂ and φ̂, at angles in degrees. */
export function sphericalBasis(theta: number, phi: number): number[][] {
  const [[sinTheta, cosTheta], [sinPhi, cosPhi]] = [theta, phi]
    .map((degrees) => degrees * Math.PI / 180).map((angle) => [Math.sin(angle), Math.cos(angle)]);
  return [
    [sinTheta * cosPhi, sinTheta * sinPhi, cosTheta],
    [cosTheta * cosPhi, cosTheta * sinPhi, -sinTheta],
    [-sinPhi, cosPhi, 0],
  ];
}
