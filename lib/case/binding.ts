/** Puts a case's materials and boundary conditions onto a mesh. */
import { didYouMean, matchIgnoringCase } from "../base/suggest.ts";
import type { Domain } from "../fem/domain.ts";
import { type Curve, type Group, type Mesh, tetrahedronCount } from "../mesh/mesh.ts";
import { boundaryFaces, findFace, type Topology, topologyOf } from "../mesh/topology.ts";
import { type Condition, type MaterialSpec, toTensor } from "./shared_schema.ts";
import type { CaseSource, KeyPath } from "./source.ts";

const REST = "*";
const UNSET = 0xffffffff;
/** By dimension. */
const GROUP_WORDS = ["point", "curve", "surface", "volume"];

type Label = Pick<Group, "tag" | "name">;

function describeGroup({ name, tag }: Label): string {
  return name === undefined ? String(tag) : `${JSON.stringify(name)} (${tag})`;
}

function lookUp<T extends Label>(groups: readonly T[], key: string): T[] {
  const name = matchIgnoringCase(key, [...new Set(groups.flatMap((group) => group.name ?? []))]);
  return groups.filter((group) => name ? group.name === name : String(group.tag) === key.trim());
}

function groupsOf(mesh: Mesh, dimension: number): Group[] {
  return mesh.groups.filter((group) => group.dimension === dimension);
}

/** Says that no group of a dimension has a name or number, and what the mesh has in its place. */
function describeMissingGroup(mesh: Mesh, dimension: number, key: string): string {
  const byDimension: Label[][] = [
    mesh.pointGroups ?? [],
    mesh.curves ?? [],
    groupsOf(mesh, 2),
    groupsOf(mesh, 3),
  ];
  const groups = byDimension[dimension];
  const word = GROUP_WORDS[dimension];
  const other = byDimension.findLastIndex((others) => lookUp(others, key).length > 0);
  const hint = other >= 0
    ? ` That is a ${GROUP_WORDS[other]} group.`
    : didYouMean(key, groups.flatMap((group) => group.name ?? []));
  const existing = groups.length > 0
    ? `Its ${word} groups are ${groups.map(describeGroup).join(", ")}.`
    : `It has no ${word} groups at all.`;
  return `the mesh has no ${word} group "${key}".${hint} ${existing}`;
}

/**
 * The tetrahedra or triangles of the group that `key` names, by name or number. `path` is where the
 * key stands in the case.
 */
export function groupMembers(
  source: CaseSource,
  path: KeyPath,
  mesh: Mesh,
  dimension: 2 | 3,
  key: string,
): Uint32Array {
  const found = lookUp(groupsOf(mesh, dimension), key);
  if (found.length === 0) throw source.refuse(path, describeMissingGroup(mesh, dimension, key));
  if (found.length === 1) return found[0].members;
  return Uint32Array.from(new Set(found.flatMap((group) => [...group.members])));
}

/** The lines of the curve that `key` names. Refuses a curve that does not run along edges. */
export function curveLines(
  source: CaseSource,
  path: KeyPath,
  mesh: Mesh,
  key: string,
): Curve["lines"] {
  const found = lookUp(mesh.curves ?? [], key);
  if (found.length === 0) throw source.refuse(path, describeMissingGroup(mesh, 1, key));
  const lines = Uint32Array.from(found.flatMap((curve) => [...curve.lines]));
  const strays = found.reduce((sum, curve) => sum + curve.strays, 0);
  if (strays === 0 && lines.length > 0) return lines;
  const finding = strays > 0 ? `${strays} lines that are no tetrahedron's edges` : "no lines";
  throw source.refuse(
    path,
    `the curve "${key}" has ${finding}. Embed it with BooleanFragments or ` +
      "Curve{...} In Volume{...}, and mesh again.",
  );
}

/** The faces that some of the mesh's triangles are. */
export function facesOf(mesh: Mesh, topology: Topology, triangles: Uint32Array): Uint32Array {
  const v = mesh.triangles;
  return triangles.map((i) => findFace(topology, v[3 * i], v[3 * i + 1], v[3 * i + 2]));
}

