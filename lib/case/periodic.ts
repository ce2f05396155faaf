/** Joins the pairs of faces that a case calls periodic, or says how to make them match. */
import { viewFace } from "../fem/face.ts";
import { dot } from "../linalg/dense.ts";
import { formatExtent } from "../mesh/extent.ts";
import type { Mesh, Vector3 } from "../mesh/mesh.ts";
import { matchTriangles, outlineOf, shiftBetween } from "../mesh/periodic/matching.ts";
import { withTwins } from "../mesh/periodic/ordering.ts";
import { topologyOf } from "../mesh/topology.ts";
import { facesOf, groupMembers } from "./binding.ts";
import type { CaseSource, KeyPath } from "./source.ts";

export type PeriodicPair = readonly [string | number, string | number];

/** One group of a pair. */
interface Side {
  key: string;
  triangles: Uint32Array;
}

/** Two meshes of one surface differ by less than this in their area, and in where they end. */
const SAME_SHAPE = 0.1;

function isTranslate(mesh: Mesh, from: Uint32Array, to: Uint32Array, shift: Vector3): boolean {
  const first = outlineOf(mesh, from);
  const second = outlineOf(mesh, to);
  const isShifted = (corner: "min" | "max") =>
    shift.every((part, axis) =>
      Math.abs(first[corner][axis] + part - second[corner][axis]) < SAME_SHAPE * first.size
    );
  return isShifted("min") && isShifted("max") &&
    Math.abs(first.area - second.area) < SAME_SHAPE * first.area;
}

/** Gmsh's surfaces of the two sides, in matching order. Undefined if they are cut up differently. */
function pairSurfaces(mesh: Mesh, sides: Side[], shift: Vector3): string[] | undefined {
  const { triangleSurfaces } = mesh;
  if (!triangleSurfaces) {
    const isOf = ({ triangles }: Side) => (group: Mesh["groups"][number]) =>
      group.dimension === 2 && group.members.includes(triangles[0]) &&
      group.members.length <= triangles.length;
    return sides.map((side) => `Physical Surface{${mesh.groups.find(isOf(side))!.tag}}`);
  }
  const [from, to] = sides.map(({ triangles }) =>
    [...Map.groupBy(triangles, (triangle) => triangleSurfaces[triangle])]
      .map(([tag, members]) => ({ tag, members: Uint32Array.from(members) }))
  );
  const twins = from.map(({ members }) =>
    to.find((other) => isTranslate(mesh, members, other.members, shift))?.tag
  );
  if (twins.includes(undefined) || new Set(twins).size !== to.length) return undefined;
  return [from.map(({ tag }) => tag).join(", "), twins.join(", ")];
}

function describeMismatch(mesh: Mesh, sides: Side[], unmatched: number): string {
  const [from, to] = sides;
  const shift = shiftBetween(mesh, from.triangles, to.triangles);
  const names = `"${from.key}" and "${to.key}"`;
  if (!isTranslate(mesh, from.triangles, to.triangles, shift)) {
    const places = sides.map(({ key, triangles }) =>
      `"${key}" lies within ${formatExtent(outlineOf(mesh, triangles))}`
    );
    return `${names} do not match, since no translation moves one onto the other: ` +
      `${places.join(", and ")}. Pair opposite sides of the cell. Rotations are not supported.`;
  }
  const finding = `the triangles of ${names} do not match: ${unmatched} of their ` +
    `${from.triangles.length} and ${to.triangles.length} have no twin.`;
  const surfaces = pairSurfaces(mesh, sides, shift);
  const translate = `Translate{${shift.map((part) => Number(part.toPrecision(12))).join(", ")}}`;
  const [first, second] = surfaces ?? ["A", "B"];
  const mend = surfaces
    ? "Add this line to the .geo file, and mesh again:"
    : "The geometry cuts the two into different surfaces. Cut them alike, and then add a line " +
      "for each surface A of the first and its twin B:";
  return `${finding} ${mend} Periodic Surface{${second}} = {${first}} ${translate};`;
}

/** `claimed` has the triangles of the groups before this one. */
function readSide(
  source: CaseSource,
  path: KeyPath,
  mesh: Mesh,
  key: string,
  claimed: Set<number>,
) {
  const topology = topologyOf(mesh);
  const triangles = groupMembers(source, path, mesh, 2, key);
  const refuse = (finding: string) => source.refuse(path, `"${key}" ${finding}`);
  if (triangles.length === 0) throw refuse("has no triangles. Add a surface to it.");
  if (facesOf(mesh, topology, triangles).some((face) => topology.faceCells[2 * face + 1] >= 0)) {
    throw refuse(
      "has faces inside the mesh, but periodic faces lie on its boundary. Take them out.",
    );
  }
  if (triangles.some((triangle) => claimed.has(triangle))) {
    throw refuse("has faces that are periodic already. A face has one twin: name each side once.");
  }
  for (const triangle of triangles) claimed.add(triangle);
  return { key, triangles };
}

function faceEachOther(mesh: Mesh, triangles: number[]): boolean {
  const topology = topologyOf(mesh);
  const [first, second] = [...facesOf(mesh, topology, Uint32Array.from(triangles))]
    .map((face) => viewFace({ mesh, topology }, face).normal);
  return dot(first, second) < 0;
}

/** The mesh with its `twinTriangles`, and with its vertices in an order that suits them. */
export function joinPairs(source: CaseSource, mesh: Mesh, pairs: readonly PeriodicPair[] = []) {
  if (pairs.length === 0) return mesh;
  const claimed = new Set<number>();
  const twins = pairs.flatMap((pair, i) => {
    const path = ["periodic", i];
    const sides = pair.map((key, k) => readSide(source, [...path, k], mesh, String(key), claimed));
    const [from, to] = sides;
    const matches = matchTriangles(mesh, from.triangles, to.triangles);
    const matched = matches.filter((twin) => twin !== undefined);
    const unmatched = from.triangles.length + to.triangles.length - 2 * matched.length;
    if (unmatched > 0) throw source.refuse(path, describeMismatch(mesh, sides, unmatched));
    const couples = matched.map((twin, k) => [from.triangles[k], twin]);
    if (couples.every((couple) => faceEachOther(mesh, couple))) return couples.flat();
    throw source.refuse(
      path,
      `"${from.key}" and "${to.key}" have the mesh on the same side, so a copy of the mesh ` +
        "cannot be laid against them. Pair opposite sides of the cell.",
    );
  });
  return withTwins(mesh, Uint32Array.from(twins));
}
