/** Small systems and vectors for the tests of backends. */
import { assertLess } from "@std/assert";
import { assembleMatrix } from "../lib/fem/assembled.ts";
import { type Domain, uniformDomain } from "../lib/fem/domain.ts";
import { withFaces } from "../lib/fem/face_kinds.ts";
import type { System } from "../lib/fem/system.ts";
import { cubeMesh } from "../lib/mesh/cube.ts";
import { seededRandom } from "../lib/base/random.ts";
import { dot } from "../lib/linalg/dense.ts";
import { multiplySparse, type SparseVector } from "../lib/linalg/sparse.ts";

/**
 * The jittered cube with two anisotropic materials and conducting faces on the side z = 0 and on
 * one sheet inside. If `lossy`, one material conducts and the side x = 1 absorbs.
 */
export function mixedDomain(cells: number, lossy: boolean): Domain {
  const domain = uniformDomain(cubeMesh("jittered", cells));
  const { mesh: { points }, topology: { faces, faceCells } } = domain;
  const all = Uint32Array.from({ length: faces.length / 3 }, (_, face) => face);
  const side = (axis: number, at: number) =>
    all.filter((f) => faces.subarray(3 * f, 3 * f + 3).every((v) => points[3 * v + axis] === at));
  const betweenFirstCells = all.filter((f) => faceCells[2 * f] === 0 && faceCells[2 * f + 1] === 1);
  const walled = withFaces(domain, "pec", [...side(2, 0), ...betweenFirstCells]);
  return {
    ...withFaces(walled, "absorbing", lossy ? side(0, 1) : []),
    materials: [
      { epsilon: [2, 1.5, 1, 0.3, -0.2, 0.1], mu: [1, 1.2, 1.4, -0.1, 0.2, 0.3], sigma: 0 },
      { epsilon: [3, 3, 4, 0, 0.5, 0], mu: [2, 1, 1, 0.4, 0, 0], sigma: lossy ? 7 : 0 },
    ],
    materialOf: domain.materialOf.map((_, cell) => cell % 3 === 0 ? 1 : 0),
  };
}

export function randomNumbers(length: number, seed: number): Float64Array {
  const random = seededRandom(seed);
  return Float64Array.from({ length }, () => 2 * random() - 1);
}

/** Zero in the fixed slots. */
export function randomVector({ space }: System, seed: number): Float64Array {
  return randomNumbers(space.size, seed).map((value, slot) => space.fixed[slot] ? 0 : value);
}

/** Up to `count` slots from all over the vector. Any two of these vectors share a slot. */
export function randomSparse({ space }: System, count: number, seed: number): SparseVector {
  const free = [...space.fixed.keys()].filter((slot) => !space.fixed[slot]);
  const picks = Array.from(randomNumbers(count - 1, seed), (r) => Math.abs(r) * free.length);
  const slots = Uint32Array.from(new Set([0, ...picks].map((pick) => free[Math.floor(pick)])));
  return { slots, values: randomNumbers(slots.length, -seed) };
}

export type Product = (x: Float64Array) => Float64Array;

export function assembledProduct(
  system: System,
  matrix: Parameters<typeof assembleMatrix>[1],
): Product {
  const sparse = assembleMatrix(system, matrix);
  return (x) => {
    const y = new Float64Array(x.length);
    multiplySparse(sparse, y, x);
    return y;
  };
}

/** Σ weight · vector */
export function linearCombination(...terms: [number, Float64Array][]): Float64Array {
  return terms[0][1].map((_, i) => terms.reduce((sum, [weight, x]) => sum + weight * x[i], 0));
}

/** Compares in the Euclidean norm, relative to `expected`. NaN fails. */
export function assertNear(
  actual: ArrayLike<number>,
  expected: ArrayLike<number>,
  tolerance: number,
  what: string,
): void {
  const difference = Array.from(actual, (value, i) => value - expected[i]);
  const relative = Math.sqrt(dot(difference, difference) / dot(expected, expected));
  assertLess(actual.length === expected.length ? relative : Infinity, tolerance, what);
}
