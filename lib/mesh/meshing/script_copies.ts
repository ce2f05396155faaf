/** Gmsh reads copies of scripts that need an edit or another encoding. The user's are not touched. */
import { dirname, join, resolve } from "node:path";
import { InputError } from "../../base/errors.ts";
import { meshingCommands, placeOf, type Script } from "./scripts.ts";
import { applyEdits, type Edit, type Token } from "./tokens.ts";

function replaceByPath(token: Token, path: string): Edit {
  if (path.includes('"')) {
    throw new InputError(`Gmsh cannot name ${path} in a script. Take the quote out of that path.`);
  }
  const text = `"${Deno.build.os === "windows" ? path.replaceAll("\\", "/") : path}"`;
  return { start: token.offset, end: token.offset + token.text.length, text };
}

/** Adds the edits that put `text` wherever a script starts to mesh by itself. */
export function withPrelude(
  scripts: readonly Script[],
  edits: ReadonlyMap<Script, Edit[]>,
  text: string,
): ReadonlyMap<Script, Edit[]> {
  const all = new Map(edits);
  for (const script of scripts) {
    for (const { offset } of meshingCommands(script)) {
      all.set(script, [...all.get(script) ?? [], { start: offset, end: offset, text }]);
    }
  }
  return all;
}

/** A copy lies in another folder, so every path in it is made absolute. */
function pathEdits(script: Script, copyOf: ReadonlyMap<string, string>): Edit[] {
  const edits = script.references.map(({ command, file }) => {
    if (file) {
      const path = resolve(file.path);
      return replaceByPath(file.token, copyOf.get(path) ?? path);
    }
    throw new InputError(
      `${placeOf(script, command)}: a script that computes a file's name must go to Gmsh as it ` +
        "is. Define each number that is set with DefineConstant[ NAME = VALUE ]; and save the " +
        "scripts as UTF-8 without a byte-order mark, with a line end after the last line. Or " +
        "write the name out.",
    );
  });
  const folderNames = script.tokens.filter(({ text }) => /^CurrentDir(ectory)?$/.test(text));
  const folder = join(resolve(dirname(script.path)), "/");
  return [...edits, ...folderNames.map((token) => replaceByPath(token, folder))];
}

/** The path at which Gmsh is to read each script: its own, or that of a copy in `folder`. */
export async function stageScripts(
  scripts: readonly Script[],
  edits: ReadonlyMap<Script, Edit[]>,
  folder: string,
): Promise<string[]> {
  const originals = scripts.map(({ path }) => resolve(path));
  if (edits.size === 0 && scripts.every(({ isClean }) => isClean)) return originals;
  const copies = scripts.map((_, i) => join(folder, `script_${i}.geo`));
  const copyOf = new Map(originals.map((original, i) => [original, copies[i]]));
  for (const [i, script] of scripts.entries()) {
    const all = [...edits.get(script) ?? [], ...pathEdits(script, copyOf)];
    await Deno.writeTextFile(copies[i], `${applyEdits(script.text, all)}\n`);
  }
  // Gmsh reads the options in NAME.geo.opt along with NAME.geo.
  await Deno.copyFile(`${originals[0]}.opt`, `${copies[0]}.opt`).catch(() => {});
  return copies;
}
