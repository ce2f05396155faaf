/** Makes the solver's mesh from a program's arrays, and refuses those that are no mesh. */
import { InputError } from "../base/errors.ts";
import { remembered } from "../base/remembered.ts";
import { findUnsharedFaces } from "../mesh/gmsh/unshared_faces.ts";
import { findFlatCell } from "../mesh/flat_cells.ts";
import { type Group, keepCorners, type Mesh, tetrahedronCount } from "../mesh/mesh.ts";
import { findFace, type Topology, topologyOf } from "../mesh/topology.ts";
import { checkOptions, OBJECT, type Rule, type Rules } from "./options.ts";

/** Rows of numbers: one flat array, or an array for each row. */
export type Rows = ArrayLike<number> | readonly ArrayLike<number>[];

/** A mesh of straight tetrahedra. Indices count from 0, and a cell's corners may be in any order. */
export interface MeshArrays {
  /** [points × 3] x, y and z. */
  points: Rows;
  /** [tetrahedra × 4] Indices of points. */
  tetrahedra: Rows;
  /** The volume groups by name, each as indices of tetrahedra. */
  volumes?: Readonly<Record<string, ArrayLike<number>>>;
  /** The surface groups by name, each as [triangles × 3] indices of points. */
  surfaces?: Readonly<Record<string, Rows>>;
}

const isList = (value: unknown): value is ArrayLike<unknown> =>
  Array.isArray(value) || ArrayBuffer.isView(value) && "length" in value;

const LIST: Rule = ["an array", isList];
const RULES: Rules<MeshArrays> = {
  points: LIST,
  tetrahedra: LIST,
  volumes: OBJECT,
  surfaces: OBJECT,
};

/** The rows as one array of finite numbers. `name` is what messages call them. */
function flatten(rows: unknown, width: number, name: string): Float64Array {
  if (!isList(rows) || rows.length === 0) {
    throw new InputError(`${name} must be an array that is not empty.`);
  }
  const isNested = isList(rows[0]);
  if (!isNested && rows.length % width !== 0) {
    throw new InputError(`${name} has ${rows.length} numbers, which is no multiple of ${width}.`);
  }
  return new Float64Array(isNested ? width * rows.length : rows.length).map((_, at) => {
    const index = Math.floor(at / width);
    const row = isNested ? rows[index] : undefined;
    if (isNested && !(isList(row) && row.length === width)) {
      throw new InputError(`row ${index} of ${name} must have ${width} numbers.`);
    }
    const value = isList(row) ? row[at % width] : rows[at];
    if (typeof value === "number" && Number.isFinite(value)) return value;
    throw new InputError(`row ${index} of ${name} holds ${value}, which is no finite number.`);
  });
}

/** Rows of indices below `count`, each sorted ascending, as the basis demands of a cell. */
function sortedIndices(rows: unknown, width: number, name: string, count: number): Uint32Array {
  const values = flatten(rows, width, name);
  const bad = values.findIndex((value) => !Number.isInteger(value) || value < 0 || value >= count);
  if (bad >= 0) {
    throw new InputError(
      `row ${Math.floor(bad / width)} of ${name} holds the index ${values[bad]}. ` +
        `Indices are whole numbers from 0 to ${count - 1}.`,
    );
  }
  const indices = new Uint32Array(values);
  for (let at = 0; at < indices.length; at += width) indices.subarray(at, at + width).sort();
  return indices;
}

function refuseFlatCells(mesh: Mesh): void {
  const cell = findFlatCell(mesh);
  if (cell === undefined) return;
  throw new InputError(
    `tetrahedron ${cell} is flat: its corners lie in one plane, or one is given twice.`,
  );
}

/** Two tetrahedra that share two faces have the same corners. */
function refuseRepeatedCells(mesh: Mesh, { cellFaces, faceCells }: Topology): void {
  const cellsAt = (face: number) => faceCells.subarray(2 * face, 2 * face + 2);
  for (let cell = 0; cell < tetrahedronCount(mesh); cell++) {
    const [first, second] = cellsAt(cellFaces[4 * cell]);
    const [third, fourth] = cellsAt(cellFaces[4 * cell + 1]);
    if (second < 0 || first !== third || second !== fourth) continue;
    throw new InputError(`tetrahedra ${first} and ${second} have the same corners. Keep one.`);
  }
}

function surfaceGroups(arrays: MeshArrays, vertexOf: Int32Array, topology: Topology) {
  /** The triangle that each face of a group is. Groups may share triangles. */
  const triangleOf = new Map<number, number>();
  const groups = Object.entries(arrays.surfaces ?? {}).map(([name, rows], index): Group => {
    const corners = sortedIndices(rows, 3, `surfaces.${name}`, vertexOf.length);
    const members = new Set<number>();
    for (let row = 0; 3 * row < corners.length; row++) {
      const [a, b, c] = corners.subarray(3 * row, 3 * row + 3);
      const face = findFace(topology, vertexOf[a], vertexOf[b], vertexOf[c]);
      if (face < 0) {
        throw new InputError(`row ${row} of surfaces.${name} is no tetrahedron's face.`);
      }
      members.add(remembered(triangleOf, face, () => triangleOf.size));
    }
    return { dimension: 2, tag: index + 1, name, members: Uint32Array.from(members).sort() };
  });
  const triangles = new Uint32Array(3 * triangleOf.size);
  for (const [face, triangle] of triangleOf) {
    triangles.set(topology.faces.subarray(3 * face, 3 * face + 3), 3 * triangle);
  }
  return { triangles, groups };
}

function volumeGroups({ volumes = {} }: MeshArrays, cells: number): Group[] {
  return Object.entries(volumes).map(([name, list], index) => {
    const members = new Set(sortedIndices(list, 1, `volumes.${name}`, cells));
    return { dimension: 3, tag: index + 1, name, members: Uint32Array.from(members).sort() };
  });
}

function warningsOf(mesh: Mesh, topology: Topology): string[] {
  const unshared = findUnsharedFaces(mesh, topology);
  if (!unshared) return [];
  return [
    `tetrahedra ${unshared.cells.join(" and ")} touch or overlap without sharing points. The ` +
    `faces there (${unshared.count} found) act as outer boundaries, and no field crosses them. ` +
    "Give points at one place one index.",
  ];
}

export function meshFromArrays(arrays: MeshArrays): { mesh: Mesh; warnings: string[] } {
  checkOptions(arrays, RULES, "key");
  const allPoints = flatten(arrays.points, 3, "points");
  const corners = sortedIndices(arrays.tetrahedra, 4, "tetrahedra", allPoints.length / 3);
  const { points, vertexOf } = keepCorners(allPoints, corners);
  const cells = corners.length / 4;
  const bare: Mesh = {
    points,
    tetrahedra: corners.map((point) => vertexOf[point]),
    triangles: new Uint32Array(0),
    groups: [],
    elementTags: new Float64Array(cells).map((_, cell) => cell),
  };
  refuseFlatCells(bare);
  const topology = topologyOf(bare);
  refuseRepeatedCells(bare, topology);
  const { triangles, groups } = surfaceGroups(arrays, vertexOf, topology);
  const mesh = { ...bare, triangles, groups: [...groups, ...volumeGroups(arrays, cells)] };
  return { mesh, warnings: warningsOf(mesh, topology) };
}
