/**
 * The functions on a triangle of a cross-section. A vector is given by its two coefficients of ∇λ1
 * and ∇λ2, and a scalar is padded with a zero.
 */
import { createElement, tabulate } from "../../../fem/element.ts";
import { FACE_LUMPING_RULE } from "../../../fem/quadrature.ts";
import { dot, type Matrix, solve } from "../../../linalg/dense.ts";

/** [functions × 2] The values at a point with three barycentric coordinates. */
export type Functions = (lambda: readonly number[]) => Matrix;

/** The corners of a triangle's edges. */
export const TRIANGLE_EDGES = [[0, 1], [0, 2], [1, 2]] as const;
/** All elements have the same traces. */
const ELEMENT = createElement({ name: "N1" });
/** The element's functions with a trace on the face λ3 = 0, in the cross-section's order. */
const TRACED = [0, 1, 2, 3, 6, 7, 18, 19];
const GRADIENTS = [[-1, -1], [1, 0], [0, 1]];

export const vectorValues: Functions = (lambda) => {
  const { values } = tabulate(ELEMENT, [...lambda, 0]);
  return TRACED.map((i) => [values[3 * i], values[3 * i + 1]]);
};

/** On a real triangle the curl is this over twice the area, up to its sign. */
export const vectorCurls: Functions = (lambda) => {
  const { curls } = tabulate(ELEMENT, [...lambda, 0]);
  return TRACED.map((i) => [curls[3 * i + 2], 0]);
};

/** λa for each corner, and λa λb for each edge. */
export const scalarValues: Functions = (lambda) => [
  ...lambda.map((value) => [value, 0]),
  ...TRIANGLE_EDGES.map(([a, b]) => [lambda[a] * lambda[b], 0]),
];

export const scalarGradients: Functions = (lambda) => [
  ...GRADIENTS,
  ...TRIANGLE_EDGES.map(([a, b]) =>
    [0, 1].map((axis) => dot([lambda[a], lambda[b]], [GRADIENTS[b][axis], GRADIENTS[a][axis]]))
  ),
];

/** [8 × functions] The two components at each of the four points, which determine a vector. */
function atLumpingPoints(functions: Functions): Matrix {
  return FACE_LUMPING_RULE.points.flatMap((point) =>
    [0, 1].map((axis) => functions(point).map((value) => value[axis]))
  );
}

/** [8 × 6] Column j has the gradient of scalar function j, in the vector functions. */
export const LOCAL_GRADIENT: Matrix = solve(
  atLumpingPoints(vectorValues),
  atLumpingPoints(scalarGradients),
).map((row) => row.map((value) => Math.abs(value) < 1e-12 ? 0 : value));
