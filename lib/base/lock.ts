/** Keeps two commands out of one folder. The system drops the lock of a process that is killed. */
import { join } from "node:path";
import { InputError } from "./errors.ts";
import { exists, openInFolder, unwritable } from "./files.ts";

export const LOCK_FILE = ".tetwave-lock";

export interface FolderLock extends AsyncDisposable {
  /** False on a file system without locks, where only this process is kept out. */
  isEnforced: boolean;
}

/** The real paths of the folders that this process holds. */
const held = new Set<string>();

function inUse(folder: string): InputError {
  return new InputError(
    `${folder} is in use: another run is writing to it. ` +
      "Wait for that run to end, or choose another folder with --out.",
  );
}

/** A holder removes the file as it leaves, so a lock may be won on a file that is gone. */
async function isStillAt(file: Deno.FsFile, path: string): Promise<boolean> {
  const named = await Deno.stat(path).catch(() => undefined);
  return named?.ino === (await file.stat()).ino;
}

async function lockFile(folder: string): Promise<{ file: Deno.FsFile; isEnforced: boolean }> {
  const path = join(folder, LOCK_FILE);
  while (true) {
    const file = await openInFolder(path, { read: true, write: true, create: true });
    const isWon = await file.tryLock(true).catch(() => undefined);
    if (isWon === undefined) return { file, isEnforced: false };
    if (isWon && await isStillAt(file, path)) return { file, isEnforced: true };
    file.close();
    if (!isWon) throw inUse(folder);
  }
}

/**
 * Makes the folder and locks it, or refuses if another holds it. Releasing the lock removes the
 * folder again if it is new and still empty.
 */
export async function lockFolder(folder: string): Promise<FolderLock> {
  await using undo = new AsyncDisposableStack();
  try {
    const isNew = !await exists(folder);
    const { file, isEnforced } = await lockFile(folder);
    undo.use(file);
    const realPath = await Deno.realPath(folder);
    if (held.has(realPath)) throw inUse(folder);
    held.add(realPath);
    undo.defer(async () => {
      await Deno.remove(join(folder, LOCK_FILE)).catch(() => {});
      if (isNew) await Deno.remove(folder).catch(() => {});
      held.delete(realPath);
    });
    const release = undo.move();
    return { isEnforced, [Symbol.asyncDispose]: () => release.disposeAsync() };
  } catch (error) {
    throw error instanceof InputError ? error : unwritable(folder, error);
  }
}
