/** Builds the npm tarball. It holds JavaScript, since Deno strips no types under node_modules. */
import { assertStringIncludes } from "@std/assert";
import { cpSync, globSync, rmSync } from "node:fs";
import { join } from "node:path";
import { packagePath, PAPER_CASES } from "../../lib/base/package_files.ts";
import { NPM_PACKAGES, npmManifest } from "./manifest.ts";
import { succeed } from "./process.ts";

/** All stand as deep as lib/base/package_files.ts, which looks from there for the cases. */
const BUNDLES = {
  "lib/bundled/main.js": "lib/cli/main.ts",
  "lib/bundled/mod.js": "mod.ts",
  "lib/bundled/worker.js": "lib/cpu/worker.ts",
  "lib/bundled/processes_job.js": "bench/processes_job.ts",
};
const COPIED = [
  "{LICENSE,README.md,CITATION.cff,case.schema.json}",
  "{cases,docs}",
  "bench/{peers,race/peers}/*.py",
  "bench/{antenna,race/cases}",
  "bench/accuracy/**/*.{geo,jsonc}",
];

const deno = (...args: string[]) => succeed([Deno.execPath(), ...args], { cwd: packagePath() });

/** Returns all of the bundled code. */
async function writeBundles(stage: string): Promise<string> {
  const external = ["--packages", "external", "--external", ...Object.keys(NPM_PACKAGES)];
  let code = "";
  for (const [file, entry] of Object.entries(BUNDLES)) {
    const path = join(stage, file);
    await deno("bundle", "--output", path, entry, ...external);
    // The bundler does not follow the URL of a worker or of a job.
    const text = (await Deno.readTextFile(path)).replace('"./worker.ts"', '"./worker.js"')
      .replace('"./processes_job.ts"', '"./processes_job.js"');
    await Deno.writeTextFile(path, text);
    code += text;
  }
  assertStringIncludes(code, '"./worker.js"', "the thread pool names its worker in another way");
  return code;
}

/** `deno pack` makes no working package of this project, but its declarations are right. */
async function writeDeclarations(stage: string): Promise<void> {
  const archive = join(stage, "declarations.tgz");
  await deno("pack", "--allow-dirty", "--output", archive);
  const { stdout: listing } = await succeed(["tar", "-tzf", archive]);
  const members = listing.split(/\r?\n/).filter((file) => file.endsWith(".d.ts"));
  await succeed(["tar", "-xzf", archive, "--strip-components=1", ...members], { cwd: stage });
  await Deno.remove(archive);
}

function copyFiles(stage: string): void {
  const find = (patterns: string[]) => globSync(patterns, { cwd: packagePath() });
  // What `compare` reads of the reproduction.
  const results = find([`results/{${PAPER_CASES}}/{run.json,*.csv}`]);
  for (const path of [...find(COPIED), ...results]) {
    cpSync(packagePath(path), join(stage, path), { recursive: true });
  }
  cpSync(packagePath("scripts/package/launcher.mjs"), join(stage, "bin/tetwave.mjs"));
}

/** Lays the package out in `folder/package/`, and returns that path. */
async function layOut(folder: string): Promise<string> {
  const stage = join(folder, "package");
  rmSync(stage, { recursive: true, force: true });
  const manifest = npmManifest(await writeBundles(stage));
  await Deno.writeTextFile(join(stage, "package.json"), JSON.stringify(manifest, null, 2) + "\n");
  await writeDeclarations(stage);
  copyFiles(stage);
  return stage;
}

/** Returns the path of the tarball, in `folder`. */
export async function buildTarball(folder: string): Promise<string> {
  const stage = await layOut(folder);
  const { stdout } = await succeed(["npm", "pack", "--silent", stage], { cwd: folder });
  return join(folder, stdout.trim());
}

if (import.meta.main) {
  const build = Deno.args.includes("--no-tarball") ? layOut : buildTarball;
  console.log(await build(packagePath("dist")));
}
