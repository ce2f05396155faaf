/** Reads or makes the mesh that a simulation names. */
import { type MeshFile, readCaseMesh } from "../../../case/mesh_file.ts";
import { joinPairs } from "../../../case/periodic.ts";
import { meshScene, type SceneMeshOptions } from "../../../case/shapes/mesh.ts";
import { at, type CaseSource } from "../../../case/source.ts";
import { withBoxSides } from "../../../mesh/box.ts";
import { cubeMesh } from "../../../mesh/cube.ts";
import { type Mesh, tetrahedronCount } from "../../../mesh/mesh.ts";
import { watcher } from "../../../mesh/meshing/watcher.ts";
import { checkMemory } from "../../../solver/memory_check.ts";
import type { CoreCase } from "./keys.ts";
import { type MeshOfGmsh, nameOfMesh } from "./mesh_key.ts";
import { draftOf } from "./scene.ts";

/** The least that a mesh can take. The rest of the case is checked once it is read. */
export const checkSize = (what: string, tetrahedra: number) =>
  checkMemory(what, tetrahedra, "simulation", { isLean: true });

/** `sizing` says what has set the sizes of the first mesh of some shapes. */
export type SizedMesh = MeshFile & { sizing?: string };

/** The mesh of a file or of shapes, before its periodic faces are joined. */
export async function readGmshMesh(
  spec: CoreCase,
  mesh: MeshOfGmsh,
  source: CaseSource,
  options: SceneMeshOptions & { isAdaptive?: boolean } = {},
): Promise<SizedMesh> {
  if (!("shapes" in mesh)) {
    return readCaseMesh(source, ["mesh", "file"], mesh.file, { ...mesh, checkSize, ...options });
  }
  const held = source.meshes?.get(nameOfMesh(mesh));
  if (held) return held;
  const { scene, sizing, warnings } = await draftOf(spec, mesh, source);
  const made = await meshScene(source, scene, { curved: mesh.curved, checkSize, ...options });
  warnings.forEach((warning) => watcher().onWarning?.(warning, warning));
  const isFirst = !options.refinement && !options.kept;
  return { ...made, warnings: [...warnings, ...made.warnings], ...isFirst && { sizing } };
}

/** A mesh, and the hash of its file by its name if it has one. */
export async function loadMesh(
  spec: CoreCase,
  source: CaseSource,
  warn: (message: string) => void,
): Promise<{ mesh: Mesh; inputs: Record<string, string>; sizing?: string }> {
  const { mesh: given, periodic } = spec;
  const fit = (key: string, what: string, tetrahedra: number) =>
    at(source, ["mesh", key], () => checkSize(what, tetrahedra));
  if (!("box" in given)) {
    const { mesh, warnings, hash, sizing } = await readGmshMesh(spec, given, source);
    warnings.forEach((warning) => warn(warning));
    const [key, what] = "shapes" in given ? ["shapes", "their mesh"] : ["file", given.file];
    await fit(key, what, tetrahedronCount(mesh));
    const inputs = { [nameOfMesh(given)]: hash };
    return { mesh: joinPairs(source, mesh, periodic), inputs, sizing };
  }
  await fit("cells", "the box", 6 * given.cells ** 3);
  const cube = cubeMesh("regular", given.cells);
  const points = cube.points.map((coordinate, i) => coordinate * given.box[i % 3]);
  return { mesh: joinPairs(source, withBoxSides({ ...cube, points }), periodic), inputs: {} };
}
