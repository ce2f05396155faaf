/** Shapes in tests. */
import { caseFromObject } from "../lib/case/source.ts";
import { validate } from "../lib/case/validate.ts";
import { loadMesh } from "../lib/kinds/simulation/core/load_mesh.ts";
import { withImpliedKeys } from "../lib/kinds/simulation/implied_keys.ts";
import { simulationSchema } from "../lib/kinds/simulation/schema.ts";
import { distance } from "../lib/mesh/measure.ts";
import { summarizeMesh } from "../lib/mesh/summary.ts";

/** Meshes a case's shapes. `measures` has each group's size, as "3 air", "2 strip" or "1 whip". */
export async function meshShapes(shapes: object[], keys: object = {}, others: object = {}) {
  const source = caseFromObject({ kind: "simulation", mesh: { shapes, ...keys }, ...others });
  const warnings: string[] = [];
  const spec = await withImpliedKeys(validate(source, simulationSchema), source);
  const { mesh } = await loadMesh(spec, source, (warning) => warnings.push(warning));
  const measures: Record<string, number> = {};
  for (const { dimension, name, measure } of summarizeMesh(mesh).groups) {
    measures[`${dimension} ${name}`] = measure;
  }
  for (const { name, lines } of mesh.curves ?? []) {
    let length = 0;
    for (let i = 0; i < lines.length; i += 2) {
      length += distance(mesh.points, lines[i], lines[i + 1]);
    }
    measures[`1 ${name}`] = length;
  }
  return { mesh, measures, warnings };
}
