/** A `.geo` file with the scripts that it includes, and the other files that they read. */
import { Buffer } from "node:buffer";
import { dirname, isAbsolute, join, normalize, resolve } from "node:path";
import { readInput } from "../../base/files.ts";
import { decodeText } from "../../base/text.ts";
import { isString, type Token, tokenize, unquoted } from "./tokens.ts";

/** A place where a script reads a file. */
export interface Reference {
  /** `Include`, `Merge`, `ShapeFromFile`, ... */
  command: Token;
  /** The file's name and path, unless the script computes them. */
  file?: { token: Token; path: string };
}

export interface Script {
  /** As messages show it. */
  path: string;
  text: string;
  tokens: Token[];
  references: Reference[];
  /** Whether Gmsh can take the bytes as they are: UTF-8 without a byte-order mark, in whole lines. */
  isClean: boolean;
}

/** Gmsh logs the files of these commands, even where the script computes their names. */
export const LOGGED_READERS = ["Include", "Merge", "MergeWithBoundingBox"];
export const SILENT_READERS = ["ShapeFromFile", "ListFromFile", "FileExists", "FileName"];
const READERS = [...LOGGED_READERS, ...SILENT_READERS];

/** The file that the system finds under a name. After a link, ".." is not the folder before it. */
export function pathFrom(folder: string, name: string): string {
  const plain = isAbsolute(name) ? normalize(name) : join(folder, name);
  if (!name.includes("..")) return plain;
  // Step by step, since Deno tidies a path by its text, unless it has been given all permissions.
  const real = name.split(/(?<=[/\\])/)
    .reduce((path, step) => resolve(realPath(path) ?? path, step), folder);
  return realPath(real) === realPath(plain) ? plain : real;
}

function realPath(path: string): string | undefined {
  try {
    return Deno.realPathSync(path);
  } catch {
    return undefined;
  }
}

function findReferences(path: string, tokens: Token[]): Reference[] {
  return tokens.flatMap((command, i) => {
    if (!READERS.includes(command.text)) return [];
    const token = ["(", "[", "="].includes(tokens[i + 1]?.text) ? tokens[i + 2] : tokens[i + 1];
    if (!isString(token)) return [{ command }];
    return [{ command, file: { token, path: pathFrom(dirname(path), unquoted(token)) } }];
  });
}

function parseScript(path: string, bytes: Uint8Array): Script {
  const decoded = decodeText(bytes).replace(/\r(?!\n)/g, "\n");
  const tokens = tokenize(decoded);
  // Gmsh silently drops all but the first command of a last line that has no line end.
  const lastLine = decoded.lastIndexOf("\n");
  const commands = tokens.filter(({ text, offset }) => offset > lastLine && text === ";");
  const isCut = commands.length > 0 && commands[0] !== tokens.at(-1);
  const text = isCut ? `${decoded}\n` : decoded;
  const isClean = Buffer.from(text).equals(bytes);
  return { path, text, tokens, references: findReferences(path, tokens), isClean };
}

/** The script at `path`, and then those that it names. Gmsh reports one that is missing. */
export async function readScripts(path: string): Promise<Script[]> {
  const scripts = [parseScript(path, await readInput(path, "the geometry"))];
  // The loop also visits the scripts that it appends.
  for (const { references } of scripts) {
    for (const { command, file } of references) {
      if (!file || !LOGGED_READERS.includes(command.text)) continue;
      const isScript = command.text === "Include" || /\.geo$/i.test(file.path);
      if (!isScript || scripts.some(({ path }) => resolve(path) === resolve(file.path))) continue;
      const bytes = await Deno.readFile(file.path).catch(() => undefined);
      if (bytes) scripts.push(parseScript(file.path, bytes));
    }
  }
  return scripts;
}

export const referencesOf = (scripts: readonly Script[]) =>
  scripts.flatMap(({ references }) => references);

/** Whether any of the scripts has any of these words. */
export function uses(scripts: readonly Script[], words: readonly string[]): boolean {
  return scripts.some(({ tokens }) => tokens.some(({ text }) => words.includes(text)));
}

/** The files that the scripts name for these commands, whether or not they exist. */
export function namedFiles(scripts: readonly Script[], commands = READERS): string[] {
  return referencesOf(scripts)
    .flatMap(({ command, file }) => file && commands.includes(command.text) ? [file.path] : []);
}

export function computesNames(scripts: readonly Script[]): boolean {
  return referencesOf(scripts).some(({ file }) => !file);
}

/** Where a script meshes by itself, as with `Mesh 2;`. Gmsh keeps the curves and surfaces of that. */
export function meshingCommands({ tokens }: Script): Token[] {
  return tokens.filter(({ text }, i) => text === "Mesh" && /^[123]$/.test(tokens[i + 1]?.text));
}

/** False only if no script that Gmsh can reach has a point of its own, or sets the size at one. */
export function mayHaveSizesAtPoints(scripts: readonly Script[]): boolean {
  return computesNames(scripts) || uses(scripts, ["Point", "MeshSize", "Characteristic"]);
}

export function placeOf({ path, text }: Script, { offset }: Token): string {
  return `${path}, line ${text.slice(0, offset).split("\n").length}`;
}
