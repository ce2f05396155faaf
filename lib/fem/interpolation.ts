/**
 * Nédélec's interpolation: it keeps a field's two moments along each edge and its two mean
 * tangential parts on each face. So it commutes with the curl, and cells agree on what they share.
 */
import { dot, identity, type Matrix, matrixOf, multiply, solve } from "../linalg/dense.ts";
import { LOCAL_EDGES, LOCAL_FACES, onFace } from "../mesh/topology.ts";
import { type Element, FIRST_BUBBLE, FIRST_FACE_FUNCTION } from "./element.ts";
import { simplexRule } from "./quadrature.ts";
import { shapeValue } from "./shape.ts";

/** The part of a field along a tangent, at a point of the reference tetrahedron. */
export interface Sample {
  lambda: number[];
  /** [3] The Jacobian turns it into a tangent of the cell. */
  tangent: number[];
}

export interface Interpolation {
  samples: Sample[];
  /** [functions × samples] Turns the samples into the coefficients of the element's basis. */
  weights: Matrix;
}

/** A sample, with its weight in each moment that it counts for. */
type WeightedSample = Sample & { moments: Map<number, number> };

const DEGREE = 5;
const CORNERS = [0, 1, 2, 3];

function tangentBetween(from: number, to: number): number[] {
  return [1, 2, 3].map((corner) => Number(corner === to) - Number(corner === from));
}

function edgeSamples(): WeightedSample[] {
  const { points, weights } = simplexRule(1, DEGREE);
  return LOCAL_EDGES.flatMap(([a, b], edge) =>
    points.map(([atA, atB], q) => ({
      lambda: CORNERS.map((corner) => corner === a ? atA : corner === b ? atB : 0),
      tangent: tangentBetween(a, b),
      moments: new Map([[2 * edge, weights[q] * atA], [2 * edge + 1, weights[q] * atB]]),
    }))
  );
}

function faceSamples(): WeightedSample[] {
  const { points, weights } = simplexRule(2, DEGREE);
  return LOCAL_FACES.flatMap(([first, ...others], face) =>
    others.flatMap((other, k) =>
      points.map((point, q) => ({
        lambda: onFace(face, point),
        tangent: tangentBetween(first, other),
        moments: new Map([[FIRST_FACE_FUNCTION + 2 * face + k, weights[q]]]),
      }))
    )
  );
}

/** The interpolant lies in N1, which every element contains. */
export function interpolationOf({ shapes, toShapes }: Element): Interpolation {
  const samples = [...edgeSamples(), ...faceSamples()];
  const moments = matrixOf(FIRST_BUBBLE, samples.length, (i, m) => samples[m].moments.get(i) ?? 0);
  const sampledShapes = matrixOf(
    samples.length,
    FIRST_BUBBLE,
    (m, j) => dot(shapeValue(shapes[j], samples[m].lambda), samples[m].tangent),
  );
  const inShapes = solve(multiply(moments, sampledShapes), moments);
  const fromShapes = solve(toShapes, identity(shapes.length));
  const weights = multiply(fromShapes.map((row) => row.slice(0, FIRST_BUBBLE)), inShapes);
  return { samples, weights };
}
