import { dirname, join } from "node:path";
import { InputError, RunError } from "./errors.ts";

/** Why an operation failed, without the system's error number and the repeated path. */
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
    // In the background, each folder would cost several changes of thread.
    const entries = await Array.fromAsync(Deno.readDirSync(path));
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

export function unwritable(folder: string, error: unknown): InputError {
  return new InputError(
    `cannot write to the folder ${folder}: ${reasonOf(error)}. Choose another.`,
  );
}

/** Makes a folder for results and proves it writable, so that no long run ends with nowhere to go. */
export async function prepareFolder(path: string): Promise<void> {
  try {
    await Deno.mkdir(path, { recursive: true });
    await Deno.remove(await Deno.makeTempFile({ dir: path }));
  } catch (error) {
    throw unwritable(path, error);
  }
}

/** Whether anything has this name, be it a broken link. */
export function exists(path: string): Promise<boolean> {
  return Deno.lstat(path).then(() => true, () => false);
}

/** Up to `length` bytes of an open file, from `start` on. */
export async function readPart(
  file: Deno.FsFile,
  start: number,
  length: number,
): Promise<Uint8Array> {
  const bytes = new Uint8Array(length);
  await file.seek(start, Deno.SeekMode.Start);
  let done = 0;
  while (done < length) {
    const count = await file.read(bytes.subarray(done));
    if (count === null) break;
    done += count;
  }
  return bytes.subarray(0, done);
}

/** The first bytes of a file as text, or undefined if it cannot be read. */
export async function readBeginning(path: string, length = 4096): Promise<string | undefined> {
  try {
    if (!(await Deno.stat(path)).isFile) return undefined;
    using file = await Deno.open(path);
    return new TextDecoder().decode(await readPart(file, 0, length));
  } catch {
    return undefined;
  }
}

/** The refusal to write where a file of the user's is. */
export function foreignFileError(path: string): InputError {
  return new InputError(
    `${path} is in the way: tetwave did not write it, and leaves it as it is. ` +
      "Move it away, or choose another folder with --out.",
  );
}

/** Refuses a folder that holds any of these names. */
export async function refusePresent(folder: string, names: readonly string[]): Promise<void> {
  for (const path of names.map((name) => join(folder, name))) {
    if (await exists(path)) throw foreignFileError(path);
  }
}

/** Refuses a file that exists, unless its beginning holds the `stamp` that tetwave gives it. */
export async function refuseUnstamped(path: string, stamp: RegExp): Promise<void> {
  if (!await exists(path)) return;
  if (!stamp.test(await readBeginning(path) ?? "")) throw foreignFileError(path);
}

/** The pauses between attempts, in milliseconds. A virus scanner holds a new file for a moment. */
const RETRY_PAUSES = [10, 20, 50, 100, 200, 500, 1000, 2000];
/** Windows' sharing and lock violations, for which Deno has no class. */
const HELD_OPEN = /\(os error 3[23]\)/;

function mayBeHeldOpen(error: unknown): boolean {
  const { Busy, PermissionDenied } = Deno.errors;
  return error instanceof PermissionDenied || error instanceof Busy ||
    HELD_OPEN.test(String(error));
}

/** Repeats a renaming or a removal while another program may be holding the file. */
export async function retryWhileHeld(change: () => Promise<void>): Promise<void> {
  for (const pause of RETRY_PAUSES) {
    try {
      return await change();
    } catch (error) {
      if (!mayBeHeldOpen(error)) throw error;
      await new Promise((resolve) => setTimeout(resolve, pause));
    }
  }
  await change();
}

/** Opens a file, making its folder. Another run may remove that folder while it is still empty. */
export async function openInFolder(path: string, options: Deno.OpenOptions): Promise<Deno.FsFile> {
  for (let attemptsLeft = 3;; attemptsLeft--) {
    try {
      await Deno.mkdir(dirname(path), { recursive: true });
      return await Deno.open(path, options);
    } catch (error) {
      if (!(error instanceof Deno.errors.NotFound) || attemptsLeft === 0) throw error;
    }
  }
}

/** The end of a draft's name. A killed run may leave a draft beside the file that it was for. */
export const DRAFT_SUFFIX = /\.[0-9a-f]{8}\.tmp$/;

export const draftOf = (path: string) => `${path}.${crypto.randomUUID().slice(0, 8)}.tmp`;

/** Replaces a file in one step, making its folder: a reader finds the old content or the new. */
export async function writeAtomically(
  path: string,
  content: string | Uint8Array | Generator<string | Uint8Array> | AsyncIterable<Uint8Array>,
): Promise<void> {
  const draft = draftOf(path);
  const pieces = typeof content === "string" || content instanceof Uint8Array ? [content] : content;
  try {
    {
      using file = await openInFolder(draft, { write: true, createNew: true });
      for await (const piece of pieces) {
        const bytes = typeof piece === "string" ? new TextEncoder().encode(piece) : piece;
        for (let done = 0; done < bytes.length;) done += await file.write(bytes.subarray(done));
      }
      await file.syncData();
    }
    await retryWhileHeld(() => Deno.rename(draft, path));
  } catch (error) {
    await Deno.remove(draft).catch(() => {});
    throw new RunError(`cannot write ${path}: ${reasonOf(error)}.`);
  }
}
