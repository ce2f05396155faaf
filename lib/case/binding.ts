/** Puts a case's materials and boundary conditions onto a mesh. */
import { didYouMean, matchIgnoringCase } from "../base/suggest.ts";
import { type Conduction, type Domain, type Material, VACUUM } from "../fem/domain.ts";
import { classifyFaces, type FaceKind } from "../fem/face_kinds.ts";
import { isotropic } from "../fem/tensor.ts";
import { cutMesh, selectCells } from "../mesh/cutting.ts";
import { type Curve, type Group, type Mesh, tetrahedronCount } from "../mesh/mesh.ts";
import { periodicityOf } from "../mesh/periodic/periodicity.ts";
import { boundaryFaces, findFace, ownerOf, type Topology, topologyOf } from "../mesh/topology.ts";
import type { Pole } from "../physics/media/poles.ts";
import { poleAdmittance } from "./poles.ts";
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

/** The curves that `key` names. There is at least one. */
export function curvesNamed(source: CaseSource, path: KeyPath, mesh: Mesh, key: string): Curve[] {
  const found = lookUp(mesh.curves ?? [], key);
  if (found.length === 0) throw source.refuse(path, describeMissingGroup(mesh, 1, key));
  return found;
}

/** The radius of the wire that a key names, if it names one. */
export function wireRadius(mesh: Mesh, key: string | number): number | undefined {
  return lookUp(mesh.curves ?? [], String(key))[0]?.radius;
}

