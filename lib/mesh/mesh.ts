/** A physical group: a set of tetrahedra (dimension 3) or of triangles (dimension 2). */
export interface Group {
  dimension: 2 | 3;
  tag: number;
  name?: string;
  /** Indices of the mesh's tetrahedra or triangles, ascending. Groups may overlap. */
  members: Uint32Array;
}

/**
 * A conforming mesh of straight tetrahedra. Vertices are numbered in the order of the input's node
 * tags and every cell lists its vertices ascending: the basis is defined on that order.
 */
export interface Mesh {
  /** x, y, z of each vertex. Every vertex belongs to a tetrahedron. */
  points: Float64Array;
  /** Four vertices a tetrahedron. */
  tetrahedra: Uint32Array;
  /** Three vertices for each triangle of a group. Each is a face of a tetrahedron. */
  triangles: Uint32Array;
  groups: Group[];
  /** The input's number for each tetrahedron, for messages. */
  elementTags?: Float64Array;
}

export type Vector3 = readonly [number, number, number];

export function tetrahedronCount(mesh: Mesh): number {
  return mesh.tetrahedra.length / 4;
}

/**
 * Writes the Jacobian of the map from the reference tetrahedron, column by column (the edges from
 * vertex 0), and returns its determinant, which has either sign.
 */
export function jacobian(
  points: Float64Array,
  tetrahedra: Uint32Array,
  cell: number,
  j: Float64Array,
): number {
  const origin = 3 * tetrahedra[4 * cell];
  for (let edge = 0; edge < 3; edge++) {
    const tip = 3 * tetrahedra[4 * cell + edge + 1];
    for (let axis = 0; axis < 3; axis++) {
      j[3 * edge + axis] = points[tip + axis] - points[origin + axis];
    }
  }
  return j[0] * (j[4] * j[8] - j[5] * j[7]) + j[1] * (j[5] * j[6] - j[3] * j[8]) +
    j[2] * (j[3] * j[7] - j[4] * j[6]);
}

/** Writes ∇λ1, ∇λ2, ∇λ3, the rows of the Jacobian's inverse, one after another. */
export function barycentricGradients(j: Float64Array, determinant: number, out: Float64Array) {
  for (let row = 0; row < 3; row++) {
    const a = 3 * ((row + 1) % 3);
    const b = 3 * ((row + 2) % 3);
    out[3 * row] = (j[a + 1] * j[b + 2] - j[a + 2] * j[b + 1]) / determinant;
    out[3 * row + 1] = (j[a + 2] * j[b] - j[a] * j[b + 2]) / determinant;
    out[3 * row + 2] = (j[a] * j[b + 1] - j[a + 1] * j[b]) / determinant;
  }
}

export function meshVolume(mesh: Mesh): number {
  const j = new Float64Array(9);
  let sum = 0;
  for (let cell = 0; cell < tetrahedronCount(mesh); cell++) {
    sum += Math.abs(jacobian(mesh.points, mesh.tetrahedra, cell, j));
  }
  return sum / 6;
}

/** The size that orders of convergence are measured against. */
export function measuredSize(mesh: Mesh): number {
  return Math.cbrt(meshVolume(mesh) / tetrahedronCount(mesh));
}

/** The point with barycentric coordinates `lambda` in one of a list of triangles or tetrahedra. */
export function pointIn(
  points: Float64Array,
  simplices: Uint32Array,
  index: number,
  lambda: readonly number[],
): [number, number, number] {
  const position: [number, number, number] = [0, 0, 0];
  lambda.forEach((weight, corner) => {
    const at = 3 * simplices[lambda.length * index + corner];
    for (let axis = 0; axis < 3; axis++) position[axis] += weight * points[at + axis];
  });
  return position;
}
