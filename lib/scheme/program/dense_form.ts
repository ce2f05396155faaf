/**
 * A bilinear form on a curved cell, as Rᵀ A R. R takes the hierarchical coefficients to those of a
 * basis of the curls, or of the values, and the cell's table holds the symmetric A, packed.
 */
import { identity, type Matrix, matrixOf, transpose } from "../../linalg/dense.ts";
import { packedIndex } from "../../linalg/packed.ts";
import { type Element, FIRST_BUBBLE, FIRST_FACE_FUNCTION } from "../../fem/element.ts";
import { type Shape, shapeCurl, shapeValue } from "../../fem/shape.ts";
import type { Metric } from "../../fem/tensor.ts";
import { applyMatrix } from "./linear_map.ts";
import type { ProgramBuilder, Value } from "./program.ts";

export interface DenseBasis {
  /** [basis × functions] R. Its entries are 0 and ±1, so it takes a gradient to zero exactly. */
  fromShapes: Matrix;
  /** [basis × 3] The basis at a point of the reference cell. */
  functionsAt(lambda: number[]): Float64Array;
}

/** λ2 ∇λ3, λ3 ∇λ1 and λ1 ∇λ2, whose reference curls are the three unit vectors. */
const UNIT_CURLS: Shape[] = [[2, 3], [3, 1], [1, 2]].map(([factor, gradient]) => [
  { coefficient: 1, factors: [factor], gradient },
]);
/** On no plane of symmetry. */
const GENERAL_POINT = [0.1, 0.2, 0.3, 0.4];
const ROUNDING = 1e-15;

/**
 * The edges' curls are constant, and those of the faces and bubbles are independent, unless the
 * bubbles sum to a gradient. That makes 11 for N1, 14 for EJ1 and 15 for EJ1*.
 */
function curlBasis({ shapes }: Element): DenseBasis {
  const bubbleCurl = shapeCurl(shapes.slice(FIRST_BUBBLE).flat(), GENERAL_POINT);
  const dropsLast = shapes.length > FIRST_BUBBLE && Math.hypot(...bubbleCurl) < ROUNDING;
  const kept = shapes.slice(FIRST_FACE_FUNCTION, dropsLast ? -1 : undefined);
  const constants = matrixOf(
    3,
    shapes.length,
    (axis, j) => j < FIRST_FACE_FUNCTION ? shapeCurl(shapes[j], GENERAL_POINT)[axis] : 0,
  );
  const others = matrixOf(kept.length, shapes.length, (row, j) => {
    const own = FIRST_FACE_FUNCTION + row;
    if (j === own) return 1;
    return dropsLast && own >= FIRST_BUBBLE && j === shapes.length - 1 ? -1 : 0;
  });
  const basis = [...UNIT_CURLS, ...kept];
  return {
    fromShapes: [...constants, ...others],
    functionsAt: (lambda) => Float64Array.from(basis.flatMap((shape) => shapeCurl(shape, lambda))),
  };
}

function valueBasis({ shapes }: Element): DenseBasis {
  return {
    fromShapes: identity(shapes.length),
    functionsAt: (lambda) => Float64Array.from(shapes.flatMap((s) => shapeValue(s, lambda))),
  };
}

export function denseBasis(element: Element, metric: Metric): DenseBasis {
  return metric === "stiffness" ? curlBasis(element) : valueBasis(element);
}

function entry(builder: ProgramBuilder, metric: Metric, i: number, j: number): Value {
  return builder.emit({ kind: "metric", metric, index: packedIndex(i, j) });
}

/** Rᵀ A R c. It reads the table once, in order, and is done with each entry before the next. */
export function denseForm(
  builder: ProgramBuilder,
  element: Element,
  metric: Metric,
  c: Value[],
): Value[] {
  const { fromShapes } = denseBasis(element, metric);
  const x = applyMatrix(builder, fromShapes, c);
  const y: Value[] = [];
  for (let i = 0; i < x.length; i++) {
    for (let j = 0; j <= i; j++) {
      const a = entry(builder, metric, i, j);
      y[i] = builder.dot([a], [x[j]], y[i]);
      if (j < i) y[j] = builder.dot([a], [x[i]], y[j]);
    }
  }
  return applyMatrix(builder, transpose(fromShapes), y);
}

/** (R c)ᵀ A (R c) */
export function denseNorm(
  builder: ProgramBuilder,
  element: Element,
  metric: Metric,
  c: Value[],
): Value {
  const x = applyMatrix(builder, denseBasis(element, metric).fromShapes, c);
  const rows = x.map((own, i) => {
    const before = x.slice(0, i);
    const below = builder.dot(before.map((_, j) => entry(builder, metric, i, j)), before);
    const twice = i > 0 ? builder.combine([[2, below]]) : undefined;
    return builder.dot([entry(builder, metric, i, i)], [own], twice);
  });
  return builder.dot(rows, x);
}
