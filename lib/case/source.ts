import {
  getNodeValue,
  type Node,
  type ParseError,
  parseTree,
  printParseErrorCode,
} from "jsonc-parser";
import { isUtf8 } from "node:buffer";
import { basename, dirname, extname } from "node:path";
import { InputError } from "../base/errors.ts";
import { readInput } from "../base/files.ts";
import { decodeText, utf16Encoding } from "../base/text.ts";
import { matchIgnoringCase } from "../base/suggest.ts";
import type { Mesh } from "../mesh/mesh.ts";

/** The keys and indices that lead to a value of a case. */
export type KeyPath = readonly (string | number)[];

/** A case as it was written, not yet validated, with the means to point at a place in it. */
export interface CaseSource {
  /** The file's name without its extension. */
  name: string;
  /** The folder that the case's paths are relative to. */
  directory: string;
  value: unknown;
  /** What the user should know about how the file was read. */
  warning?: string;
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

function explainSyntax({ error, offset, length }: ParseError, text: string): string {
  const found = text.slice(offset, offset + Math.min(length, 30));
  const what = printParseErrorCode(error).replace(/\B[A-Z]/g, " $&").toLowerCase();
  const mend = /^(?!NaN|Infinity)[\p{L}'‘“„]/u.test(found)
    ? ' Put keys and text in straight "double quotes".'
    : "";
  return `not valid JSON: ${what} at ${found === "" ? "the end of the file" : found}.${mend}`;
}

/** Parses JSON with comments and trailing commas. `file` is the path that messages show. */
export function parseCaseText(text: string, file: string): CaseSource {
  const place = (offset: number) => `${file}, line ${text.slice(0, offset).split("\n").length}`;
  const errors: ParseError[] = [];
  let root: Node | undefined;
  try {
    root = parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  } catch (error) {
    throw error instanceof RangeError ? refusal(file, [], "brackets nest too deeply.") : error;
  }
  if (errors.length > 0) throw refusal(place(errors[0].offset), [], explainSyntax(errors[0], text));
  if (!root) throw refusal(file, [], "the file is empty. `tetwave init` writes a starter case.");
  const [repeated] = repeatedKeys(root);
  if (repeated) {
    const message = `the key ${JSON.stringify(repeated.value)} is given twice. Keep one.`;
    throw refusal(place(repeated.offset), [], message);
  }
  return {
    name: basename(file, extname(file)),
    directory: dirname(file),
    value: getNodeValue(root),
    refuse: (path, message) => refusal(place(locate(root, path).offset), path, message),
  };
}

export async function readCaseFile(path: string): Promise<CaseSource> {
  const bytes = await readInput(path, "the case file");
  const source = parseCaseText(decodeText(bytes).replace(/\r\n?/g, "\n"), path);
  if (isUtf8(bytes) || utf16Encoding(bytes)) return source;
  return {
    ...source,
    warning: `${path} is not UTF-8 and is read as Windows-1252. Save it as UTF-8.`,
  };
}

/** A case that a program built. Its paths are relative to the working directory. */
export function caseFromObject(value: unknown, name = "case"): CaseSource {
  return { name, directory: ".", value, refuse: (path, message) => refusal(name, path, message) };
}