/** For each tetrahedron, the index of its key. */
function assignMaterials(source: CaseSource, mesh: Mesh, keys: string[]): Uint32Array {
  const materialOf = new Uint32Array(tetrahedronCount(mesh)).fill(UNSET);
  keys.forEach((key, index) => {
    if (key === REST) return;
    const path = ["materials", key];
    for (const cell of groupMembers(source, path, mesh, 3, key)) {
      if (materialOf[cell] !== UNSET) {
        throw source.refuse(
          path,
          `"${keys[materialOf[cell]]}" and "${key}" share tetrahedra, which would have two ` +
            "materials. Keep one of the two, or make the groups disjoint.",
        );
      }
      materialOf[cell] = index;
    }
  });
  const rest = keys.indexOf(REST);
  if (rest >= 0) return materialOf.map((index) => index === UNSET ? rest : index);
  const bare = materialOf.filter((index) => index === UNSET).length;
  if (bare === 0) return materialOf;
  const groups = mesh.groups.filter(({ dimension, members }) =>
    dimension === 3 && members.some((cell) => materialOf[cell] === UNSET)
  );
  const where = groups.length > 0 ? `in ${groups.map(describeGroup).join(", ")}` : "in no group";
  throw source.refuse(
    ["materials"],
    `${bare} tetrahedra, ${where}, have no material. Give them one, or add "*" for the rest.`,
  );
}

/** The key that gives each face its condition, for the boundary and the named sheets. */
function assignConditions(
  source: CaseSource,
  mesh: Mesh,
  topology: Topology,
  boundaries: Readonly<Record<string, Condition>>,
): Map<number, string> {
  const keyOf = new Map<number, string>();
  for (const [key, condition] of Object.entries(boundaries)) {
    if (key === REST) continue;
    const path = ["boundaries", key];
    for (const face of facesOf(mesh, topology, groupMembers(source, path, mesh, 2, key))) {
      if (condition !== "pec" && topology.faceCells[2 * face + 1] >= 0) {
        throw source.refuse(
          path,
          `"${key}" has faces inside the mesh, where "${condition}" has no meaning. Only "pec" ` +
            "can be an interior sheet: take those faces out of the group.",
        );
      }
      const earlier = keyOf.get(face);
      if (earlier !== undefined && boundaries[earlier] !== condition) {
        throw source.refuse(
          path,
          `"${earlier}" and "${key}" share faces, which would be both "${boundaries[earlier]}" ` +
            `and "${condition}". Keep one of the two, or make the groups disjoint.`,
        );
      }
      keyOf.set(face, key);
    }
  }
  for (const face of boundaryFaces(topology)) if (!keyOf.has(face)) keyOf.set(face, REST);
  return keyOf;
}

/** The keys of a case that say what fills and what bounds a mesh. */
export interface Physics {
  materials: Readonly<Record<string, MaterialSpec>>;
  boundaries: Readonly<Record<string, Condition>>;
}

/**
 * `rest` is the condition of the boundary faces that the case leaves unnamed when it has no "*", and
 * `sigmaScale` turns the case's conductivities into the solver's.
 */
export function bindDomain(
  source: CaseSource,
  mesh: Mesh,
  physics: Physics,
  { rest = "pmc", sigmaScale = 1 }: { rest?: Condition; sigmaScale?: number } = {},
): Domain {
  const materialOf = assignMaterials(source, mesh, Object.keys(physics.materials));
  const materials = Object.values(physics.materials).map(({ epsilon, mu, sigma }) => (
    { epsilon: toTensor(epsilon), mu: toTensor(mu), sigma: sigma * sigmaScale }
  ));
  const topology = topologyOf(mesh);
  const boundaries: Physics["boundaries"] = { [REST]: rest, ...physics.boundaries };
  const keyOf = assignConditions(source, mesh, topology, boundaries);
  const facesWith = (condition: Condition) =>
    Uint32Array.from(keyOf.keys()).filter((f) => boundaries[keyOf.get(f)!] === condition).sort();
  return {
    mesh,
    topology,
    materials,
    materialOf,
    conductingFaces: facesWith("pec"),
    absorbingFaces: facesWith("absorbing"),
  };
}
