/** The Gmsh mesh of a geometry or of a mesh in another format: from the cache, or from Gmsh. */
import { Buffer } from "node:buffer";
import { basename, dirname, join, relative, resolve } from "node:path";
import { InputError, RunError } from "../../base/errors.ts";
import { reasonOf } from "../../base/files.ts";
import { checkGmshSize } from "../gmsh/read.ts";
import { findMeshes, hashOfFile, keepMesh, type MadeMesh } from "./cache.ts";
import type { Format } from "./formats.ts";
import { type Job, type MeshingOptions, planJob } from "./jobs.ts";
import { type GmshLog, gmshVersion, NoGmshError, runGmsh } from "./program.ts";

/** Gmsh's closing summary, and remarks on the cells' quality, which tetwave judges for itself. */
const IDLE_WARNING =
  /^-{5}|^Mesh generation error summary|^\s*\d+ (warning|error)|^Check the full log|ill-shaped|worst distortion/;
const EPILOGUE = "tetwave_epilogue.geo";
const MOST_WARNINGS = 5;

/** Puts the user's names in place of those that Gmsh saw, and the place first. */
function reword(message: string, path: string, files: Awaited<ReturnType<Job["stage"]>>): string {
  const named = files.reduce(
    (text, { staged, original }) => text.replaceAll(staged, () => original),
    message.trim(),
  );
  const [, file, line, rest] = named.match(/^'(.*?)', line (\d+) ?: (.*)/) ?? [];
  const isUsers = file !== undefined && basename(file) !== EPILOGUE;
  return `${isUsers ? `${file}, line ${line}` : path}: Gmsh says: ${rest ?? named}`;
}

/** Runs a job in a temporary folder. The log names the user's files only. */
async function execute(path: string, job: Job): Promise<GmshLog & { bytes: Uint8Array }> {
  const scratch = await Deno.makeTempDir({ prefix: "tetwave-gmsh-" }).catch((error) => {
    throw new RunError(`cannot make a temporary folder for Gmsh: ${reasonOf(error)}. Set TMPDIR.`);
  });
  try {
    const files = await job.stage(scratch);
    const epilogue = join(scratch, EPILOGUE);
    const output = join(scratch, "output.msh");
    await Deno.writeTextFile(epilogue, job.epilogue);
    // One thread gives the same mesh every time.
    const flags = [...job.flags, "-nt", "1", "-format", "msh41", "-o", output];
    const folder = job.workingFolder ?? scratch;
    const log = await runGmsh([files[0].staged, epilogue, ...flags], folder, scratch);
    if (log.error !== undefined) throw new InputError(reword(log.error, path, files));
    if (log.crash) {
      const mend = "Open the file in Gmsh to see why: it may be damaged, or need more memory.";
      throw new RunError(`${path}: Gmsh ended with ${log.crash}, and gave no reason. ${mend}`);
    }
    const written = await Deno.stat(output).catch(() => {
      throw new InputError(`${path}: Gmsh ended without a mesh. Take "Exit" out of the script.`);
    });
    checkGmshSize(written.size, path);
    const bytes = await Deno.readFile(output);
    if (!Buffer.from(bytes.buffer).includes("$Elements")) {
      throw new InputError(`${path}: Gmsh finds nothing to mesh in it. It needs a volume.`);
    }
    const warnings = [...new Set(log.warnings)].filter((text) => !IDLE_WARNING.test(text));
    return {
      bytes,
      version: log.version,
      warnings: warnings.slice(0, MOST_WARNINGS).map((text) => reword(text, path, files)),
      read: log.read.map((file) => resolve(folder, file))
        .filter((file) => dirname(file) !== scratch && file !== resolve(path)),
    };
  } finally {
    await Deno.remove(scratch, { recursive: true }).catch(() => {});
  }
}

/** By the path from `folder`, so that a project that is moved keeps its meshes. */
async function hashFiles(files: string[], folder: string): Promise<MadeMesh["inputs"]> {
  const paths = [...new Set(files.map((file) => relative(folder, file)))].sort();
  const hashes = await Promise.all(paths.map((path) => hashOfFile(resolve(folder, path))));
  return Object.fromEntries(paths.map((path, i) => [path, hashes[i]]));
}

export async function makeMesh(
  path: string,
  format: Format,
  options: MeshingOptions,
): Promise<{ bytes: Uint8Array; warnings: string[] }> {
  const job = await planJob(path, format, options);
  const folder = dirname(path);
  const request = [basename(path), job.hash, job.flags, job.epilogue];
  const kept = job.mayBeKept ? await findMeshes(request, folder) : [];
  try {
    // Asking for the version takes as long as a small mesh, so only a kept mesh is worth it.
    const installed = kept.length > 0 ? await gmshVersion() : undefined;
    const current = kept.find((made) => made.gmsh === installed);
    if (current) return current;

    // Hashed first, so that a file that is edited while Gmsh runs counts as changed the next time.
    const named = await hashFiles([path, ...job.inputs], folder);
    const { bytes, warnings, read, version } = await execute(path, job);
    const gmsh = installed ?? version ?? await gmshVersion();
    const made = { bytes, warnings, gmsh, inputs: { ...await hashFiles(read, folder), ...named } };
    return job.mayBeKept ? await keepMesh(request, made) : made;
  } catch (error) {
    if (!(error instanceof NoGmshError)) throw error;
    // A cluster's nodes may lack Gmsh, and share the cache of a machine that has it.
    if (kept.length === 1) return kept[0];
    throw new InputError(`${path} needs Gmsh, but ${error.message}`);
  }
}
