/**
 * The files that ship with the program. They are found from this module's own place, two folders
 * below the package's root, so a bundle must stand at the same depth.
 */
import { createHash } from "node:crypto";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import manifest from "../../deno.json" with { type: "json" };
import { sha256 } from "./hash.ts";
import { listFolder } from "./files.ts";

export const VERSION: string = manifest.version;

/** A module that was imported from a registry's URL has no files beside it. */
const IS_ON_DISK = import.meta.url.startsWith("file:");

/** The path of a file or folder, given from the package's root. */
export function packagePath(relative = "."): string {
  return IS_ON_DISK
    ? resolve(fileURLToPath(new URL("../../", import.meta.url)), relative)
    : relative;
}

/** The cases of the reproduction, in the order of the paper's tables. */
export const PAPER_CASES: readonly string[] = ["divergence_free", "non_divergence_free", "cfl"];

/** The paths of the case files in `cases/`. */
export async function bundledCases(): Promise<string[]> {
  const folder = packagePath("cases");
  const names = (await listFolder(folder)).map((entry) => entry.name);
  return names.filter((name) => /\.jsonc?$/.test(name)).map((name) => join(folder, name));
}

/** A hash of the source files in a folder and below it, less the tests. */
export async function hashSources(root: string): Promise<string> {
  const hash = createHash("sha256");
  const add = async (folder: string) => {
    for (const { name, isDirectory } of await listFolder(root + folder)) {
      const path = `${folder}/${name}`;
      if (isDirectory) await add(path);
      else if (/(?<!_test)\.(ts|m?js)$/.test(name)) {
        // For hundreds of small files this is quicker than reading them in the background.
        hash.update(`\0${path}\0`).update(Deno.readFileSync(root + path));
      }
    }
  };
  await add("");
  return hash.digest("hex");
}

/** A process goes on with the code that it has loaded, so one reading serves. */
let ownSources: Promise<string> | undefined;

/** Changes whenever the program does, committed or not. */
export async function codeHash(): Promise<string> {
  if (!IS_ON_DISK) return sha256(VERSION + import.meta.url);
  ownSources ??= hashSources(packagePath("lib"));
  return sha256(VERSION + await ownSources);
}

/** The commit that is checked out in `root`, read from `.git`; null outside a checkout. */
export async function checkedOutCommit(root: string = packagePath()): Promise<string | null> {
  if (!IS_ON_DISK) return null;
  const read = (...path: string[]) =>
    Deno.readTextFile(join(...path)).then((text) => text.trim(), () => "");
  // In a linked work tree .git is a file, and the branches are in a folder that all trees share.
  const link = (await read(root, ".git")).match(/^gitdir: (.*)/)?.[1];
  const own = resolve(root, link ?? ".git");
  const common = resolve(own, await read(own, "commondir"));
  let commit = await read(own, "HEAD");
  const branch = commit.match(/^ref: (.*)/)?.[1];
  if (branch) {
    const packed = (await read(common, "packed-refs")).split("\n").map((line) => line.split(" "));
    commit = await read(common, branch) || (packed.find(([, name]) => name === branch)?.[0] ?? "");
  }
  return /^[0-9a-f]{40,64}$/.test(commit) ? commit : null;
}
