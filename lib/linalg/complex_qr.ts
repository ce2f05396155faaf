import { inner } from "./combinations.ts";

/** A complex vector, with real and imaginary parts interleaved. */
export type ComplexVector = Float64Array;

export const complexNorm = (vector: ComplexVector) => Math.sqrt(inner(vector, vector));

/** Takes the part along `unit` out of `vector`, stores its coefficient, and returns the norm left. */
function deflate(vector: ComplexVector, unit: ComplexVector, row: ComplexVector, index: number) {
  let re = 0;
  let im = 0;
  let left = 0;
  for (let i = 0; i < unit.length; i += 2) {
    re += unit[i] * vector[i] + unit[i + 1] * vector[i + 1];
    im += unit[i] * vector[i + 1] - unit[i + 1] * vector[i];
  }
  for (let i = 0; i < unit.length; i += 2) {
    vector[i] -= re * unit[i] - im * unit[i + 1];
    vector[i + 1] -= re * unit[i + 1] + im * unit[i];
    left += vector[i] * vector[i] + vector[i + 1] * vector[i + 1];
  }
  row[2 * index] = re;
  row[2 * index + 1] = im;
  return Math.sqrt(left);
}

/** Stands for the norm of a vector that has been a pivot. */
const TAKEN = -1;

interface QrStep {
  /** The vector that was taken, and the norm that was left of it. */
  pivot: number;
  norm: number;
  /** The coefficient of every vector along the new direction: a row of R. */
  row: ComplexVector;
}

/**
 * Modified Gram–Schmidt, in place, with the longest of the first `candidates` vectors as each pivot.
 * It stops at `maxRank` or when none is longer than `tolerance`, so its cost follows the rank.
 * Pivots end as unit vectors, and the others as their residuals.
 */
export function pivotedQr(
  vectors: ComplexVector[],
  tolerance: number,
  maxRank = vectors.length,
  candidates = vectors.length,
): QrStep[] {
  const norms = vectors.map(complexNorm);
  const steps: QrStep[] = [];
  while (steps.length < maxRank) {
    const norm = Math.max(...norms.slice(0, candidates));
    if (!(norm > tolerance)) break;
    const pivot = norms.indexOf(norm);
    const unit = vectors[pivot];
    const row = new Float64Array(2 * vectors.length);
    for (let i = 0; i < unit.length; i++) unit[i] /= norm;
    row[2 * pivot] = norm;
    norms[pivot] = TAKEN;
    for (let k = 0; k < vectors.length; k++) {
      if (norms[k] >= 0) norms[k] = deflate(vectors[k], unit, row, k);
    }
    steps.push({ pivot, norm, row });
  }
  return steps;
}

/** A column of which only this share is left depends on the others. */
const DEPENDENT = 1e-14;

/** For each target, the combination of `columns` nearest to it. Dependent columns get zero. */
export function leastSquares(columns: ComplexVector[], targets: ComplexVector[]): ComplexVector[] {
  const count = columns.length;
  const tolerance = DEPENDENT * Math.max(...columns.map(complexNorm));
  const copies = [...columns, ...targets].map((vector) => vector.slice());
  const steps = pivotedQr(copies, tolerance, count, count).reverse();
  return targets.map((_, target) => {
    const x = new Float64Array(2 * count);
    for (const { pivot, norm, row } of steps) {
      let re = row[2 * (count + target)];
      let im = row[2 * (count + target) + 1];
      for (let i = 0; i < x.length; i += 2) {
        re -= row[i] * x[i] - row[i + 1] * x[i + 1];
        im -= row[i] * x[i + 1] + row[i + 1] * x[i];
      }
      x[2 * pivot] = re / norm;
      x[2 * pivot + 1] = im / norm;
    }
    return x;
  });
}
