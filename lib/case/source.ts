import {
  getNodeValue,
  type Node,
  type ParseError,
  parseTree,
  printParseErrorCode,
} from "jsonc-parser";
import { isUtf8 } from "node:buffer";
import { basename, dirname, extname, isAbsolute, join, sep } from "node:path";
import { InputError } from "../base/errors.ts";
import { readInput } from "../base/files.ts";
import { decodeText, utf16Encoding } from "../base/text.ts";
import { matchIgnoringCase } from "../base/suggest.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { findTooDeep, type KeyPath, TOO_DEEP } from "./nesting.ts";

export type { KeyPath };

/** A case as it was written, not yet validated, with the means to point at a place in it. */
export interface CaseSource {
  /** The file's name without its extension. */
  name: string;
  /** The folder that the case's paths are relative to. */
  directory: string;
  value: unknown;
  /** What the user should know about how the file was read. */
  warning?: string;
  /** Takes the warnings about values that are sound, but probably mistyped. */
  onDoubt?(warning: string): void;
  /** Meshes that a program holds in memory, by the name that the case gives as their file. */
  meshes?: ReadonlyMap<string, { mesh: Mesh; warnings: string[]; hash: string }>;
  /** An error that names the file, the line and the key. */
  refuse(path: KeyPath, message: string): InputError;
}

/** Runs `action`, and gives an `InputError` from it the place of `path` in the case. */
export async function at<T>(
  source: CaseSource,
  path: KeyPath,
  action: () => T | Promise<T>,
): Promise<T> {
  try {
    return await action();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw Object.assign(source.refuse(path, error.message), { cause: error });
  }
}

/** An error at a place, such as a file's line or a flag, and at a key. */
export function refusal(place: string, path: KeyPath, message: string): InputError {
  const keys = path.map((key, i) => {
    if (typeof key === "number" || !/^[\w$]+$/.test(key)) return `[${JSON.stringify(key)}]`;
    return i === 0 ? key : `.${key}`;
  });
  return new InputError(`${place}${path.length > 0 ? `, at ${keys.join("")}` : ""}: ${message}`);
}

/** The children of a property's node are its key and its value. */
function keysOf(object: Node): string[] {
  return object.children!.map((property) => property.children![0].value);
}

/** The deepest node along a path, whose keys may have been typed in another letter case. */
function locate(node: Node, [key, ...rest]: KeyPath): Node {
  let child: Node | undefined;
  if (node.type === "array" && typeof key === "number") child = node.children![key];
  if (node.type === "object" && typeof key === "string") {
    const keys = keysOf(node);
    child = node.children![keys.indexOf(matchIgnoringCase(key, keys) ?? key)]?.children?.[1];
  }
  return child ? locate(child, rest) : node;
}

function* repeatedKeys(node: Node): Generator<Node> {
  const seen = new Set<string>();
  for (const child of node.children ?? []) {
    if (child.type === "property") {
      const [key] = child.children!;
      if (seen.has(key.value)) yield key;
      seen.add(key.value);
    }
    yield* repeatedKeys(child);
  }
}

const SYNTAX_MENDS: readonly [found: RegExp, mend: string][] = [
  [/^(NaN|Infinity)/, " Write a finite number."],
  [/^```/, " Remove the lines of backticks round the case."],
  [/^[\p{L}'‘“„]/u, ' Put keys and text in straight "double quotes".'],
];

function explainSyntax({ error, offset, length }: ParseError, text: string): string {
  const found = text.slice(offset, offset + Math.min(length, 30));
  const what = printParseErrorCode(error).replace(/\B[A-Z]/g, " $&").toLowerCase();
  const [, mend = ""] = SYNTAX_MENDS.find(([start]) => start.test(found)) ?? [];
  return `not valid JSON: ${what} at ${found === "" ? "the end of the file" : found}.${mend}`;
}

/** What to add to a message about a piece of a file whose encoding is a guess. */
function encodingNote(piece: unknown): string {
  if (typeof piece !== "string" || !/\P{ASCII}/u.test(piece)) return "";
  return " The file is not UTF-8, so this may be misread. Save it as UTF-8.";
}

/** The line of a text in which an offset lies. */
function lineAt(text: string, offset: number): string {
  return text.slice(text.lastIndexOf("\n", offset) + 1).split("\n", 1)[0];
}

/** As `explainSyntax`, for a file whose encoding is a guess. */
function explainGuessedSyntax(error: ParseError, text: string): string {
  const line = lineAt(text, error.offset);
  if (/\P{ASCII}\\/u.test(line)) {
    return "the file's encoding is not UTF-8, and this line cannot be read: in Shift-JIS, GBK " +
      "and Big5, half of a character can look like a backslash. Save the file as UTF-8.";
  }
  return explainSyntax(error, text) + encodingNote(line);
}

/** The tree and the value of a text, or undefined if it nests so deeply that the stack ends. */
export function parseJson(text: string) {
  const errors: ParseError[] = [];
  try {
    const root = parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
    return { root, errors, value: root && getNodeValue(root) };
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
}

function checkNesting(source: CaseSource): CaseSource {
  const path = findTooDeep(source.value);
  if (path) throw source.refuse(path, TOO_DEEP);
  return source;
}

/**
 * Parses JSON with comments and trailing commas. `file` is the path that messages show, and
 * `isGuessed` says that its encoding is not known.
 */
export function parseCaseText(text: string, file: string, isGuessed = false): CaseSource {
  const place = (offset: number) => `${file}, line ${text.slice(0, offset).split("\n").length}`;
  const parsed = parseJson(text);
  if (!parsed) throw refusal(file, [], TOO_DEEP);
  const { root, errors, value } = parsed;
  const explain = isGuessed ? explainGuessedSyntax : explainSyntax;
  if (errors.length > 0) throw refusal(place(errors[0].offset), [], explain(errors[0], text));
  if (!root) throw refusal(file, [], "the file is empty. `tetwave init` writes a starter case.");
  const source = checkNesting({
    name: basename(file, extname(file)),
    directory: dirname(file),
    value,
    refuse(path, message) {
      const node = locate(root, path);
      const note = isGuessed ? encodingNote(node.value) : "";
      return refusal(place(node.offset), path, message + note);
    },
  });
  const [repeated] = repeatedKeys(root);
  if (!repeated) return source;
  const message = `the key ${JSON.stringify(repeated.value)} is given twice. Keep one.`;
  throw refusal(place(repeated.offset), [], message);
}

export async function readCaseFile(path: string): Promise<CaseSource> {
  const bytes = await readInput(path, "the case file");
  const text = decodeText(bytes).replace(/\r\n?/g, "\n");
  if (isUtf8(bytes) || utf16Encoding(bytes)) return parseCaseText(text, path);
  return {
    ...parseCaseText(text, path, true),
    warning: `${path} is not UTF-8 and is read as Windows-1252. Save it as UTF-8.`,
  };
}

/** A message as results store it: without the case's folder, if that is a path of this machine. */
export function withoutFolder({ directory }: CaseSource, message: string): string {
  return isAbsolute(directory) ? message.replace(join(directory, sep), "") : message;
}

/** A case that a program built. Its paths are relative to the working directory. */
export function caseFromObject(value: unknown, name = "case"): CaseSource {
  const refuse: CaseSource["refuse"] = (path, message) => refusal(name, path, message);
  return checkNesting({ name, directory: ".", value, refuse });
}
