/** `tetwave mesh --script`: a case's shapes as a .geo file, and what a case needs to use that. */
import { dirname, join } from "node:path";
import { InputError } from "../base/errors.ts";
import { writeAtomically } from "../base/files.ts";
import { atShapes } from "../case/shapes/mesh.ts";
import type { CaseSource } from "../case/source.ts";
import { copiesOf, mirrorsOf } from "../kinds/simulation/core/mirrors.ts";
import { draftOf } from "../kinds/simulation/core/scene.ts";
import type { SimulationCase } from "../kinds/simulation/schema.ts";
import { SIDES } from "../linalg/vector3.ts";
import { mirrorGroup } from "../mesh/mirrors.ts";
import { checkScene } from "../mesh/shapes/check_scene.ts";
import { nameInScript } from "../mesh/shapes/script/groups.ts";
import { writeScript } from "../mesh/shapes/script/script.ts";
import { groupTags, isWire, type Scene } from "../mesh/shapes/shapes.ts";
import { badFlag } from "./flags.ts";
import { shownPath, userPath } from "./verb.ts";

export const NO_SHAPES = "--script writes the script of a case with mesh.shapes. Name such a case.";

/** The case with keys for all that its shapes know, and a mesh file does not. */
function caseOfFile(spec: SimulationCase, { shapes }: Scene) {
  const mirrors = mirrorsOf(spec);
  const walls = Object.fromEntries(mirrors.map(({ axis, kind }) => [mirrorGroup(axis), kind]));
  const isUncut = (side: string) => mirrors.every(({ axis }) => side !== SIDES[2 * axis]);
  const radii = shapes.filter(isWire).map(({ group, radius }) => [group, radius]);
  return {
    ...spec,
    boundaries: { ...spec.boundaries, ...walls },
    pml: spec.pml && { ...spec.pml, sides: spec.pml.sides?.filter(isUncut) },
    ...radii.length > 0 && { wire_radii: Object.fromEntries(radii) },
  };
}

function adviceFor(given: SimulationCase, spec: SimulationCase, scene: Scene): string[] {
  const show = (value: unknown) => JSON.stringify(value);
  const before = new Map(Object.entries(given));
  const keys = Object.entries(caseOfFile(spec, scene))
    .filter(([key, value]) => key !== "mesh" && show(value) !== show(before.get(key)))
    .map(([key, value]) => `  ${show(key)}: ${show(value)},`);
  const lines = keys.length > 0
    ? ["A case with this file as its mesh needs these keys:", ...keys]
    : [];
  for (const [group, tag] of groupTags(scene.shapes)) {
    const name = nameInScript(group, tag);
    if (name !== group) lines.push(`The group ${show(group)} is called ${show(name)} there.`);
  }
  if (copiesOf(spec) === 1) return lines;
  const part =
    `The script makes 1/${copiesOf(spec)} of the device. Impedances, sources and powers ` +
    'are then those of that part. For the whole, remove "mirrors" and write it again.';
  return [...lines, part];
}

/**
 * It is written before Gmsh runs, so that it is there to look at if Gmsh fails. `spec` is the `given`
 * case with its implied keys.
 */
export async function keepScript(
  given: SimulationCase,
  spec: SimulationCase,
  source: CaseSource,
  typed: string,
): Promise<void> {
  if (!("shapes" in spec.mesh)) throw new InputError(NO_SHAPES);
  if (!/\.geo$/i.test(typed)) throw badFlag("script", "a name that ends in .geo", typed);
  const { scene } = await draftOf(spec, spec.mesh, source);
  await atShapes(source, () => checkScene(scene));
  const { text, files } = await atShapes(source, () => writeScript(scene));
  const path = userPath(typed);
  const earlier = await Deno.readTextFile(path).catch(() => text);
  if (earlier !== text) {
    throw new InputError(`${typed} exists, and may have been edited. Remove it, or name another.`);
  }
  await writeAtomically(path, text);
  for (const { name, bytes } of files) await writeAtomically(join(dirname(path), name), bytes);
  console.error("Script: %s", shownPath(path));
  for (const line of adviceFor(given, spec, scene)) console.error("%s", line);
}
