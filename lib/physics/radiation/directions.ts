/** Directions on the sphere, and the far field in one of them. */
import type { Complex } from "../../linalg/complex.ts";
import type { Vector3 } from "../../mesh/mesh.ts";

/** In radians. */
export interface Direction {
  theta: number;
  phi: number;
}

/** The components of F along θ̂ and φ̂. */
export interface FarVector {
  theta: Complex;
  phi: Complex;
}

/** Peaks that differ by less than this share are equally high. */
export const EQUAL_PEAKS = 1e-6;

/** r̂, θ̂ and φ̂ */
export function basisAt({ theta, phi }: Direction): Record<"outward" | "south" | "east", Vector3> {
  const [sine, cosine] = [Math.sin(theta), Math.cos(theta)];
  const [x, y] = [Math.cos(phi), Math.sin(phi)];
  return {
    outward: [sine * x, sine * y, cosine],
    south: [cosine * x, cosine * y, -sine],
    east: [-y, x, 0],
  };
}

export function directionOf([x, y, z]: readonly number[]): Direction {
  return { theta: Math.atan2(Math.hypot(x, y), z), phi: Math.atan2(y, x) };
}

/** |F|² */
export function squareOf({ theta, phi }: FarVector): number {
  return theta.re ** 2 + theta.im ** 2 + phi.re ** 2 + phi.im ** 2;
}
