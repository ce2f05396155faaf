import { basename, dirname, isAbsolute, join, relative } from "node:path";
import { InputError, rewording } from "../base/errors.ts";
import { sha256 } from "../base/hash.ts";
import { ALONE, fromLeader, world } from "../base/team.ts";
import { withoutCurvature } from "../mesh/curvature.ts";
import { readGmsh, type ReadOptions } from "../mesh/gmsh/read.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { type Format, formatOf } from "../mesh/meshing/formats.ts";
import type { MeshingOptions } from "../mesh/meshing/jobs.ts";
import { type Made, makeMesh } from "../mesh/meshing/make_mesh.ts";
import { NumberError } from "../mesh/meshing/numbers.ts";
import { refineMesh, whyFixed } from "../mesh/meshing/refine.ts";
import type { SizeCheck } from "../mesh/meshing/size_limit.ts";
import { readUnpacked } from "../mesh/meshing/unpack.ts";
import { watcher } from "../mesh/meshing/watcher.ts";
import type { Refinement } from "../mesh/sizes.ts";
import { checkMemory } from "../solver/memory_check.ts";
import type { CaseSource, KeyPath } from "./source.ts";

export interface MeshFile {
  mesh: Mesh;
  warnings: string[];
  hash: string;
  /** Of an adaptive or a refined mesh only: its .msh file. */
  bytes?: Uint8Array;
}

export interface MeshOptions extends ReadOptions, MeshingOptions {
  /** The unit that the coordinates will be taken in. */
  unit?: string;
  /** Asks for the mesh after an earlier one of the same file and options. */
  refinement?: Refinement;
}

/** Refuses an option that would have no effect on a file with this content. */
function checkOptions(name: string, content: string, { numbers = {}, size }: MeshOptions): void {
  if (Object.keys(numbers).length > 0 && content !== "script") {
    throw new InputError(`${name} is no .geo file, so it has no numbers to set. Leave them out.`);
  }
  if (size !== undefined && content === "mesh") {
    throw new InputError(`${name} is a mesh already, so a size changes nothing. Leave it out.`);
  }
}

/** Whatever unit a STEP file states, Gmsh gives its coordinates in millimetres. */
function stepUnitWarnings(path: string, format: Format, { unit = "mm" }: MeshOptions): string[] {
  const isMillimetre = /^(1\s*)?(mm|MM|[Mm]illi[- ]?met|MILLIMET)/.test(unit.trim());
  if (format.extension !== ".step" || isMillimetre) return [];
  return [
    `${path}: Gmsh converts a STEP file to millimetres, but its coordinates are taken as ` +
    `"${unit}". Give the unit "mm", unless the model is to be scaled.`,
  ];
}

/** A place in Gmsh's output is no place in the user's file, so the messages give none. */
export function readMadeMesh(bytes: Uint8Array, path: string, options: ReadOptions) {
  const unplaced = (message: string) => message.replace(/, byte \d+:/, ":");
  const read = () => readGmsh(bytes, path, options);
  const { mesh, warnings } = rewording(read, (message) => new InputError(unplaced(message)));
  return { mesh, warnings: warnings.map(unplaced) };
}

/** In a team, only the leader runs Gmsh. */
export async function sharedMesh(make: () => Promise<Made>): Promise<Made> {
  const team = world() ?? ALONE;
  let bytes: Uint8Array | undefined;
  const warnings = await fromLeader(team, async () => {
    const made = await make();
    bytes = made.bytes;
    return made.warnings;
  });
  return { bytes: team.broadcast(bytes), warnings };
}

export const FLAT_CELLS =
  'with "curved": false the mesh does not follow the geometry, and that error is ' +
  "not measured, so refining cannot go by it. Leave the key out.";

async function whyFileFixed(path: string, { curved }: ReadOptions): Promise<string | undefined> {
  return await whyFixed(path, await formatOf(path)) ?? (curved === false ? FLAT_CELLS : undefined);
}

