/**
 * What a run keeps, so that it can be resumed. A feature asks the store for each thing by a name of
 * its own, gets it as the checkpoint left it, and keeps it up to date. The store does the rest.
 */
import { Buffer } from "node:buffer";
import { join } from "node:path";
import { z } from "zod";
import { exists } from "../../../base/files.ts";
import { fromLeader, isLeader, meet } from "../../../base/team.ts";
import { teamOf } from "../../../fem/parts/whole.ts";
import type { System } from "../../../fem/system.ts";
import { csvLines } from "../../../formats/csv.ts";
import type { State } from "../../../scheme/backend.ts";
import type { Signals } from "../../../solver/signals.ts";
import type { RunContext } from "../../kind.ts";
import {
  type Checkpoint,
  CHECKPOINT_FILE,
  type Header,
  type Identity,
  isInterrupted,
  sendToCheckpoint,
  writeCheckpoint,
} from "./checkpoint.ts";
import {
  EMPTY,
  GrowingFile,
  type Mark,
  markedDoubles,
  markedRows,
  wholeLinesAfter,
} from "./growing_file.ts";
import { packState } from "./packed_state.ts";
import { packSums, restoreSums, splitSums, type Sums } from "./packed_sums.ts";

/** A checkpoint with all that it counts on. */
export interface Resumption extends Checkpoint {
  folder: string;
  /** The length of the whole lines in each file. A killed run leaves more than it has marked. */
  wholeBytes: Map<string, number>;
}

/** What stays the same in all checkpoints of a run. */
type Heading = Identity & Pick<Header, "step" | "local">;

const markSchema = z.strictObject({ bytes: z.int().min(0), crc: z.int().min(0) });

/** A mark stands under the name of its file, less the extension. */
export const markOf = (header: Header, name: string) => markSchema.safeParse(header[name]).data;

export const LOST_FILES = "has lost rows or fields since its checkpoint";

/** Undefined unless all files that the checkpoint has marked are still there. */
export async function resumptionOf(checkpoint: Checkpoint, folder: string) {
  const wholeBytes = new Map<string, number>();
  for (const name of Object.keys(checkpoint.header)) {
    const mark = markOf(checkpoint.header, name);
    if (!mark) continue;
    const files = [`${name}.csv`, `${name}.bin`];
    for (const file of files) {
      const bytes = await wholeLinesAfter(join(folder, file), mark);
      if (bytes !== undefined) wholeBytes.set(file, bytes);
    }
    if (!files.some((file) => wholeBytes.has(file))) return undefined;
  }
  return { ...checkpoint, folder, wholeBytes } satisfies Resumption;
}

export class Store {
  readonly #values: Record<string, unknown> = {};
  readonly #files: GrowingFile[] = [];
  readonly #marked = new Map<string, GrowingFile>();
  readonly #sums: { name: string | null; sums: Sums }[] = [];

  /** Without a folder it keeps nothing. */
  constructor(
    private readonly system: System,
    private readonly heading: Heading,
    private readonly folder?: string,
    private readonly resumption?: Resumption,
  ) {}

  /** An object or a list, to be changed in place. It is `fresh` if the checkpoint lacks it. */
  value<T extends object>(name: string, schema: z.ZodType<T>, fresh: T): T {
    const value = schema.optional().parse(this.resumption?.header[name]) ?? fresh;
    this.#values[name] = value;
    return value;
  }

