/** All that a script depends on or does, also through the scripts whose names it computes. */
import { Buffer } from "node:buffer";
import { dirname, resolve } from "node:path";
import { decodeText } from "../../base/text.ts";
import {
  computesNames,
  LOGGED_READERS,
  meshingCommands,
  namedFiles,
  pathFrom,
  readScripts,
  referencesOf,
  type Script,
  SILENT_READERS,
  uses,
} from "./scripts.ts";
import { unquoted } from "./tokens.ts";

const RUNNERS = ["System", "SystemCall", "NonBlockingSystemCall", "CommandLine", "OnelabRun"];
/** With one of these, a mesh depends on more than the files that can be seen. */
const OUTSIDE_WORLD = [...RUNNERS, "GetEnv", "Parse", "Today", "TotalMemory"];
/** These options can silence the log, which alone tells of a file with a computed name. */
const SILENCERS = ["Verbosity", "Terminal"];
const WRITERS = ["Save", "Print", "Printf"];
const TELLING_WORD = new RegExp(
  [...LOGGED_READERS, ...SILENT_READERS, ...OUTSIDE_WORLD, ...SILENCERS, ...WRITERS].join("|"),
);

/** Gmsh has readers for these. It may run any other file as a script, as it does a view. */
const DATA = /\.(ste?p|ige?s|brep|xao|stl|msh|med|vtk|unv|bdf|nas|mesh)$/i;

/** Gmsh reads the options in NAME.opt along with each file. */
const withOptions = (files: string[]) => files.flatMap((file) => [file, `${file}.opt`]);

const contentOf = (path: string) => Deno.readFile(path).catch(() => new Uint8Array(0));

/** The script at `path`, and all that matter among the files that it names or that Gmsh has `read`. */
async function reachedScripts(path: string, read: string[]): Promise<Script[]> {
  const scripts = await readScripts(path);
  const merged = namedFiles(scripts, LOGGED_READERS);
  for (const file of withOptions([path, ...merged, ...read])) {
    const isKnown = scripts.some((script) => resolve(script.path) === resolve(file));
    if (isKnown || DATA.test(file)) continue;
    // A view can be too large to be split into words for nothing.
    if (TELLING_WORD.test(decodeText(await contentOf(file)))) {
      scripts.push(...await readScripts(file));
    }
  }
  return scripts;
}

/** An assembly may keep its parts in other files. */
async function refersToParts(path: string): Promise<boolean> {
  if (!/\.ste?p$/i.test(path)) return false;
  return Buffer.from((await contentOf(path)).buffer).includes("DOCUMENT_FILE");
}

/** Some versions of Gmsh look for a field's file in the folder that they run in. */
function fieldFiles(path: string, scripts: Script[]): string[] {
  return referencesOf(scripts).flatMap(({ command, file }) =>
    file && command.text === "FileName" ? [pathFrom(dirname(path), unquoted(file.token))] : []
  );
}

/**
 * The files that the mesh of a script depends on, whether or not they exist, given those that Gmsh
 * has `read`. Nothing if they cannot all be known.
 */
export async function inputsOf(path: string, read: string[]): Promise<string[] | undefined> {
  const scripts = await reachedScripts(path, read);
  const readsUnseen = referencesOf(scripts)
    .some(({ command, file }) => !file && SILENT_READERS.includes(command.text));
  if (readsUnseen || uses(scripts, OUTSIDE_WORLD)) return undefined;
  if (computesNames(scripts) && uses(scripts, SILENCERS)) return undefined;
  const files = [path, ...read, ...namedFiles(scripts), ...fieldFiles(path, scripts)];
  if ((await Promise.all(files.map(refersToParts))).includes(true)) return undefined;
  return withOptions(files);
}

/** A trial ends where a script starts to mesh, so what it writes after that does not count. */
function writesBeforeMeshing(script: Script): boolean {
  const end = meshingCommands(script)[0]?.offset ?? Infinity;
  const words = script.tokens.filter(({ offset }) => offset < end)
    .map(({ text }) => /^["']/.test(text) ? '""' : text).join(" ");
  return /\b(Save|Print) [^.]|\bPrintf [^;]*\) >/.test(words);
}

/** Whether a second Gmsh can read the script beside the first, and leave no trace. */
export async function mayRunTwice(path: string, read: string[]): Promise<boolean> {
  const scripts = await reachedScripts(path, read);
  const meshesUnseen = computesNames(scripts) && scripts.flatMap(meshingCommands).length > 0;
  return !meshesUnseen && !uses(scripts, RUNNERS) && !scripts.some(writesBeforeMeshing);
}
