/** Meshes for a program. The solver's arrays stay hidden, so that they are free to change. */
import { createHash } from "node:crypto";
import { fileURLToPath } from "node:url";
import { InputError } from "../base/errors.ts";
import { type MeshFile, readMeshFile } from "../case/mesh_file.ts";
import { type MeshSummary, summarizeMesh } from "../mesh/summary.ts";
import { type MeshArrays, meshFromArrays } from "./mesh_arrays.ts";
import { checkOptions, isObject, type Rules } from "./options.ts";

/** A checked mesh of tetrahedra, from {@linkcode readMesh} or {@linkcode createMesh}. */
export interface Mesh {
  /** Counts, extent, groups and quality, as `tetwave mesh --json` gives them. */
  readonly summary: MeshSummary;
  /** What is doubtful about it, such as volumes that touch without sharing points. */
  readonly warnings: readonly string[];
}

const contents = new WeakMap<object, MeshFile>();

function handleOf(content: MeshFile): Mesh {
  const mesh = { summary: summarizeMesh(content.mesh), warnings: [...content.warnings] };
  contents.set(mesh, content);
  return mesh;
}

export function isMesh(value: unknown): boolean {
  return contents.has(value as object);
}

export function contentOf(mesh: Mesh): MeshFile {
  const content = contents.get(mesh);
  if (!content) throw new InputError("the mesh must come from readMesh or createMesh.");
  return content;
}

/** How Gmsh is to mesh a geometry. */
export interface ReadMeshOptions {
  /** Values for a `.geo` file's numbers. */
  numbers?: Readonly<Record<string, number>>;
  /** The largest edge length that Gmsh aims at. A STEP file needs it. */
  size?: number;
}

const READ_RULES: Rules<ReadMeshOptions> = {
  numbers: [
    "an object of numbers",
    (numbers) => isObject(numbers) && Object.values(numbers).every(Number.isFinite),
  ],
  size: ["a positive number", (size) => Number.isFinite(size) && Number(size) > 0],
};

/**
 * Reads a mesh. A geometry, or a mesh in a format other than Gmsh's own, goes through Gmsh, which
 * takes the permissions to run and to write. A `.geo` file is a program, and can run commands.
 *
 * @throws {InputError} If the file cannot be used.
 */
export async function readMesh(path: string | URL, options: ReadMeshOptions = {}): Promise<Mesh> {
  checkOptions(options, READ_RULES);
  return handleOf(await readMeshFile(path instanceof URL ? fileURLToPath(path) : path, options));
}

/**
 * Makes a mesh from a copy of the arrays. Points that no tetrahedron uses are left out.
 *
 * @example Two tetrahedra, with a group for the face between them
 * ```ts
 * import { assertAlmostEquals, assertEquals } from "@std/assert";
 * import { createMesh } from "@tetwave/tetwave";
 *
 * const { summary } = createMesh({
 *   points: [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1], [0, 0, -1]],
 *   tetrahedra: [[0, 1, 2, 3], [4, 2, 1, 0]],
 *   volumes: { upper: [0], lower: [1] },
 *   surfaces: { sheet: [[0, 1, 2]] },
 * });
 * assertEquals(summary.boundaryFaces, 6);
 * assertAlmostEquals(summary.volume, 1 / 3);
 * ```
 *
 * @throws {InputError} If the arrays are no mesh.
 */
export function createMesh(arrays: MeshArrays): Mesh {
  const { mesh, warnings } = meshFromArrays(arrays);
  const hash = createHash("sha256").update(mesh.points).update(mesh.tetrahedra);
  hash.update(mesh.triangles).update(JSON.stringify(mesh.groups));
  return handleOf({ mesh, warnings, hash: hash.digest("hex") });
}
