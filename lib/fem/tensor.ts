import { symmetricEigen } from "../linalg/dense.ts";

/** A symmetric 3×3 matrix as xx, yy, zz, xy, xz, yz. */
export type Tensor = readonly [number, number, number, number, number, number];

/** Which tensor of a tetrahedron: Jᵀμ⁻¹J / |det J| or |det J| J⁻¹εJ⁻ᵀ. */
export type Metric = "stiffness" | "mass";

/** Where entry (i, j) stands in a `Tensor`. */
export const TENSOR_INDEX = [[0, 3, 4], [3, 1, 5], [4, 5, 2]] as const;

export function isotropic(value: number): Tensor {
  return [value, value, value, 0, 0, 0];
}

export function scaleTensor(factor: number, [xx, yy, zz, xy, xz, yz]: Tensor): Tensor {
  return [factor * xx, factor * yy, factor * zz, factor * xy, factor * xz, factor * yz];
}

export function determinant([xx, yy, zz, xy, xz, yz]: Tensor): number {
  return xx * (yy * zz - yz * yz) - xy * (xy * zz - yz * xz) + xz * (xy * yz - yy * xz);
}

/** vᵀ T v for v = (x, y, z). */
export function quadraticForm(t: Tensor, x: number, y: number, z: number): number {
  return t[0] * x * x + t[1] * y * y + t[2] * z * z +
    2 * (t[3] * x * y + t[4] * x * z + t[5] * y * z);
}

/** Sylvester's criterion; false for NaN. */
export function isPositiveDefinite(tensor: Tensor): boolean {
  const [xx, yy, , xy] = tensor;
  return xx > 0 && xx * yy - xy * xy > 0 && determinant(tensor) > 0;
}

export function inverse(tensor: Tensor): Tensor {
  const [xx, yy, zz, xy, xz, yz] = tensor;
  const d = determinant(tensor);
  return [
    (yy * zz - yz * yz) / d,
    (xx * zz - xz * xz) / d,
    (xx * yy - xy * xy) / d,
    (xz * yz - xy * zz) / d,
    (xy * yz - xz * yy) / d,
    (xy * xz - xx * yz) / d,
  ];
}

/** The geometric mean of the eigenvalues: the scalar that stands in for an anisotropic material. */
export function meanValue(tensor: Tensor): number {
  return Math.cbrt(determinant(tensor));
}

/** Writes the tensor of scale · aᵀ T b over the three vectors a, b in `vectors` [3 × 3]. */
export function writeGram(
  tensor: Tensor | Float64Array,
  vectors: Float64Array,
  scale: number,
  out: Float64Array,
  offset: number,
): void {
  const xx = tensor[0];
  const yy = tensor[1];
  const zz = tensor[2];
  const xy = tensor[3];
  const xz = tensor[4];
  const yz = tensor[5];
  for (let a = 0; a < 3; a++) {
    const x = vectors[3 * a];
    const y = vectors[3 * a + 1];
    const z = vectors[3 * a + 2];
    const tx = xx * x + xy * y + xz * z;
    const ty = xy * x + yy * y + yz * z;
    const tz = xz * x + yz * y + zz * z;
    for (let b = a; b < 3; b++) {
      // This is TENSOR_INDEX[a][b], without the look-up.
      out[offset + (a === b ? a : a + b + 2)] = scale *
        (tx * vectors[3 * b] + ty * vectors[3 * b + 1] + tz * vectors[3 * b + 2]);
    }
  }
}

export function largestEigenvalue(tensor: Tensor): number {
  return Math.max(...symmetricEigen(TENSOR_INDEX.map((row) => row.map((at) => tensor[at]))).values);
}
