/** Gives a case with shapes the keys that they imply. All that follows sees, and stores, that case. */
import type { CaseSource } from "../../case/source.ts";
import type { Demand } from "./core/model.ts";
import { openReader } from "./core/reader.ts";
import { draftOf } from "./core/scene.ts";
import { askFeatures } from "./run/read.ts";
import type { SimulationCase } from "./schema.ts";

/** A device radiates little so far below its band's top, so the air need not grow any further. */
const WIDEST_BAND = 3;
const DIGITS = 6;

function bandOfMesh(demands: Demand[]): [number, number] {
  const top = Math.max(...demands.map(({ frequency }) => frequency));
  const bottoms = demands.map(({ path: [key], lowest = top }) =>
    key === "far_field" ? lowest : Math.max(lowest, top / WIDEST_BAND)
  );
  return [Math.min(...bottoms), top];
}

export async function withImpliedKeys(
  spec: SimulationCase,
  source: CaseSource,
): Promise<SimulationCase> {
  if (!("shapes" in spec.mesh)) return spec;
  const reader = await openReader(source, spec.mesh.unit);
  const { demands } = await askFeatures(spec, reader);
  const mesh = { ...spec.mesh };
  if (demands.length > 0) {
    const [bottom, top] = bandOfMesh(demands).map((f) => reader.show.frequency(f, DIGITS));
    mesh.band ??= [bottom, top];
  }
  const { implied } = await draftOf({ ...spec, mesh }, mesh, source);
  return { ...spec, mesh, ...implied };
}
