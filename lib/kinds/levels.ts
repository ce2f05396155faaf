/** The meshes of a convergence, cfl or resonance case. */
import { bindDomain } from "../case/binding.ts";
import { readCaseMesh, storedName } from "../case/mesh_file.ts";
import { at, type CaseSource } from "../case/source.ts";
import type { StudyCase } from "./study_schema.ts";
import type { Domain } from "../fem/domain.ts";
import { withBoxSides } from "../mesh/box.ts";
import { cellsAtLevel, cubeMesh } from "../mesh/cube.ts";
import { measuredSize, tetrahedronCount } from "../mesh/mesh.ts";
import { checkTestable } from "./expectations.ts";
import type { Plan, PlanOptions } from "./kind.ts";
import { checkMemory } from "../solver/memory_check.ts";

/** One mesh of a study. It is built on demand, so that a plan holds nothing large. */
export interface Level {
  level: number;
  /** The nominal size. */
  h: number;
  tetrahedra: number;
  /** Equal for equal domains. */
  key: string;
  domain(): Domain;
}

type Selection = Pick<PlanOptions, "levels" | "listedLevelsOnly">;
type Levels<Spec> = Omit<Plan<Spec>, "runs"> & { levels: Level[] };

const positions = (count: number) => Array.from({ length: count }, (_, i) => i + 1);

/** The chosen levels among the `count` entries of a list at `path`, which count from 1. */
export function choosePositions(
  source: CaseSource,
  path: string[],
  count: number,
  { levels, listedLevelsOnly }: Selection,
): number[] {
  const listed = positions(count);
  const absent = levels?.find((level) => !listed.includes(level));
  if (absent !== undefined && !listedLevelsOnly) {
    throw source.refuse(path, `there is no level ${absent}: the list has levels 1 to ${count}.`);
  }
  return listed.filter((level) => levels?.includes(level) ?? true);
}

/** A resonance case takes the memory of a cfl case: that of Lanczos' method. */
const purposeOf = ({ kind }: StudyCase) => kind === "resonance" ? "cfl" : kind;

const domainKey = (spec: StudyCase, mesh: string) =>
  JSON.stringify([mesh, spec.materials, spec.boundaries]);

async function cubeLevels<Spec extends StudyCase>(
  spec: Spec,
  { cube, levels: listed }: Extract<StudyCase["meshes"], { cube: string }>,
  source: CaseSource,
  options: Selection,
): Promise<Levels<Spec>> {
  const chosen = (options.levels ?? listed)
    .filter((level) => !options.listedLevelsOnly || listed.includes(level));
  const bind = (cells: number) => bindDomain(source, withBoxSides(cubeMesh(cube, cells)), spec);
  // Every cube has the same groups, so the smallest shows what is wrong with their names.
  bind(1);
  const levels = [];
  for (const level of chosen) {
    const cells = cellsAtLevel(cube, level);
    const tetrahedra = 6 * cells ** 3;
    await at(
      source,
      ["meshes", "levels"],
      () => checkMemory(`level ${level}`, tetrahedra, purposeOf(spec)),
    );
    const key = domainKey(spec, `${cube} ${cells}`);
    levels.push({ level, h: 2 ** -level, tetrahedra, key, domain: () => bind(cells) });
  }
  const meshes = { cube, levels: chosen.length > 0 ? chosen : listed };
  return { spec: { ...spec, meshes }, inputs: {}, levels };
}

async function fileLevels<Spec extends StudyCase>(
  spec: Spec,
  files: Extract<StudyCase["meshes"], unknown[]>,
  source: CaseSource,
  options: PlanOptions,
): Promise<Levels<Spec>> {
  const meshes = files.map((entry) => ({ ...entry, file: storedName(entry.file) }));
  const inputs: Record<string, string> = {};
  const levels = [];
  for (const level of choosePositions(source, ["meshes"], files.length, options)) {
    const path = ["meshes", level - 1, "file"];
    const { file, h, ...meshing } = files[level - 1];
    const { mesh, name, hash, warnings } = await readCaseMesh(source, path, file, meshing);
    warnings.forEach((warning) => options.warn(warning));
    const tetrahedra = tetrahedronCount(mesh);
    const curved = mesh.curvature?.cells.length;
    await at(source, path, () => checkMemory(file, tetrahedra, purposeOf(spec), { curved }));
    const domain = () => bindDomain(source, mesh, spec);
    domain();
    inputs[Object.hasOwn(inputs, name) ? `${name} (level ${level})` : name] = hash;
    const key = domainKey(spec, mesh.curvature ? `${hash} curved` : hash);
    levels.push({ level, h: h ?? measuredSize(mesh), tetrahedra, key, domain });
  }
  return { spec: { ...spec, meshes }, inputs, levels };
}

/** Those that the case lists, and the further cubes that the command asks for. */
function possibleLevels(spec: StudyCase, { levels = [], listedLevelsOnly }: Selection): number[] {
  if (spec.kind === "convergence" && Array.isArray(spec.time.step)) {
    return positions(spec.time.step.length);
  }
  if (Array.isArray(spec.meshes)) return positions(spec.meshes.length);
  return [...new Set([...spec.meshes.levels, ...listedLevelsOnly ? [] : levels])]
    .sort((a, b) => a - b);
}

/** Reads and checks the chosen meshes. A cube that is too large is refused before it is built. */
export function planLevels<Spec extends StudyCase>(
  spec: Spec,
  source: CaseSource,
  options: PlanOptions,
): Promise<Levels<Spec>> {
  checkTestable(spec, source, possibleLevels(spec, options));
  return Array.isArray(spec.meshes)
    ? fileLevels(spec, spec.meshes, source, options)
    : cubeLevels(spec, spec.meshes, source, options);
}
