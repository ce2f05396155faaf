/** The Gmsh mesh of a geometry or of a mesh in another format: from the cache, or from Gmsh. */
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { InputError } from "../../base/errors.ts";
import { SILENT } from "../../base/progress.ts";
import { findMeshes, hashOfFile, keepMesh, type MadeMesh } from "./cache.ts";
import type { Format } from "./formats.ts";
import { inputsOf } from "./inputs.ts";
import { type Job, type MeshingOptions, planJob } from "./jobs.ts";
import { gmshVersion, NoGmshError } from "./program.ts";
import { type Remark, sayRemark } from "./remark.ts";
import { type Outcome, runJob } from "./run_job.ts";
import { type SizeCheck, sizeLimit } from "./size_limit.ts";
import { watcher } from "./watcher.ts";

/** By the path from `folder`, so that a project that is moved keeps its meshes. */
async function hashFiles(files: string[], folder: string): Promise<MadeMesh["inputs"]> {
  const paths = [...new Set(files.map((file) => relative(folder, file)))].sort();
  const hashes = await Promise.all(paths.map((path) => hashOfFile(resolve(folder, path))));
  return Object.fromEntries(paths.map((path, i) => [path, hashes[i]]));
}

async function anyEditedSince(files: string[], start: number): Promise<boolean> {
  const stats = await Promise.all(files.map((file) => Deno.stat(file).catch(() => undefined)));
  return stats.some((stat) => Number(stat?.mtime) > start && Number(stat?.mtime) <= Date.now());
}

/** A kept remark is said again from another place, so it names files from the geometry's folder. */
function fromFolder({ file, text, ...rest }: Remark, folder: string): Remark {
  return {
    ...rest,
    file: relative(folder, file),
    text: text.replaceAll(resolve(folder) + sep, ""),
  };
}

function supervise(path: string, job: Job, checkSize?: SizeCheck): Promise<Outcome> {
  const { progress = SILENT, signal } = watcher();
  const label = `${job.makesCells ? "meshing" : "converting"} ${path} with Gmsh`;
  const limit = sizeLimit(path, checkSize);
  return progress.wait(label, (report) => runJob(path, job, { limit, signal, report }));
}

async function findOrMake(path: string, job: Job, checkSize?: SizeCheck): Promise<MadeMesh> {
  const folder = dirname(path);
  const inputsGiven = async (read: string[]) => job.isScript ? await inputsOf(path, read) : [];
  const start = Date.now();
  const named = await inputsGiven([]);
  const hashes = await hashFiles(named ?? [], folder);
  const request = [basename(path), job.identity, job.flags, job.epilogue, hashes];
  const kept = named ? await findMeshes(request, folder) : [];
  try {
    // Asking for the version takes as long as a small mesh, so only a kept mesh is worth it.
    const installed = kept.length > 0 ? await gmshVersion() : undefined;
    const current = kept.find((made) => made.gmsh === installed);
    if (current) return current;

    const { bytes, warnings, read, version } = await supervise(path, job, checkSize);
    const inputs = named && await inputsGiven(read);
    const made = {
      bytes,
      warnings: warnings.map((warning) => fromFolder(warning, folder)),
      gmsh: installed ?? version ?? await gmshVersion(),
      inputs: await hashFiles(inputs ?? [], folder),
    };
    return inputs && !await anyEditedSince(inputs, start) ? await keepMesh(request, made) : made;
  } catch (error) {
    if (!(error instanceof NoGmshError)) throw error;
    // A cluster's nodes may lack Gmsh, and share the cache of a machine that has it.
    if (kept.length === 1) return kept[0];
    throw new InputError(`${path} needs Gmsh, but ${error.message}`);
  }
}

/** A .msh file, and what Gmsh has warned of. */
export interface Made {
  bytes: Uint8Array;
  warnings: string[];
}

/** `path` is what messages call the geometry. */
export async function meshOfJob(path: string, job: Job, checkSize?: SizeCheck): Promise<Made> {
  const { bytes, warnings } = await findOrMake(path, job, checkSize);
  const said = warnings.map((one) => sayRemark({ ...one, file: join(dirname(path), one.file) }));
  return { bytes, warnings: said };
}

export async function makeMesh(path: string, format: Format, options: MeshingOptions) {
  return await meshOfJob(path, await planJob(path, format, options), options.checkSize);
}
