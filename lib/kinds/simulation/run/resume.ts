/** What `--resume` goes on from, and what that must share with the run. Nothing here changes a file. */
import { createHash } from "node:crypto";
import { dirname, join } from "node:path";
import { z } from "zod";
import { InputError } from "../../../base/errors.ts";
import { folderHas, listFolder } from "../../../base/files.ts";
import type { Mesh } from "../../../mesh/mesh.ts";
import type { Engine } from "../../../solver/engine.ts";
import type { RunContext } from "../../kind.ts";
import type { Model } from "../core/model.ts";
import { FEATURES } from "../features.ts";
import { simulationSchema } from "../schema.ts";
import {
  CHECKPOINT_FILE,
  type Header,
  type Identity,
  readCheckpoint,
} from "../store/checkpoint.ts";
import { LOST_FILES, type Resumption, resumptionOf } from "../store/store.ts";
import { partsOf, type ReadModel } from "./read.ts";

/** The keys of a case that decide no row and no field. */
const FREE_KEYS = [
  ...["$schema", "title", "expect"],
  ...FEATURES.flatMap(({ keys = {}, onlyAnalyses }) => onlyAnalyses ? Object.keys(keys) : []),
];
/** Two releases may round a setting differently. */
const ROUNDING = 1e-12;
const START_AGAIN = "or run without --resume to start again.";

function meshHash({ points, tetrahedra, triangles, groups }: Mesh): string {
  const hash = createHash("sha256").update(points).update(tetrahedra).update(triangles);
  for (const { dimension, tag, name, members } of groups) {
    hash.update(JSON.stringify([dimension, tag, name, members.length])).update(members);
  }
  return hash.digest("hex");
}

function curvesHash({ curvature }: Mesh): string {
  if (!curvature) return "none";
  return createHash("sha256").update(curvature.cells).update(curvature.bulges).digest("hex");
}

export function identityOf({ spec, domain, settings }: ReadModel, engine: Engine): Identity {
  const { name: backend, precision } = engine.backend.description;
  const { $schema: _, ...stored } = spec;
  const hashes = { mesh: meshHash(domain.mesh), curves: curvesHash(domain.mesh) };
  const numbers = Object.fromEntries(settings.map(({ key, values }) => [key, values]));
  return { case: stored, ...hashes, ...numbers, backend, precision };
}

/** The parts of a case that decide its rows and fields. Defaults are filled in by today's schema. */
function decisiveParts({ case: stored, mesh }: Identity): Map<string, string> {
  const spec = simulationSchema.safeParse(stored).data;
  const entries = Object.entries({ ...spec, mesh: [mesh, spec?.mesh.unit] })
    .filter(([key]) => !FREE_KEYS.includes(key));
  // As text, since the order of a map may be that of a file's columns.
  return new Map(entries.map(([key, value]) => [key, JSON.stringify(value)]));
}

/** Why a run cannot go on from a checkpoint, if it cannot. */
function mismatchOf(stored: Header, own: Identity, { settings }: Model): string | undefined {
  const [storedParts, ownParts] = [stored, own].map(decisiveParts);
  const changed = [...new Set([...storedParts.keys(), ...ownParts.keys()])]
    .filter((key) => storedParts.get(key) !== ownParts.get(key));
  const hasOtherCurves = stored.curves !== "ignored" && stored.curves !== own.curves;
  if (hasOtherCurves && !changed.includes("mesh")) changed.push("mesh");
  if (changed.length > 0) {
    return `is the checkpoint of another case, which differs in "${changed.join('", "')}". ` +
      `Restore that case, ${START_AGAIN}`;
  }
  for (const { key, values = [], ifOther } of settings) {
    const earlier = z.array(z.number()).catch([]).parse(stored[key]);
    const isKept = (value: number, k: number) => Math.abs(value - earlier[k]) <= ROUNDING * value;
    if (earlier.length === values.length && values.every(isKept)) continue;
    return `belongs to a run whose ${ifOther}, ${START_AGAIN}`;
  }
  if (stored.backend === own.backend && stored.precision === own.precision) return undefined;
  return `was computed with --backend ${stored.backend} --precision ${stored.precision}. ` +
    `Resume with the same, ${START_AGAIN}`;
}

/** Undefined if the run starts from t = 0. Refuses the checkpoint of another case. */
export async function findResumption(
  model: ReadModel,
  { engine, folder, resume, warn }: RunContext,
): Promise<Resumption | undefined> {
  if (!resume || folder === undefined) return undefined;
  if (!await folderHas(folder, CHECKPOINT_FILE)) {
    // The turns after an interrupted one have none.
    const beside = model.turns.length > 0 ? await listFolder(dirname(folder)) : [];
    const isExpected = beside.some(({ name }) => model.turns.some((turn) => turn.folder === name));
    if (!isExpected) warn(`${folder} holds no checkpoint, so the run starts from t = 0.`);
    return undefined;
  }
  const path = join(folder, CHECKPOINT_FILE);
  const checkpoint = await readCheckpoint(path);
  const mismatch = mismatchOf(checkpoint.header, identityOf(model, engine), model);
  if (mismatch) throw new InputError(`${path} ${mismatch}`);
  const resumption = await resumptionOf(checkpoint, folder);
  let why = resumption ? undefined : LOST_FILES;
  for (const [feature, own] of partsOf(model)) {
    why ??= await feature.whyRestart?.(own, resumption!, model);
  }
  if (!why) return resumption;
  warn(`${folder} ${why}, so the run starts from t = 0.`);
}