/** Reads a Gmsh mesh. A geometry, or a mesh of another format, goes through Gmsh first. */
export async function readMeshFile(path: string, options: MeshOptions = {}): Promise<MeshFile> {
  const format = await formatOf(path);
  checkOptions(path, format?.content ?? "mesh", options);
  const { refinement } = options;
  const obstacle = refinement && await whyFileFixed(path, options);
  if (obstacle) throw new InputError(obstacle);
  if (!format) {
    const bytes = await readUnpacked(path);
    return { ...readGmsh(bytes, path, options), hash: sha256(bytes) };
  }
  const made = await sharedMesh(() =>
    refinement ? refineMesh(path, format, options, refinement) : makeMesh(path, format, options)
  );
  const { mesh, warnings } = readMadeMesh(made.bytes, path, options);
  return {
    mesh,
    warnings: [...stepUnitWarnings(path, format, options), ...made.warnings, ...warnings],
    hash: sha256(made.bytes),
    ...(refinement || options.isAdaptive) && { bytes: made.bytes },
  };
}

const portable = (file: string) => file.replaceAll("\\", "/");

/** A file's name as results store it: never an absolute path. */
export function storedName(file: string): string {
  return isAbsolute(portable(file)) ? basename(portable(file)) : portable(file);
}

/** Each warning starts with the path of the mesh's file, or of a file that is found from there. */
function tellWatcher(warnings: string[], location: string, name: string): void {
  for (const warning of warnings) {
    const [, file, rest] = warning.match(/^(.*?)((?:, (?:line|byte) \d+)?: .*)$/s) ?? [];
    const stored = warning.startsWith(location) || !file
      ? warning.replace(location, () => name)
      : portable(join(dirname(name), relative(dirname(location), file))) + rest;
    watcher().onWarning?.(warning, stored);
  }
}

export function locationOf(source: CaseSource, file: string): string {
  return isAbsolute(file) ? file : join(source.directory, portable(file));
}

const handedOver = (file: string) =>
  `${file} is a mesh that a program handed over, which cannot be refined. Name its geometry's ` +
  "file instead.";

/** Why the mesh that a case names cannot be refined, and the mend. Nothing if it can. */
export async function whyNotRefinable(
  source: CaseSource,
  file: string,
  options: ReadOptions = {},
): Promise<string | undefined> {
  if (source.meshes?.has(file)) return handedOver(file);
  return await whyFileFixed(locationOf(source, file), options);
}

/** No kind of case takes less memory than this. */
const fitsAnyKind: SizeCheck = (what, tetrahedra) =>
  checkMemory(what, tetrahedra, "cfl", { isLean: true });

/**
 * Reads the mesh whose file a case names at `path`, unless a program has handed it over. `name` is
 * its `storedName`.
 */
export async function readCaseMesh(
  source: CaseSource,
  path: KeyPath,
  file: string,
  options: MeshOptions = {},
): Promise<MeshFile & { name: string }> {
  const name = storedName(file);
  const held = source.meshes?.get(file);
  try {
    if (held) {
      if (options.refinement) throw new InputError(handedOver(file));
      checkOptions(file, "mesh", options);
      const mesh = options.curved === false ? withoutCurvature(held.mesh) : held.mesh;
      tellWatcher(held.warnings, file, name);
      return { ...held, mesh, name };
    }
    const location = locationOf(source, file);
    const read = await readMeshFile(location, { checkSize: fitsAnyKind, ...options });
    tellWatcher(read.warnings, location, name);
    return { ...read, name };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const place = error instanceof NumberError
      ? [...path.slice(0, -1), "numbers", error.key]
      : path;
    throw Object.assign(source.refuse(place, error.message), { cause: error });
  }
}

/** Whether a case needs Gmsh even where the meshes that it names are at hand. */
export function needsGmsh(spec: unknown): boolean {
  const { accuracy, mesh } = Object(spec);
  return Boolean(accuracy || mesh?.shapes);
}
