import { basename, isAbsolute, join } from "node:path";
import { sha256 } from "../base/hash.ts";
import { withoutCurvature } from "../mesh/curvature.ts";
import { checkGmshSize, readGmsh, type ReadOptions } from "../mesh/gmsh/read.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { readInput } from "../base/files.ts";
import { at, type CaseSource, type KeyPath } from "./source.ts";

export interface MeshFile {
  mesh: Mesh;
  warnings: string[];
  hash: string;
}

export async function readMeshFile(path: string, options?: ReadOptions): Promise<MeshFile> {
  // A file that cannot be examined cannot be read either, and that error says more.
  checkGmshSize(await Deno.stat(path).then(({ size }) => size, () => 0), path);
  const bytes = await readInput(path, "the mesh");
  return { ...readGmsh(bytes, path, options), hash: sha256(bytes) };
}

const portable = (file: string) => file.replaceAll("\\", "/");

/** A file's name as results store it: never an absolute path. */
export function storedName(file: string): string {
  return isAbsolute(portable(file)) ? basename(portable(file)) : portable(file);
}

/** Reads the mesh that a case names at `path`, unless a program has handed it over. `name` is its `storedName`. */
export async function readCaseMesh(
  source: CaseSource,
  path: KeyPath,
  file: string,
  options?: ReadOptions,
): Promise<MeshFile & { name: string }> {
  const held = source.meshes?.get(file);
  if (held) {
    const mesh = options?.curved === false ? withoutCurvature(held.mesh) : held.mesh;
    return { ...held, mesh, name: storedName(file) };
  }
  const location = isAbsolute(file) ? file : join(source.directory, portable(file));
  const read = await at(source, path, () => readMeshFile(location, options));
  return { ...read, name: storedName(file) };
}
