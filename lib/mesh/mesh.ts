/** A physical group: a set of tetrahedra (dimension 3) or of triangles (dimension 2). */
export interface Group {
  dimension: 2 | 3;
  tag: number;
  name?: string;
  /** Indices of the mesh's tetrahedra or triangles, ascending. Groups may overlap. */
  members: Uint32Array;
}

/** A physical curve. */
export interface Curve {
  tag: number;
  name?: string;
  /** [lines × 2] The vertices of each line, in the curve's direction. Each is an edge of the mesh. */
  lines: Uint32Array;
  /** How many more lines the input has in this curve that are no edge of the mesh. */
  strays: number;
  /** Of a wire that was drawn as a shape. */
  radius?: number;
}

/**
 * The tetrahedra that have a curved edge. The point with barycentric coordinates λ is
 * Σ λa xa + Σ 4 λa λb d_ab, where the bulge d_ab leads from the middle of the chord to that of the
 * edge. Tetrahedra that share an edge have the same bulge for it.
 */
export interface Curvature {
  /** [curved tetrahedra] Ascending. */
  cells: Uint32Array;
  /** [tetrahedra] The position in `cells`, or −1 for a straight tetrahedron. */
  indexOf: Int32Array;
  /** [curved tetrahedra × 6 × 3] In the order of `LOCAL_EDGES`. */
  bulges: Float64Array;
}

/** Where the tetrahedra are. It is plain data, so that it can be shared with other threads. */
export interface Geometry {
  /** [vertices × 3] Every vertex belongs to a tetrahedron. */
  points: Float64Array;
  /** [tetrahedra × 4] */
  tetrahedra: Uint32Array;
  /** Left out if all tetrahedra are straight. */
  curvature?: Curvature;
}

/**
 * A conforming mesh of tetrahedra. Vertices are numbered in the order of the input's node tags,
 * unless it is periodic. Every cell lists its vertices ascending: the basis is defined on that order.
 */
export interface Mesh extends Geometry {
  /** [triangles × 3] The triangles that are in a group. Each is a face of a tetrahedron. */
  triangles: Uint32Array;
  groups: Group[];
  /** [triangles] The input's surface for each, if it says so. Only messages use them. */
  triangleSurfaces?: Uint32Array;
  /** [pairs × 2] Periodic triangles. Twins list their vertices in the same order. */
  twinTriangles?: Uint32Array;
  curves?: Curve[];
  /** Physical points. Only messages use them. */
  pointGroups?: Pick<Group, "tag" | "name">[];
  /** [tetrahedra] The input's number for each, for messages. */
  elementTags?: Float64Array;
}

export type Vector3 = readonly [number, number, number];

export function tetrahedronCount(mesh: Geometry): number {
  return mesh.tetrahedra.length / 4;
}

export function isCurved({ curvature }: Geometry, cell: number): boolean {
  return curvature !== undefined && curvature.indexOf[cell] >= 0;
}

/** The determinant of a 3×3 matrix. */
export function determinantOf(j: Float64Array): number {
  return j[0] * (j[4] * j[8] - j[5] * j[7]) + j[1] * (j[5] * j[6] - j[3] * j[8]) +
    j[2] * (j[3] * j[7] - j[4] * j[6]);
}

/**
 * Writes the Jacobian of the straight tetrahedron through a cell's corners, column by column (the
 * edges from vertex 0), and returns its determinant, which has either sign. `CellMap` knows curved
 * cells too.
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
  return determinantOf(j);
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

/** The volume of the straight tetrahedra through the corners. */
export function straightVolume(mesh: Geometry): number {
  const j = new Float64Array(9);
  let sum = 0;
  for (let cell = 0; cell < tetrahedronCount(mesh); cell++) {
    sum += Math.abs(jacobian(mesh.points, mesh.tetrahedra, cell, j));
  }
  return sum / 6;
}

/**
 * The size that orders of convergence are measured against. It goes by the corners alone, so that
 * it is the same whether the mesh is used as curved or not.
 */
export function measuredSize(mesh: Geometry): number {
  return Math.cbrt(straightVolume(mesh) / tetrahedronCount(mesh));
}

/**
 * The point with barycentric coordinates `lambda` in one of a list of straight triangles or
 * tetrahedra. `pointInCell` and `pointOnFace` know curved ones too.
 */
export function pointIn(
  points: Float64Array,
  simplices: Uint32Array,
  index: number,
  lambda: readonly number[],
): [number, number, number] {
  let x = 0;
  let y = 0;
  let z = 0;
  for (let corner = 0; corner < lambda.length; corner++) {
    const at = 3 * simplices[lambda.length * index + corner];
    x += lambda[corner] * points[at];
    y += lambda[corner] * points[at + 1];
    z += lambda[corner] * points[at + 2];
  }
  return [x, y, z];
}

/**
 * Leaves out the points that are no corner. The rest keep their order, so cells stay sorted.
 * `vertexOf` [points] is the vertex that each becomes, or −1.
 */
export function keepCorners(all: Float64Array, corners: Uint32Array) {
  const vertexOf = new Int32Array(all.length / 3).fill(-1);
  for (let i = 0; i < corners.length; i++) vertexOf[corners[i]] = 0;
  const points = new Float64Array(all.length);
  let vertices = 0;
  for (let point = 0; point < vertexOf.length; point++) {
    if (vertexOf[point] < 0) continue;
    for (let axis = 0; axis < 3; axis++) points[3 * vertices + axis] = all[3 * point + axis];
    vertexOf[point] = vertices;
    vertices++;
  }
  return { points: points.slice(0, 3 * vertices), vertexOf };
}
