/** The charges that give one connected wire its potentials, by a small method of moments. */
import type { Domain } from "../../fem/domain.ts";
import { simplexRule } from "../../fem/quadrature.ts";
import { vertexPoint } from "../../fem/simplices.ts";
import { addMultiple, inner } from "../../linalg/combinations.ts";
import { conjugateGradients } from "../../linalg/conjugate_gradients.ts";
import { dot, sum } from "../../linalg/dense.ts";
import { minus, moved } from "../../linalg/vector3.ts";
import { plainVectors } from "../../linalg/vectors.ts";
import type { Vector3 } from "../../mesh/mesh.ts";
import { type Filament, type Line, potentialsOf } from "./filaments.ts";
import { endsOf, lengthOf, type Piece } from "./wire.ts";
import type { Foot } from "./wiring.ts";

const RULE = simplexRule(1, 7);
/** Where a wire goes on beyond a face, it does so for so many times its own length. */
const ONWARDS = 10;
const TOLERANCE = 1e-4;

export interface Charging {
  /** It is linear along each piece. */
  potentialAt(vertex: number): number;
  /** A foot whose face is at zero, as if it were an endless plane. */
  grounded?: number;
}

/** Gives the image of a point in the plane of a foot. */
function reflectionAt(domain: Domain, feet: Map<number, Foot>, foot: number) {
  const [origin, normal] = [vertexPoint(domain, foot), feet.get(foot)!.normal!];
  return (point: Vector3) => moved(point, -2 * dot(minus(point, origin), normal), normal);
}

/** The density is linear along each piece. The filaments hold what lies beyond the feet too. */
export function chargedWire(
  domain: Domain,
  pieces: readonly Piece[],
  allFeet: Map<number, Foot>,
  { potentialAt, grounded }: Charging,
) {
  const vertices = [...new Set(pieces.flatMap(endsOf))];
  const numbers = new Map(vertices.map((vertex, k) => [vertex, k]));
  const ends = pieces.map((piece) => endsOf(piece).map((vertex) => numbers.get(vertex)!));
  const lines = pieces.map((piece): Line => {
    const [start, end] = endsOf(piece).map((vertex) => vertexPoint(domain, vertex));
    return { start, end, length: piece.length };
  });
  const reflect = grounded === undefined ? undefined : reflectionAt(domain, allFeet, grounded);
  const feet = vertices.filter((vertex) => allFeet.has(vertex) && vertex !== grounded);
  const length = ONWARDS * lengthOf(pieces);
  const beyond = feet.map((foot): Line => {
    const near = vertexPoint(domain, foot);
    const far = moved(near, length, allFeet.get(foot)!.onwards);
    const isStart = pieces.some(({ from }) => from === foot);
    return { start: isStart ? far : near, end: isStart ? near : far, length };
  });

  const vectors = plainVectors(vertices.length);
  const rows = vertices.map(vectors.create);
  const [given, ofBeyond] = [vectors.create(), vectors.create()];
  const addPoint = (point: Vector3, k: number, weights: number[]) => {
    const { radius } = pieces[k];
    const potentials = vectors.create();
    lines.forEach((line, j) => {
      const [atStart, atEnd] = potentialsOf(line, point, radius);
      potentials[ends[j][0]] += atStart;
      potentials[ends[j][1]] += atEnd;
    });
    const outer = sum(beyond.flatMap((line) => potentialsOf(line, point, radius)));
    ends[k].forEach((row, end) => {
      addMultiple(rows[row], weights[end], potentials);
      ofBeyond[row] += weights[end] * outer;
    });
  };
  lines.forEach(({ start, end, length }, k) =>
    RULE.points.forEach((lambda, q) => {
      const point = moved(start, lambda[1], minus(end, start));
      const weights = lambda.map((share) => length * RULE.weights[q] * share);
      addPoint(point, k, weights);
      if (reflect) addPoint(reflect(point), k, weights.map((weight) => -weight));
      const potential = dot(lambda, endsOf(pieces[k]).map(potentialAt));
      for (const end of [0, 1]) given[ends[k][end]] += weights[end] * potential;
    })
  );
  // The quadrature leaves Galerkin's matrix a little short of symmetric.
  const solve = conjugateGradients(vectors, (out, x) => {
    out.set(rows.map((row) => inner(row, x) / 2));
    rows.forEach((row, i) => addMultiple(out, x[i] / 2, row));
  }, (out, x) => out.set(x.map((value, i) => value / rows[i][i])));
  const [own, induced] = [given, ofBeyond].map((load) => {
    const solution = vectors.create();
    solve(solution, load, TOLERANCE);
    return solution;
  });

  // The lines beyond have the mean density of the feet.
  const atFeet = (values: Float64Array) => sum(feet.map((foot) => values[numbers.get(foot)!]));
  const outer = feet.length > 0 ? atFeet(own) / (feet.length + atFeet(induced)) : 0;
  addMultiple(own, -outer, induced);
  const real: Filament[] = [
    ...lines.map((line, k) => ({ ...line, densities: ends[k].map((end) => own[end]) })),
    ...beyond.map((line) => ({ ...line, densities: [outer, outer] })),
  ];
  const images = real.flatMap(({ start, end, length, densities: [first, second] }) =>
    reflect
      ? { start: reflect(end), end: reflect(start), length, densities: [-second, -first] }
      : []
  );
  return { filaments: [...real, ...images], densityAt: (v: number) => own[numbers.get(v)!] };
}
