/** The map from the reference tetrahedron to a cell, which is affine or quadratic. */
import { determinantOf, type Geometry, isCurved, jacobian, pointIn, type Vector3 } from "./mesh.ts";
import { LOCAL_EDGES, onFace, ownerOf, type Topology } from "./topology.ts";

/** The numbers in a cell's six bulges. */
export const BULGE_NUMBERS = 18;

/** Adds 4 d ⊗ ∇λb, for the bulge d at `from`, to the Jacobian at `to`. */
function addBulge(out: Float64Array, to: number, bulges: Float64Array, from: number, b: number) {
  for (let column = 0; column < 3; column++) {
    // The reference coordinates are λ1, λ2, λ3, and λ0 is one less their sum.
    const slope = b === 0 ? -4 : b === column + 1 ? 4 : 0;
    for (let axis = 0; axis < 3; axis++) out[to + 3 * column + axis] += slope * bulges[from + axis];
  }
}

/**
 * Writes the Jacobians at a cell's corners [4 × 9], from the straight cell's and from the six bulges
 * that start at `first`. The Jacobian is linear, so these give it everywhere.
 */
export function writeCornerJacobians(
  straight: Float64Array,
  bulges: Float64Array,
  first: number,
  out: Float64Array,
): void {
  for (let corner = 0; corner < 4; corner++) out.set(straight, 9 * corner);
  for (let edge = 0; edge < 6; edge++) {
    const a = LOCAL_EDGES[edge][0];
    const b = LOCAL_EDGES[edge][1];
    addBulge(out, 9 * a, bulges, first + 3 * edge, b);
    addBulge(out, 9 * b, bulges, first + 3 * edge, a);
  }
}

/** Writes the matrix at a point that is linear between the matrices at the corners [4 × 9]. */
export function interpolate(corners: Float64Array, lambda: ArrayLike<number>, out: Float64Array) {
  for (let i = 0; i < 9; i++) {
    out[i] = lambda[0] * corners[i] + lambda[1] * corners[9 + i] + lambda[2] * corners[18 + i] +
      lambda[3] * corners[27 + i];
  }
}

/**
 * A cursor that `select` puts on a cell and `moveTo` on a point of it. It allocates nothing as it
 * moves, so its arrays change with every move.
 */
export class CellMap {
  readonly position = new Float64Array(3);
  /** [3 × 3] The Jacobian at the point, column by column. On a straight cell `select` sets it. */
  readonly j = new Float64Array(9);
  /** Of `j`. It has either sign, but the same one all over a cell. */
  determinant = 0;
  isCurved = false;
  /** [4 × 9] The Jacobians at the corners of a curved cell. */
  readonly corners = new Float64Array(36);
  readonly #geometry: Geometry;
  readonly #origin = new Float64Array(3);
  readonly #mean = new Float64Array(9);

  constructor(geometry: Geometry) {
    this.#geometry = geometry;
  }

  select(cell: number): this {
    const { points, tetrahedra, curvature } = this.#geometry;
    for (let axis = 0; axis < 3; axis++) {
      this.#origin[axis] = points[3 * tetrahedra[4 * cell] + axis];
    }
    this.determinant = jacobian(points, tetrahedra, cell, this.j);
    this.isCurved = isCurved(this.#geometry, cell);
    if (curvature && this.isCurved) {
      const first = BULGE_NUMBERS * curvature.indexOf[cell];
      writeCornerJacobians(this.j, curvature.bulges, first, this.corners);
    }
    return this;
  }

  moveTo(lambda: ArrayLike<number>): this {
    if (!this.isCurved) return this.#place(this.j, lambda);
    interpolate(this.corners, lambda, this.j);
    this.determinant = determinantOf(this.j);
    // On the way from corner 0 the Jacobian is linear, so its mean is that of the two ends.
    for (let i = 0; i < 9; i++) this.#mean[i] = (this.corners[i] + this.j[i]) / 2;
    return this.#place(this.#mean, lambda);
  }

  #place(j: Float64Array, lambda: ArrayLike<number>): this {
    const { position } = this;
    const origin = this.#origin;
    const a = lambda[1];
    const b = lambda[2];
    const c = lambda[3];
    position[0] = origin[0] + j[0] * a + j[3] * b + j[6] * c;
    position[1] = origin[1] + j[1] * a + j[4] * b + j[7] * c;
    position[2] = origin[2] + j[2] * a + j[5] * b + j[8] * c;
    return this;
  }
}

/** The point with barycentric coordinates `lambda` in a tetrahedron, straight or curved. */
export function pointInCell(mesh: Geometry, cell: number, lambda: readonly number[]): Vector3 {
  const position = pointIn(mesh.points, mesh.tetrahedra, cell, lambda);
  if (!mesh.curvature || !isCurved(mesh, cell)) return position;
  const { bulges, indexOf } = mesh.curvature;
  LOCAL_EDGES.forEach(([a, b], edge) => {
    const first = BULGE_NUMBERS * indexOf[cell] + 3 * edge;
    const weight = 4 * lambda[a] * lambda[b];
    for (let axis = 0; axis < 3; axis++) position[axis] += weight * bulges[first + axis];
  });
  return position;
}

/** The same on a face of the topology, with three barycentric coordinates. */
export function pointOnFace(
  mesh: Geometry,
  topology: Topology,
  face: number,
  lambda: readonly number[],
): Vector3 {
  const { cell, local } = ownerOf(topology, face);
  return pointInCell(mesh, cell, onFace(local, lambda));
}

/** The same on a local edge of a tetrahedron, with two barycentric coordinates. */
export function pointOnEdge(
  mesh: Geometry,
  { cell, local }: { cell: number; local: number },
  lambda: readonly number[],
): Vector3 {
  const inCell = [0, 0, 0, 0];
  inCell[LOCAL_EDGES[local][0]] = lambda[0];
  inCell[LOCAL_EDGES[local][1]] = lambda[1];
  return pointInCell(mesh, cell, inCell);
}
