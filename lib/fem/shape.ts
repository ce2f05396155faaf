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

function product(factors: readonly number[], lambda: ArrayLike<number>, leaveOut = -1): number {
  let product = 1;
  for (let i = 0; i < factors.length; i++) if (i !== leaveOut) product *= lambda[factors[i]];
  return product;
}

/** The reference value. On a real tetrahedron it is the coefficients of ∇λ1, ∇λ2, ∇λ3. */
export function shapeValue(shape: Shape, lambda: ArrayLike<number>): number[] {
  const value = [0, 0, 0];
  for (let k = 0; k < shape.length; k++) {
    const { coefficient, factors, gradient } = shape[k];
    const scale = coefficient * product(factors, lambda);
    for (let axis = 0; axis < 3; axis++) value[axis] += scale * GRADIENTS[gradient][axis];
  }
  return value;
}

/** The reference curl. On a real tetrahedron the curl is J · this / det J. */
export function shapeCurl(shape: Shape, lambda: ArrayLike<number>): number[] {
  const curl = [0, 0, 0];
  for (let k = 0; k < shape.length; k++) {
    const { coefficient, factors, gradient } = shape[k];
    for (let i = 0; i < factors.length; i++) {
      const scale = coefficient * product(factors, lambda, i);
      const a = GRADIENTS[factors[i]];
      const b = GRADIENTS[gradient];
      curl[0] += scale * (a[1] * b[2] - a[2] * b[1]);
      curl[1] += scale * (a[2] * b[0] - a[0] * b[2]);
      curl[2] += scale * (a[0] * b[1] - a[1] * b[0]);
    }
  }
  return curl;
}
