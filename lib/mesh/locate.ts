import { BULGE_NUMBERS, CellMap } from "./cell_map.ts";
import {
  barycentricGradients,
  type Geometry,
  isCurved,
  tetrahedronCount,
  type Vector3,
} from "./mesh.ts";

/** A point of a tetrahedron, in barycentric coordinates. */
export interface Location {
  cell: number;
  lambda: number[];
}

/** How far outside a tetrahedron, relative to its size, a point still counts as on it. */
const SLACK = 1e-9;
/**
 * The same for a curved tetrahedron, and a point that no other holds. A point of the true surface
 * lies off the quadratic one by about this much on a coarse mesh.
 */
const CURVED_SLACK = 2e-3;
const NEWTON_STEPS = 30;
/** Newton's method converges quadratically, so the error after a step this short is rounding. */
const LAST_STEP = 1e-8;
/** The centroid, and a point near each corner for a cell so bent that the first start fails. */
const STARTS = [
  [0.25, 0.25, 0.25, 0.25],
  ...[0, 1, 2, 3].map((corner) => [0, 1, 2, 3].map((i) => i === corner ? 0.85 : 0.05)),
];
const FIRST_CORNER = [1, 0, 0, 0];

/** Writes a box that holds a cell and its slack: the least x, y, z, then the greatest. */
function writeBox(mesh: Geometry, cell: number, box: Float64Array): void {
  const { points, tetrahedra, curvature } = mesh;
  for (let axis = 0; axis < 3; axis++) {
    let least = Infinity;
    let most = -Infinity;
    for (let at = 4 * cell; at < 4 * cell + 4; at++) {
      least = Math.min(least, points[3 * tetrahedra[at] + axis]);
      most = Math.max(most, points[3 * tetrahedra[at] + axis]);
    }
    let margin = 4 * SLACK * (most - least);
    if (curvature && isCurved(mesh, cell)) {
      margin = 4 * CURVED_SLACK * (most - least);
      const first = BULGE_NUMBERS * curvature.indexOf[cell] + axis;
      for (let edge = 0; edge < 6; edge++) margin += Math.abs(curvature.bulges[first + 3 * edge]);
    }
    box[axis] = least - margin;
    box[axis + 3] = most + margin;
  }
}

function boxHolds(box: Float64Array, p: Vector3): boolean {
  return p[0] >= box[0] && p[0] <= box[3] && p[1] >= box[1] && p[1] <= box[4] &&
    p[2] >= box[2] && p[2] <= box[5];
}

/** One step of Newton's method towards the target. On a straight cell it arrives. */
function newtonStep(map: CellMap, lambda: readonly number[], target: Vector3): number[] {
  const { j, determinant, position } = map.moveTo(lambda);
  const gradients = new Float64Array(9);
  barycentricGradients(j, determinant, gradients);
  const [x, y, z] = target.map((value, axis) => value - position[axis]);
  const [a, b, c] = [0, 1, 2].map((i) =>
    lambda[i + 1] + (gradients[3 * i] * x + gradients[3 * i + 1] * y + gradients[3 * i + 2] * z)
  );
  return [1 - a - b - c, a, b, c];
}

/** Barycentric coordinates that the map takes to the target, if Newton's method finds some. */
function solveFrom(map: CellMap, start: number[], target: Vector3): number[] | undefined {
  // Far from the origin the rounding of the positions limits how short the steps become.
  const size = Math.cbrt(Math.abs(map.moveTo(start).determinant));
  const lastStep = Math.max(LAST_STEP, 100 * Number.EPSILON * Math.hypot(...target) / size);
  let lambda = start;
  for (let step = 0; step < NEWTON_STEPS; step++) {
    const before = lambda;
    lambda = newtonStep(map, before, target);
    if (lambda.every((value, i) => Math.abs(value - before[i]) < lastStep)) return lambda;
  }
}

/** How far a point is outside its cell, in barycentric terms; negative inside. */
const excess = (lambda: number[]) => -Math.min(...lambda);

/** The target's barycentric coordinates, if it is in the selected cell or within its slack. */
function barycentric(map: CellMap, target: Vector3): number[] | undefined {
  if (!map.isCurved) {
    const lambda = newtonStep(map, FIRST_CORNER, target);
    return excess(lambda) <= SLACK ? lambda : undefined;
  }
  for (const start of STARTS) {
    const lambda = solveFrom(map, start, target);
    if (lambda && excess(lambda) <= CURVED_SLACK) return lambda;
  }
}

/** The cells that hold a point, or else the nearest point of the cell that it is just outside. */
function chooseLocations(candidates: Location[]): Location[] {
  const inside = candidates.filter(({ lambda }) => excess(lambda) <= SLACK);
  if (inside.length > 0 || candidates.length === 0) return inside;
  const nearest = candidates.reduce((a, b) => excess(b.lambda) < excess(a.lambda) ? b : a);
  const clipped = nearest.lambda.map((value) => Math.max(0, value));
  const sum = clipped.reduce((a, b) => a + b);
  return [{ cell: nearest.cell, lambda: clipped.map((value) => value / sum) }];
}

/**
 * For each point, the tetrahedra that hold it: several on a face, an edge or a vertex, and none
 * outside the mesh. One pass over the mesh serves all the points.
 */
export function locatePoints(mesh: Geometry, targets: readonly Vector3[]): Location[][] {
  const candidates = targets.map((): Location[] => []);
  const box = new Float64Array(6);
  const map = new CellMap(mesh);
  for (let cell = 0; cell < tetrahedronCount(mesh); cell++) {
    writeBox(mesh, cell, box);
    for (let i = 0; i < targets.length; i++) {
      if (!boxHolds(box, targets[i])) continue;
      const lambda = barycentric(map.select(cell), targets[i]);
      if (lambda) candidates[i].push({ cell, lambda });
    }
  }
  return candidates.map(chooseLocations);
}
