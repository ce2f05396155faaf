/** A simulation's shapes, with what its other keys ask of them. */
import { matchIgnoringCase } from "../../../base/suggest.ts";
import { readScene } from "../../../case/shapes/read.ts";
import type { CaseSource } from "../../../case/source.ts";
import { SIDES } from "../../../linalg/vector3.ts";
import { isSheet, isSolid, type Scene, volumeGroups } from "../../../mesh/shapes/shapes.ts";
import type { CoreCase } from "./keys.ts";
import type { MeshOfShapes } from "./mesh_key.ts";
import { openReader } from "./reader.ts";

/** The keys in which no surface or curve is named. */
const WITHOUT_GROUPS = ["$schema", "kind", "title", "mesh", "materials", "element", "expect"];

/** Every text and number within a value. Any may name a group. */
function wordsIn(value: unknown): string[] {
  if (typeof value !== "object" || value === null) return [String(value)];
  return Object.values(value).flatMap(wordsIn);
}

/** Those of the `groups` that the keys name, in any letter case. */
function namedBy(keys: readonly string[], groups: Iterable<string>): string[] {
  const choices = [...new Set(groups)];
  return [...new Set(keys.flatMap((key) => matchIgnoringCase(key, choices) ?? []))];
}

/** Such a sheet would be an opening, where the user may well mean metal. */
function refuseMetalOpenings({ materials }: CoreCase, source: CaseSource, scene: Scene): void {
  const volumes = volumeGroups(scene.shapes);
  const isConductor = (group: string) => {
    const key = Object.keys(materials).find((key) => namedBy([key], volumes).includes(group));
    return materials[key ?? "*"] === "pec";
  };
  const sheet = scene.shapes.filter(isSheet).find(({ group }) =>
    volumes.has(group) && (isConductor(group) || scene.skins?.includes(group))
  );
  if (!sheet) return;
  const message =
    `a sheet of a volume's group is an opening, but "${sheet.group}" is a conductor ` +
    'or has a condition. Give the sheet a group of its own, and name that in "boundaries" unless ' +
    "it is to be an opening.";
  throw source.refuse(["mesh", "shapes", sheet.origin, "group"], message);
}

/** The scene, and a warning for each group of sheets or wires that the case does not name. */
export async function sceneOf(
  spec: CoreCase,
  mesh: MeshOfShapes,
  source: CaseSource,
): Promise<{ scene: Scene; warnings: string[] }> {
  const { scales } = await openReader(source, mesh.unit);
  const drawn = await readScene(source, mesh, scales.si ? 1e-3 / scales.length : 1);
  const { shapes } = drawn;
  const conditions = Object.keys(spec.boundaries);
  const others = Object.entries(spec).filter(([key]) => !WITHOUT_GROUPS.includes(key));
  const words = [...conditions, ...others.flatMap(([, value]) => wordsIn(value))];
  const sidesIn = (keys: string[]) =>
    namedBy(keys, SIDES).map((name) => SIDES.findIndex((side) => side === name));
  const volumes = volumeGroups(shapes);
  const scene = {
    ...drawn,
    skins: namedBy(conditions, volumes),
    usedWalls: sidesIn(words),
    periodicAxes: [...new Set(sidesIn(wordsIn(spec.periodic)).map((side) => side >> 1))],
  };
  refuseMetalOpenings(spec, source, scene);
  const named = namedBy(words, shapes.map(({ group }) => group));
  const idle = shapes.filter((shape) =>
    !isSolid(shape) && !named.includes(shape.group) && !(isSheet(shape) && volumes.has(shape.group))
  );
  const warnings = [...Map.groupBy(idle, ({ group }) => group)].map(([group, [{ origin }]]) =>
    `mesh.shapes[${origin}]: no boundary, port or source names "${group}", so it is no ` +
    'conductor. If it is metal, name it in "boundaries".'
  );
  return { scene, warnings };
}
