/** A simulation's output folder: what a run may take over from it, and what it must put aside. */
import { createHash } from "node:crypto";
import { join } from "node:path";
import { simulationSchema } from "./schema.ts";
import { InputError, RunError } from "../../base/errors.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { folderHas, listFolder, prepareFolder, reasonOf } from "../../base/files.ts";
import { RECORD_FILE } from "../../results/record.ts";
import type { RunContext } from "../kind.ts";
import { type Checkpoint, type Header, readCheckpoint } from "./checkpoint.ts";
import type { Model } from "./model.ts";

export const FILES = {
  probes: "probes.csv",
  energy: "energy.csv",
  /** The probes at every step, where the rows are thinned and the analysis needs them all. */
  samples: "samples.bin",
  index: "fields.pvd",
  snapshots: "fields",
  checkpoint: "checkpoint.bin",
} as const;
/** What is written once the stepping is over. */
const CONCLUSIONS = [RECORD_FILE, "resonances.csv"];
const SNAPSHOT = /^\d+\.vtu$/;
const DRAFT = /\.[0-9a-f]{8}\.tmp$/;

export const snapshotFile = (index: number) =>
  `${FILES.snapshots}/${String(index).padStart(4, "0")}.vtu`;

/** The files of a run with so many snapshots. */
export function* simulationFiles(snapshots: number, hasSamples = false): Generator<string> {
  yield* [FILES.checkpoint, FILES.probes, FILES.energy];
  if (hasSamples) yield FILES.samples;
  if (snapshots > 0) yield FILES.index;
  for (let index = 0; index < snapshots; index++) yield snapshotFile(index);
}

function meshHash({ points, tetrahedra, triangles, groups }: Mesh): string {
  const hash = createHash("sha256").update(points).update(tetrahedra).update(triangles);
  for (const { dimension, tag, name, members } of groups) {
    hash.update(JSON.stringify([dimension, tag, name, members.length])).update(members);
  }
  return hash.digest("hex");
}

/** What a checkpoint must share with the run that takes it over. */
export function identityOf({ spec, domain }: Model, { engine }: RunContext) {
  const { name: backend, precision } = engine.backend.description;
  const { $schema: _, ...stored } = spec;
  return { case: stored, mesh: meshHash(domain.mesh), backend, precision };
}

/** The parts of a case that decide its rows and fields. Defaults are filled in by today's schema. */
function decisiveParts({ case: stored, mesh }: Pick<Header, "case" | "mesh">) {
  const spec = simulationSchema.safeParse(stored).data;
  const { $schema: _, title: _title, expect: _expect, resonances: _band, ...parts } = spec ?? {};
  // As text, since the order of the probes is that of the columns.
  const entries = Object.entries({ ...parts, mesh: [mesh, spec?.mesh.unit] });
  return new Map(entries.map(([key, value]) => [key, JSON.stringify(value)]));
}

/** The checkpoint that `--resume` goes on from, if there is one. Refuses that of another case. */
export async function findCheckpoint(
  model: Model,
  context: RunContext,
): Promise<Checkpoint | undefined> {
  if (!context.resume || !await folderHas(context.folder!, FILES.checkpoint)) return undefined;
  const path = join(context.folder!, FILES.checkpoint);
  const checkpoint = await readCheckpoint(path);
  const { header } = checkpoint;
  const identity = identityOf(model, context);
  const [stored, own] = [header, identity].map(decisiveParts);
  const changed = [...new Set([...stored.keys(), ...own.keys()])]
    .filter((key) => stored.get(key) !== own.get(key));
  if (changed.length > 0) {
    throw new InputError(
      `${path} is the checkpoint of another case, which differs in "${changed.join('", "')}". ` +
        "Restore that case, or run without --resume to start again.",
    );
  }
  if (header.backend === identity.backend && header.precision === identity.precision) {
    return checkpoint;
  }
  throw new InputError(
    `${path} was computed with --backend ${header.backend} --precision ${header.precision}. ` +
      "Resume with the same, or run without --resume to start again.",
  );
}

/** The files in a folder, and in its folder of snapshots, that a run has written. */
async function ownFiles(folder: string): Promise<string[]> {
  const known: string[] = [
    FILES.probes,
    FILES.energy,
    FILES.samples,
    FILES.index,
    FILES.checkpoint,
    ...CONCLUSIONS,
  ];
  const matching = async (path: string, isOwn: (name: string) => boolean) =>
    (await listFolder(path)).map(({ name }) => name).filter((name) =>
      isOwn(name.replace(DRAFT, ""))
    );
  const snapshots = await matching(join(folder, FILES.snapshots), (name) => SNAPSHOT.test(name));
  const rest = await matching(folder, (name) => known.includes(name));
  // run.json marks a whole result, so it goes first.
  rest.sort((a, b) => Number(b === RECORD_FILE) - Number(a === RECORD_FILE));
  return [...rest, ...snapshots.map((name) => join(FILES.snapshots, name))];
}

async function changeFiles(
  folder: string,
  names: string[],
  change: (name: string) => Promise<void>,
) {
  for (const name of names) {
    await change(name).catch((error) => {
      throw new RunError(`cannot replace ${join(folder, name)}: ${reasonOf(error)}.`);
    });
  }
}

/** Clears what a resumed run writes anew at its end, and the drafts that a kill has left. */
export async function tidyFolder(folder: string): Promise<void> {
  const stale = (await ownFiles(folder)).filter((n) => CONCLUSIONS.includes(n) || DRAFT.test(n));
  await changeFiles(folder, stale, (name) => Deno.remove(join(folder, name)));
}

/** Clears the way for a fresh run. A finished run is replaced; an interrupted one is kept. */
export async function clearFolder({ folder = "", warn }: RunContext): Promise<void> {
  await prepareFolder(folder);
  const names = await ownFiles(folder);
  const isInterrupted = names.includes(FILES.checkpoint) &&
    await readCheckpoint(join(folder, FILES.checkpoint)).then(
      ({ header }) => !header.finished,
      () => true,
    );
  if (!isInterrupted) return changeFiles(folder, names, (name) => Deno.remove(join(folder, name)));
  let number = 1;
  while (await folderHas(folder, `interrupted-${number}`)) number++;
  const aside = join(folder, `interrupted-${number}`);
  await prepareFolder(join(aside, FILES.snapshots));
  await changeFiles(folder, names, (name) => Deno.rename(join(folder, name), join(aside, name)));
  warn(
    `${folder} held an interrupted run, which is now in ${aside}. To go on with it, stop this ` +
      "run, move those files back and give --resume.",
  );
}