/** The lines of the curve that `key` names. Refuses a curve that does not run along edges. */
export function curveLines(
  source: CaseSource,
  path: KeyPath,
  mesh: Mesh,
  key: string,
): Curve["lines"] {
  const found = curvesNamed(source, path, mesh, key);
  const lines = Uint32Array.from(found.flatMap((curve) => [...curve.lines]));
  const strays = found.reduce((sum, curve) => sum + curve.strays, 0);
  if (strays === 0 && lines.length > 0) return lines;
  const finding = strays > 0
    ? `${strays} lines that are no tetrahedron's edges`
    : "no lines where there is a field";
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

/** The faces of a surface group, ascending. */
export function groupFaces(
  { source }: { source: CaseSource },
  mesh: Mesh,
  path: KeyPath,
  group: string | number,
) {
  const faces = facesOf(mesh, topologyOf(mesh), groupMembers(source, path, mesh, 2, String(group)));
  return Uint32Array.from(new Set(faces)).sort();
}

/** The same for the group of a condition or a port, which may be a wire without any face. */
export function facesBesideWire(
  context: { source: CaseSource },
  mesh: Mesh,
  path: KeyPath,
  group: string | number,
): Uint32Array {
  const key = String(group);
  const [[curve], [surface]] = [mesh.curves ?? [], groupsOf(mesh, 2)].map((all) =>
    lookUp<Label & { radius?: number }>(all, key)
  );
  const isWire = curve?.radius !== undefined;
  if (curve && !surface) {
    if (isWire) return new Uint32Array(0);
    const mend = 'If it is a wire of a simulation, give its radius in "wire_radii".';
    throw context.source.refuse(path, `${describeMissingGroup(mesh, 2, key)} ${mend}`);
  }
  if (isWire && (curve.name === undefined || curve.name !== surface.name)) {
    const message = `"${key}" is both the wire ${describeGroup(curve)} and the surface ` +
      `${describeGroup(surface)}. Name the one that is meant.`;
    throw context.source.refuse(path, message);
  }
  return groupFaces(context, mesh, path, group);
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

/** What a volume group holds. The poles are in the solver's units. */
export type Filling = "pec" | MaterialSpec & { poles?: readonly Pole[] };

/** An object is an impedance sheet, and a metal if it has a conductivity. */
type Surface = Condition | object;

/** The keys of a case that say what fills and what bounds a mesh. */
export interface Physics {
  materials: Readonly<Record<string, Filling>>;
  boundaries: Readonly<Record<string, Surface>>;
}

/** Its sheets and metals have no admittance yet. */
export interface BoundDomain extends Domain {
  /** The faces that each key of `boundaries` has got, ascending. */
  facesOfKey: Record<string, Uint32Array>;
}

export function kindOfSurface(surface: Surface): FaceKind {
  if (typeof surface === "string") return surface;
  return "conductivity" in surface ? "metal" : "sheet";
}

/** [faces] The twin of each periodic face, or −1. Undefined if there are none. */
function twinFaces(mesh: Mesh): Int32Array | undefined {
  if (!mesh.twinTriangles) return undefined;
  const topology = topologyOf(mesh);
  const twinOf = new Int32Array(topology.faces.length / 3).fill(-1);
  const faces = facesOf(mesh, topology, mesh.twinTriangles);
  for (let at = 0; at < faces.length; at += 2) {
    twinOf[faces[at]] = faces[at + 1];
    twinOf[faces[at + 1]] = faces[at];
  }
  return twinOf;
}

const hasTwin = (twinOf: Int32Array | undefined, face: number) => !!twinOf && twinOf[face] >= 0;

/** The key that gives each face its condition, for the boundary and the named sheets. */
function assignConditions(
  source: CaseSource,
  mesh: Mesh,
  boundaries: Physics["boundaries"],
  twinOf?: Int32Array,
): Map<number, string> {
  const topology = topologyOf(mesh);
  const shown = (key: string) => JSON.stringify(boundaries[key]);
  const keyOf = new Map<number, string>();
  for (const [key, condition] of Object.entries(boundaries)) {
    if (key === REST) continue;
    const path = ["boundaries", key];
    const needsBoundary = condition === "pmc" || condition === "absorbing";
    for (const face of facesBesideWire({ source }, mesh, path, key)) {
      if (needsBoundary && topology.faceCells[2 * face + 1] >= 0) {
        throw source.refuse(
          path,
          `"${key}" has faces inside the mesh, where "${condition}" has no meaning. Only "pec" ` +
            "and impedance sheets can be interior: take those faces out of the group.",
        );
      }
      if (hasTwin(twinOf, face)) {
        throw source.refuse(
          path,
          `"${key}" has periodic faces, which take no condition. Take them out of "boundaries" ` +
            'or of "periodic". A sheet that lies in such a face belongs inside: shift the cell.',
        );
      }
      const earlier = keyOf.get(face);
      if (earlier !== undefined && shown(earlier) !== shown(key)) {
        throw source.refuse(
          path,
          `"${earlier}" and "${key}" share faces, which would be both ${shown(earlier)} ` +
            `and ${shown(key)}. Keep one of the two, or make the groups disjoint.`,
        );
      }
      keyOf.set(face, key);
    }
  }
  for (const face of boundaryFaces(topology)) {
    if (!keyOf.has(face) && !hasTwin(twinOf, face)) keyOf.set(face, REST);
  }
  return keyOf;
}

/** A mesh with the index of each tetrahedron's material, and the key of each face's condition. */
interface Labelled {
  mesh: Mesh;
  materialOf: Uint32Array;
  keyOf: Map<number, string>;
  twinOf?: Int32Array;
}

/** `origins` [faces] has the uncut mesh's number for each face. A face whose twin is gone has none. */
function cutTwins(twinOf: Int32Array, origins: Uint32Array): Int32Array {
  const heirOf = new Int32Array(twinOf.length).fill(-1);
  origins.forEach((origin, face) => {
    heirOf[origin] = face;
  });
  return Int32Array.from(origins, (origin) => twinOf[origin] < 0 ? -1 : heirOf[twinOf[origin]]);
}

/** Cuts perfect conductors out, and slits interior metal open so that each side has its own field. */
function cutMetal(source: CaseSource, whole: Labelled, { materials }: Physics, slitKeys: string[]) {
  const { faceCells, cellFaces } = topologyOf(whole.mesh);
  const slit = new Set<number>();
  for (const [face, key] of whole.keyOf) {
    if (slitKeys.includes(key) && faceCells[2 * face + 1] >= 0) slit.add(face);
  }
  const fillings = Object.values(materials);
  if (slit.size === 0 && !fillings.includes("pec")) return whole;

  const isConductor = (cell: number) => fillings[whole.materialOf[cell]] === "pec";
  const cells = Uint32Array.from(whole.materialOf.keys());
  const kept = cells.filter((cell) => !isConductor(cell));
  if (kept.length === 0) {
    const message = 'every tetrahedron is "pec", so there is no room for a field. Give the ' +
      "volume round the conductors a material, as {} for vacuum.";
    throw source.refuse(["materials"], message);
  }
  const mesh = cutMesh(whole.mesh, kept, slit);
  const topology = topologyOf(mesh);
  const keyOf = new Map<number, string>();
  const origins = new Uint32Array(topology.faces.length / 3).map((_, face) => {
    const { cell, local } = ownerOf(topology, face);
    return cellFaces[4 * kept[cell] + local];
  });
  origins.forEach((origin, face) => {
    const key = whole.keyOf.get(origin);
    if (key !== undefined) keyOf.set(face, key);
  });
  const twinOf = whole.twinOf && cutTwins(whole.twinOf, origins);
  const materialOf = kept.map((cell) => whole.materialOf[cell]);
  const cutOut = selectCells(whole.mesh, cells.filter(isConductor));
  return { mesh, materialOf, keyOf, twinOf, cutOut };
}

function poleConductions(source: CaseSource, { materials }: Physics, materialOf: Uint32Array) {
  return Object.entries(materials).flatMap(([key, filling], material): Conduction[] => {
    if (filling === "pec") return [];
    const admittance = poleAdmittance(source, ["materials", key, "poles"], filling.poles ?? []);
    if (admittance.branches.length === 0 || !materialOf.includes(material)) return [];
    return [{ place: { material, tensor: isotropic(1) }, admittance }];
  });
}

interface Binding {
  /** The condition of the boundary faces that the case leaves unnamed when it has no "*". */
  rest?: Condition;
  /** The keys of the metals that the field passes through, along which the mesh stays whole. */
  unslit?: readonly string[];
}

/** The domain has a mesh of its own if there is metal inside. */
export function bindDomain(
  source: CaseSource,
  mesh: Mesh,
  physics: Physics,
  { rest = "pmc", unslit = [] }: Binding = {},
): BoundDomain {
  const boundaries: Physics["boundaries"] = { [REST]: rest, ...physics.boundaries };
  const twins = twinFaces(mesh);
  const whole: Labelled = {
    mesh,
    materialOf: assignMaterials(source, mesh, Object.keys(physics.materials)),
    keyOf: assignConditions(source, mesh, boundaries, twins),
    twinOf: twins,
  };
  const keys = Object.keys(boundaries);
  const slitKeys = keys
    .filter((key) => kindOfSurface(boundaries[key]) === "metal" && !unslit.includes(key));
  const { keyOf, twinOf, ...cut } = cutMetal(source, whole, physics, slitKeys);
  const topology = topologyOf(cut.mesh);
  const faceKinds = classifyFaces(topology, (face, isOuter) => {
    if (keyOf.has(face)) return kindOfSurface(boundaries[keyOf.get(face)!]);
    if (!isOuter) return "interior";
    // Any other is a face that a perfect conductor has left behind.
    return hasTwin(twinOf, face) ? "periodic" : "pec";
  });
  const keyed = Uint32Array.from(keyOf.keys()).sort();
  const toMaterial = ({ epsilon, mu, sigma }: MaterialSpec): Material => (
    { epsilon: toTensor(epsilon), mu: toTensor(mu), sigma }
  );
  return {
    ...cut,
    topology,
    ...twinOf && { periodic: periodicityOf(cut.mesh, topology, twinOf) },
    materials: Object.values(physics.materials)
      .map((filling) => filling === "pec" ? VACUUM : toMaterial(filling)),
    faceKinds,
    conductions: poleConductions(source, physics, cut.materialOf),
    facesOfKey: Object.fromEntries(
      keys.map((key) => [key, keyed.filter((face) => keyOf.get(face) === key)]),
    ),
  };
}
