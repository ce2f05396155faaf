/**
 * A case's folder of results. It keeps a list of the files that tetwave wrote in it, and replaces
 * or removes no others. A file is listed before it is written, and sealed when the command ends.
 */
import { dirname, join, relative, sep } from "node:path";
import { z } from "zod";
import { RunError } from "../base/errors.ts";
import {
  DRAFT_SUFFIX,
  exists,
  foreignFileError,
  listFolder,
  reasonOf,
  refusePresent,
  retryWhileHeld,
  writeAtomically,
} from "../base/files.ts";
import { sha256 } from "../base/hash.ts";
import { lockFolder } from "../base/lock.ts";
import type { Progress } from "../base/progress.ts";
import { readStored, storedText } from "../base/stored.ts";
import { documentsOf } from "../kinds/kinds.ts";
import { RECORD_FILE, type RunRecord, writeResult } from "../results/record.ts";
import { innerPath, sealOf } from "./seal.ts";
import { recogniseFiles } from "./unlisted_files.ts";

export const LIST_FILE = ".tetwave-files.json";

/** The seal is null while a file may still be written. */
const listSchema = z.object({
  format: z.literal(1),
  files: z.record(innerPath, z.string().nullable()),
});

type Messages = Pick<Progress, "note" | "warn">;

/** The files that are drawn from a record. */
export function recordFiles(record: RunRecord): string[] {
  const tables = record.tables.map(({ name }) => `${name}.csv`);
  return [RECORD_FILE, ...tables, ...Object.keys(documentsOf(record))];
}

export class CaseFolder implements AsyncDisposable {
  /** tetwave's files, with the seals that it gave them. */
  readonly #own = new Map<string, string | null>();
  /** Those of them that someone else has changed, with the seals that they were found with. */
  readonly #changed = new Map<string, string>();
  /** Those that the case reads, as it may the mesh that its passes have left. */
  readonly #spared = new Set<string>();
  #lock?: AsyncDisposable;
  #isTouched = false;
  #heldResult = false;

  private constructor(readonly path: string, private readonly messages: Messages) {}

  /** Looks at a folder, which need not exist, and writes nothing. */
  static async inspect(path: string, messages: Messages): Promise<CaseFolder> {
    const folder = new CaseFolder(path, messages);
    await folder.#findOwnFiles();
    return folder;
  }

  /** Takes the folder for this command, or refuses if another has it. */
  static async lock(path: string, messages: Messages): Promise<CaseFolder> {
    const lock = await lockFolder(path);
    if (!lock.isEnforced) {
      messages.note(`${path} is on a file system without locks: start no second run into it`);
    }
    const folder = await CaseFolder.inspect(path, messages);
    folder.#lock = lock;
    return folder;
  }

  /** Whether a whole result was here when the folder was opened. */
  get heldResult(): boolean {
    return this.#heldResult;
  }

  /** The size of tetwave's files. */
  async ownBytes(): Promise<number> {
    let bytes = 0;
    for (const name of this.#own.keys()) {
      bytes += await Deno.stat(join(this.path, name)).then(({ size }) => size, () => 0);
    }
    return bytes;
  }

  /** Keeps the meshes that have one of these hashes from being cleared. */
  async spareInputs(hashes: readonly string[]): Promise<void> {
    for (const name of this.#own.keys().filter((name) => name.endsWith(".msh"))) {
      const bytes = await Deno.readFile(join(this.path, name));
      if (hashes.includes(sha256(bytes))) this.#spared.add(name);
    }
  }

