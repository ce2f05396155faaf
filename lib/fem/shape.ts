/** c · λa λb … ∇λg: the coefficient, the factors a, b, … and the gradient g. */
export interface Term {
  coefficient: number;
  factors: readonly number[];
  gradient: number;
}

/** A vector polynomial on a tetrahedron, as a sum of terms. */
export type Shape = readonly Term[];

/** ∇λ on the reference tetrahedron, whose coordinates are λ1, λ2, λ3. */
const GRADIENTS = [[-1, -1, -1], [1, 0, 0], [0, 1, 0], [0, 0, 1]];
const AXES = [0, 1, 2];

function product(factors: readonly number[], lambda: ArrayLike<number>, leaveOut = -1): number {
  return factors.reduce((p, factor, i) => i === leaveOut ? p : p * lambda[factor], 1);
}

/** The reference value. On a real tetrahedron it is the coefficients of ∇λ1, ∇λ2, ∇λ3. */
export function shapeValue(shape: Shape, lambda: ArrayLike<number>): number[] {
  const value = [0, 0, 0];
  for (const { coefficient, factors, gradient } of shape) {
    const scale = coefficient * product(factors, lambda);
    for (const axis of AXES) value[axis] += scale * GRADIENTS[gradient][axis];
  }
  return value;
}

/** The reference curl. On a real tetrahedron the curl is J · this / det J. */
export function shapeCurl(shape: Shape, lambda: ArrayLike<number>): number[] {
  const curl = [0, 0, 0];
  for (const { coefficient, factors, gradient } of shape) {
    factors.forEach((factor, i) => {
      const scale = coefficient * product(factors, lambda, i);
      const a = GRADIENTS[factor];
      const b = GRADIENTS[gradient];
      for (const axis of AXES) {
        const next = (axis + 1) % 3;
        const last = (axis + 2) % 3;
        curl[axis] += scale * (a[next] * b[last] - a[last] * b[next]);
      }
    });
  }
  return curl;
}
