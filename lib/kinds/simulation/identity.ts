/** What a checkpoint must share with the run that takes it over. */
import { createHash } from "node:crypto";
import { InputError } from "../../base/errors.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { Engine } from "../../solver/engine.ts";
import type { Header } from "./checkpoint.ts";
import type { Model } from "./model.ts";
import { simulationSchema } from "./schema.ts";

export type Identity = Pick<
  Header,
  "case" | "mesh" | "curves" | "band" | "layer" | "backend" | "precision"
>;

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

export function identityOf(
  { spec, domain: { mesh, layer }, media }: Model,
  engine: Engine,
): Identity {
  const { name: backend, precision } = engine.backend.description;
  const { $schema: _, ...stored } = spec;
  const hashes = { mesh: meshHash(mesh), curves: curvesHash(mesh) };
  return {
    case: stored,
    ...hashes,
    band: media.fittedBand,
    layer: layer && [layer.strength, layer.shift],
    backend,
    precision,
  };
}

/** The parts of a case that decide its rows and fields. Defaults are filled in by today's schema. */
function decisiveParts({ case: stored, mesh }: Identity): Map<string, string> {
  const spec = simulationSchema.safeParse(stored).data;
  const { $schema: _, title: _title, expect: _expect, resonances: _band, ...parts } = spec ?? {};
  // As text, since the order of the probes is that of the columns.
  const entries = Object.entries({ ...parts, mesh: [mesh, spec?.mesh.unit] });
  return new Map(entries.map(([key, value]) => [key, JSON.stringify(value)]));
}

/** Refuses the checkpoint at `path` unless its `stored` identity is the run's `own`. */
export function checkIdentity(path: string, stored: Identity, own: Identity): void {
  const storedParts = decisiveParts(stored);
  const ownParts = decisiveParts(own);
  const changed = [...new Set([...storedParts.keys(), ...ownParts.keys()])]
    .filter((key) => storedParts.get(key) !== ownParts.get(key));
  const hasOtherCurves = stored.curves !== "ignored" && stored.curves !== own.curves;
  if (hasOtherCurves && !changed.includes("mesh")) changed.push("mesh");
  if (changed.length > 0) {
    throw new InputError(
      `${path} is the checkpoint of another case, which differs in "${changed.join('", "')}". ` +
        "Restore that case, or run without --resume to start again.",
    );
  }
  if (String(stored.band) !== String(own.band)) {
    throw new InputError(
      `${path} belongs to a run whose materials or metals were fitted over another band, since ` +
        '"resonances" was different. Restore that key, or run without --resume to start again.',
    );
  }
  if (String(stored.layer) !== String(own.layer)) {
    throw new InputError(
      `${path} belongs to a run whose matched layer was tuned to another band, since ` +
        '"resonances" was different. Restore that key, or run without --resume to start again.',
    );
  }
  if (stored.backend === own.backend && stored.precision === own.precision) return;
  throw new InputError(
    `${path} was computed with --backend ${stored.backend} --precision ${stored.precision}. ` +
      "Resume with the same, or run without --resume to start again.",
  );
}