  /** Refuses if writing these files would destroy one of the user's, or one is in their way. */
  async refuseForeign(names: readonly string[]): Promise<void> {
    for (const parent of new Set(names.map((name) => dirname(join(this.path, name))))) {
      const found = await Deno.stat(parent).catch(() => undefined);
      if (found && !found.isDirectory) throw foreignFileError(parent);
    }
    await refusePresent(this.path, names.filter((name) => !this.#own.has(name)));
  }

  /** Lists files that are about to be written. */
  async claim(names: readonly string[]): Promise<void> {
    await this.refuseForeign(names);
    for (const name of names) {
      if (!this.#changed.has(name)) this.#own.set(name, null);
    }
    this.#isTouched = true;
    await this.#writeList();
    await this.#removeDrafts();
  }

  /**
   * Withdraws the result, and clears tetwave's files from this folder or from one inside it. Those
   * of an interrupted run are moved to a folder of their own, since they may have cost days.
   */
  async clear(folder: string, isInterrupted: boolean, only?: readonly string[]): Promise<void> {
    const inner = relative(this.path, folder).replaceAll(sep, "/");
    const names = [...only ?? this.#own.keys()].filter((name) =>
      !inner || name.startsWith(`${inner}/`)
    );
    await this.#remove([RECORD_FILE]);
    await (isInterrupted ? this.#keepInterrupted(names) : this.#remove(names));
  }

  /** Writes a result, and clears what earlier cases have left. `runFiles` belong to the result. */
  async store(record: RunRecord, runFiles: readonly string[]): Promise<void> {
    const written = recordFiles(record);
    const belonging = new Set([...written, ...runFiles]);
    const left = [...this.#own.keys()].filter((name) => !belonging.has(name));
    await this.claim(written);
    // run.json marks a whole result, so it is the first to go and the last to come.
    await this.#remove(written);
    await (this.#heldResult ? this.#remove(left) : this.#keepInterrupted(left));
    for (const [name, text] of Object.entries(documentsOf(record))) {
      await writeAtomically(join(this.path, name), text);
    }
    await writeResult(join(this.path, RECORD_FILE), record, record.tables);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await using _lock = this.#lock;
    // On a full disk the list stays as it was claimed, which names every file too.
    if (this.#isTouched) await this.#seal().catch(() => {});
  }

  async #findOwnFiles(): Promise<void> {
    const list = await readStored(join(this.path, LIST_FILE), listSchema).catch(() => undefined);
    for (const [name, listed] of Object.entries(list?.files ?? {})) {
      const found = await sealOf(join(this.path, name));
      if (!found) continue;
      this.#own.set(name, listed);
      if (listed !== null && listed !== found) this.#changed.set(name, found);
    }
    for (const name of await recogniseFiles(this.path)) {
      if (!this.#own.has(name)) this.#own.set(name, null);
    }
    this.#heldResult = this.#own.has(RECORD_FILE);
  }

  async #seal(): Promise<void> {
    for (const name of [...this.#own.keys()]) {
      const seal = await sealOf(join(this.path, name));
      if (!seal) this.#own.delete(name);
      else if (seal !== this.#changed.get(name)) this.#own.set(name, seal);
    }
    await (this.#own.size > 0 ? this.#writeList() : Deno.remove(join(this.path, LIST_FILE)));
  }

  #writeList(): Promise<void> {
    const sorted = [...this.#own].sort(([a], [b]) => a < b ? -1 : 1);
    const list = { format: 1, files: Object.fromEntries(sorted) };
    return writeAtomically(join(this.path, LIST_FILE), storedText(list));
  }

  async #removeDrafts(): Promise<void> {
    const paths = new Set([LIST_FILE, ...this.#own.keys()].map((name) => join(this.path, name)));
    for (const parent of new Set([...paths].map((path) => dirname(path)))) {
      for (const { name } of await listFolder(parent)) {
        const path = join(parent, name);
        const isDraft = DRAFT_SUFFIX.test(name) && paths.has(path.replace(DRAFT_SUFFIX, ""));
        if (isDraft) await changeFile(path, () => Deno.remove(path));
      }
    }
  }

  /** Removes those of the files that are tetwave's. One that the user has changed is kept. */
  async #remove(names: readonly string[]): Promise<void> {
    const present = await this.#present(names);
    const changed = present.filter((name) => this.#changed.has(name));
    for (const name of present.filter((name) => !this.#changed.has(name))) {
      const path = join(this.path, name);
      await changeFile(path, () => Deno.remove(path));
    }
    if (changed.length === 0) return;
    const aside = await this.#putAside(changed, "changed");
    const others = changed.length > 1 ? `, with ${changed.length - 1} more` : "";
    this.messages.warn(
      `${join(this.path, changed[0])} has changed since tetwave wrote it, ` +
        `so it is kept in ${aside}${others}.`,
    );
  }

  async #keepInterrupted(names: readonly string[]): Promise<void> {
    const present = await this.#present(names);
    if (present.length === 0) return;
    const aside = await this.#putAside(present, "interrupted");
    this.messages.warn(
      `${this.path} held an interrupted run, which is now in ${aside}. To go on with it, stop ` +
        "this run, move those files back and give --resume.",
    );
  }

  async #present(names: readonly string[]): Promise<string[]> {
    const present = [];
    for (const name of names) {
      if (!this.#own.has(name) || this.#spared.has(name)) continue;
      if (await exists(join(this.path, name))) present.push(name);
    }
    return present;
  }

  /** Moves files to a new folder `STEM-N`, and returns its path. */
  async #putAside(names: readonly string[], stem: string): Promise<string> {
    let number = 1;
    while (await exists(join(this.path, `${stem}-${number}`))) number++;
    const aside = join(this.path, `${stem}-${number}`);
    for (const name of names) {
      const path = join(this.path, name);
      await changeFile(path, async () => {
        await Deno.mkdir(dirname(join(aside, name)), { recursive: true });
        await Deno.rename(path, join(aside, name));
      });
      this.#changed.delete(name);
      this.#own.set(name, null);
    }
    return aside;
  }
}

async function changeFile(path: string, change: () => Promise<void>): Promise<void> {
  await retryWhileHeld(change).catch((error) => {
    throw new RunError(`cannot replace ${path}: ${reasonOf(error)}.`);
  });
}
