import { dirname } from "node:path";
import { InputError, RunError } from "./errors.ts";

/** Why a file operation failed, without the system's error number and the repeated path. */
export function reasonOf(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  return message.replace(/ \(os error \d+\).*/s, "");
}

/** Reads a file that the user named. `what` says what it should be, as in "the case file". */
export async function readInput(path: string, what: string): Promise<Uint8Array> {
  try {
    return await Deno.readFile(path);
  } catch (error) {
    throw new InputError(`cannot read ${what} ${path}: ${reasonOf(error)}. Check the path.`);
  }
}

/** The entries of a folder, sorted by name; none if there is no such folder. */
export async function listFolder(path: string): Promise<Deno.DirEntry[]> {
  try {
    const entries = await Array.fromAsync(Deno.readDir(path));
    return entries.sort((a, b) => a.name < b.name ? -1 : 1);
  } catch (error) {
    const { NotFound, NotADirectory } = Deno.errors;
    if (error instanceof NotFound || error instanceof NotADirectory) return [];
    throw new InputError(`cannot list the folder ${path}: ${reasonOf(error)}.`);
  }
}

export async function folderHas(folder: string, name: string): Promise<boolean> {
  return (await listFolder(folder)).some((entry) => entry.name === name);
}

/** Makes a folder for results and proves it writable, so that no long run ends with nowhere to go. */
export async function prepareFolder(path: string): Promise<void> {
  try {
    await Deno.mkdir(path, { recursive: true });
    await Deno.remove(await Deno.makeTempFile({ dir: path }));
  } catch (error) {
    throw new InputError(`cannot write to the folder ${path}: ${reasonOf(error)}. Choose another.`);
  }
}

/** Replaces a file in one step, making its folder: a reader finds the old content or the new. */
export async function writeAtomically(
  path: string,
  content: string | Uint8Array | Generator<string>,
): Promise<void> {
  const draft = `${path}.${crypto.randomUUID().slice(0, 8)}.tmp`;
  const pieces = typeof content === "string" || content instanceof Uint8Array ? [content] : content;
  try {
    await Deno.mkdir(dirname(path), { recursive: true });
    {
      using file = await Deno.open(draft, { write: true, createNew: true });
      for (const piece of pieces) {
        const bytes = typeof piece === "string" ? new TextEncoder().encode(piece) : piece;
        for (let done = 0; done < bytes.length;) done += await file.write(bytes.subarray(done));
      }
      await file.syncData();
    }
    await Deno.rename(draft, path);
  } catch (error) {
    await Deno.remove(draft).catch(() => {});
    throw new RunError(`cannot write ${path}: ${reasonOf(error)}.`);
  }
}
