/**
 * Keeps the meshes that Gmsh has made, in the user's cache folder. An entry is a folder that appears
 * in one step and never changes, so runs need no lock: all use the entry that came first.
 */
import { join, resolve } from "node:path";
import { z } from "zod";
import { draftOf, listFolder } from "../../base/files.ts";
import { sha256 } from "../../base/hash.ts";
import { environmentVariable } from "../../base/machine.ts";
import { readStored } from "../../base/stored.ts";
import { userPath } from "../../base/user_path.ts";
import { remarkSchema } from "./remark.ts";

const MESH_FILE = "mesh.msh";
const NOTE_FILE = "made_from.json";
/** The hash of the request, then that of the inputs, then a suffix while it is being written. */
const ENTRY_NAME = /^[0-9a-f]{24}-[0-9a-f]{24}(\.[0-9a-f]{8}\.tmp)?$/;
/** A draft that is older was left by a process that was killed. */
const UNUSED_DAYS = { entry: 90, draft: 1 };
const MILLISECONDS_A_DAY = 86_400_000;

const noteSchema = z.object({
  gmsh: z.string(),
  /** The hash of each file that was read, by its path from the geometry's folder. Null if absent. */
  inputs: z.record(z.string(), z.string().nullable()),
  warnings: z.array(remarkSchema),
  meshHash: z.string(),
});

export type MadeMesh = Omit<z.infer<typeof noteSchema>, "meshHash"> & { bytes: Uint8Array };

function cacheFolder(): string | undefined {
  const chosen = environmentVariable("TETWAVE_CACHE");
  if (chosen) return join(userPath(chosen), "meshes");
  const home = environmentVariable("HOME");
  const shared = environmentVariable("XDG_CACHE_HOME") || environmentVariable("LOCALAPPDATA") ||
    home && join(home, ".cache");
  return shared ? join(shared, "tetwave", "meshes") : undefined;
}

const shortHash = (value: unknown) => sha256(JSON.stringify(value)).slice(0, 24);

export function hashOfFile(path: string): Promise<string | null> {
  return Deno.readFile(path).then(sha256, () => null);
}

/** Removes only the two files that an entry has, so a folder with anything else in it stays. */
async function removeEntry(entry: string): Promise<void> {
  for (const path of [join(entry, NOTE_FILE), join(entry, MESH_FILE), entry]) {
    await Deno.remove(path).catch(() => {});
  }
}

function readNote(entry: string): Promise<z.infer<typeof noteSchema> | undefined> {
  return readStored(join(entry, NOTE_FILE), noteSchema).catch(() => undefined);
}

/** Nothing if the entry is absent or damaged. */
async function readEntry(entry: string): Promise<MadeMesh | undefined> {
  const note = await readNote(entry);
  const bytes = await Deno.readFile(join(entry, MESH_FILE)).catch(() => undefined);
  if (!note || !bytes || sha256(bytes) !== note.meshHash) return undefined;
  await Deno.utime(entry, new Date(), new Date()).catch(() => {});
  return { ...note, bytes };
}

async function entriesIn(cache: string): Promise<string[]> {
  const listed = await listFolder(cache).catch(() => []);
  return listed.filter(({ name, isDirectory }) => isDirectory && ENTRY_NAME.test(name))
    .map(({ name }) => name);
}

async function removeUnused(cache: string): Promise<void> {
  for (const name of await entriesIn(cache)) {
    const used = (await Deno.stat(join(cache, name)).catch(() => undefined))?.mtime;
    const days = used ? (Date.now() - used.getTime()) / MILLISECONDS_A_DAY : 0;
    if (days > UNUSED_DAYS[name.endsWith(".tmp") ? "draft" : "entry"]) {
      await removeEntry(join(cache, name));
    }
  }
}

/** The kept meshes for a request whose inputs, seen from the geometry's `folder`, are unchanged. */
export async function findMeshes(request: unknown, folder: string): Promise<MadeMesh[]> {
  const cache = cacheFolder();
  if (!cache) return [];
  const prefix = shortHash(request);
  const found: MadeMesh[] = [];
  for (const name of await entriesIn(cache)) {
    if (!name.startsWith(prefix) || name.endsWith(".tmp")) continue;
    const inputs = Object.entries((await readNote(join(cache, name)))?.inputs ?? {});
    const hashes = await Promise.all(inputs.map(([path]) => hashOfFile(resolve(folder, path))));
    if (inputs.some(([, hash], i) => hash !== hashes[i])) continue;
    const made = await readEntry(join(cache, name));
    if (made) found.push(made);
  }
  return found;
}

async function writeEntry(entry: string, { bytes, ...note }: MadeMesh): Promise<void> {
  const draft = draftOf(entry);
  try {
    await Deno.mkdir(draft, { recursive: true });
    await Deno.writeFile(join(draft, MESH_FILE), bytes);
    const text = JSON.stringify({ ...note, meshHash: sha256(bytes) }, null, 2);
    await Deno.writeTextFile(join(draft, NOTE_FILE), text);
    const isRenamed = await Deno.rename(draft, entry).then(() => true, () => false);
    if (isRenamed || await readEntry(entry)) return;
    await removeEntry(entry);
    await Deno.rename(draft, entry);
  } finally {
    await removeEntry(draft);
  }
}

/** Returns the mesh to use: that of a run that was quicker, if there is one. */
export async function keepMesh(request: unknown, made: MadeMesh): Promise<MadeMesh> {
  const cache = cacheFolder();
  if (!cache) return made;
  const entry = join(cache, `${shortHash(request)}-${shortHash([made.gmsh, made.inputs])}`);
  // A cache that cannot be written only costs time.
  await writeEntry(entry, made).catch(() => {});
  await removeUnused(cache);
  return await readEntry(entry) ?? made;
}