  /** The file `name.csv`, of numbers. `restore` gets each row from before the checkpoint. */
  async table(name: string, columns: string[], restore?: (row: number[]) => void) {
    const file = `${name}.csv`;
    const firstLine = csvLines([columns]);
    const mark = this.#markOf(name);
    if (!mark) return undefined;
    if (restore) {
      const rows = markedRows(this.#pathOf(file), mark, Buffer.byteLength(firstLine));
      for await (const some of rows) some.forEach((row) => restore(row));
    }
    const keep = this.resumption?.wholeBytes.get(file);
    return this.#add(new GrowingFile(this.#pathOf(file), mark, keep, firstLine), name);
  }

  /** The file `name.bin`, of doubles. `signals` get its rows from before the checkpoint. */
  async log(name: string, signals?: Signals) {
    const path = this.#pathOf(`${name}.bin`);
    const mark = this.#markOf(name);
    if (!mark) return undefined;
    const width = signals?.columns.length;
    for await (const values of width ? markedDoubles(path, mark, width) : []) {
      signals!.append(values, values.length / width!);
    }
    return this.#add(new GrowingFile(path, mark), name);
  }

  /** A file that goes on after so many bytes. No checkpoint vouches for it, so it may be removed. */
  scratch(file: string, bytes: number): GrowingFile {
    return this.#add(new GrowingFile(this.#pathOf(file), { ...EMPTY, bytes }));
  }

  /**
   * Restores sums, and keeps them. False if the checkpoint lacks them. Those that format 2 began
   * with have no name, and are told by their order; any others need one.
   */
  sums(name: string | null, sums: Sums): boolean {
    const { header, transforms = new Uint8Array(0) } = this.resumption ?? {};
    if (header?.next) {
      const place = this.#sums.filter((other) => other.name === name).length;
      const alike = [...splitSums(transforms)]
        .filter((_, k) => (header.transformNames?.[k] ?? null) === name);
      if (!alike[place]) return false;
      restoreSums(sums, alike[place]);
    }
    this.#sums.push({ name, sums });
    return true;
  }

  /** Opens the files. A fresh run first clears the folder, and writes a checkpoint that claims it. */
  async open({ clearOwnFiles }: Pick<RunContext, "clearOwnFiles">): Promise<Disposable> {
    using opened = new DisposableStack();
    const { folder } = this;
    if (folder === undefined) return opened.move();
    const team = teamOf(this.system);
    const path = this.#pathOf(CHECKPOINT_FILE);
    // The others have read what they need by now, and write nothing until the folder is ready.
    meet(team);
    await fromLeader(team, async () => {
      if (!this.resumption) {
        // A finished run is replaced, and any other is put aside.
        await clearOwnFiles?.(folder, await exists(path) && await isInterrupted(path));
        await writeCheckpoint(path, { header: this.#header(0, false) });
      }
      for (const file of this.#files) opened.use(file).open();
    });
    return opened.move();
  }

  /** The last checkpoint has no state. It lets `--resume` judge the rows without stepping. */
  async save(next: number, state?: State): Promise<void> {
    if (this.folder === undefined) return;
    const content = {
      state: state && packState(this.system.space, state),
      transforms: this.#sums.length > 0 ? packSums(this.#sums.map(({ sums }) => sums)) : undefined,
    };
    if (!isLeader(teamOf(this.system))) return sendToCheckpoint(content);
    for (const file of this.#files) {
      if (!state) file.finish();
      file.sync();
    }
    const header = this.#header(next, !state);
    await writeCheckpoint(this.#pathOf(CHECKPOINT_FILE), { header, ...content });
  }

  #header(next: number, finished: boolean): Header {
    const marks = Object.fromEntries([...this.#marked].map(([name, { mark }]) => [name, mark]));
    const names = this.#sums.map(({ name }) => name);
    const transformNames = names.some(Boolean) ? names : undefined;
    return { ...this.heading, next, finished, ...this.#values, ...marks, transformNames };
  }

  /** Undefined if the run began without that file. It then goes on without. */
  #markOf(name: string): Mark | undefined {
    return this.resumption ? markOf(this.resumption.header, name) : EMPTY;
  }

  #pathOf(file: string): string {
    return join(this.folder ?? "", file);
  }

  #add(file: GrowingFile, markedAs?: string): GrowingFile {
    this.#files.push(file);
    if (markedAs) this.#marked.set(markedAs, file);
    return file;
  }
}
