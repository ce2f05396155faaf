/** A case's mirrors, and all factors that lead from its mesh to the whole device. */
import { listed } from "../../../base/display.ts";
import type { Domain } from "../../../fem/domain.ts";
import { verticesOfFace } from "../../../fem/simplices.ts";
import { times } from "../../../linalg/vector3.ts";
import type { Mesh, Vector3 } from "../../../mesh/mesh.ts";
import { mirrorGroup, mirrorTest, reflected } from "../../../mesh/mirrors.ts";
import type { Shape } from "../../../mesh/shapes/shapes.ts";
import type { CoreCase } from "./keys.ts";

export interface Mirror {
  axis: number;
  kind: "pec" | "pmc";
}

type Key = string | number;

/** What the features need to know of the side that is cut away. */
export interface Symmetry {
  /** Whether the second of two groups of sheets holds an image of the first. */
  areImages(one: Key, other: Key, axis: number): boolean;
  /** Whether a group lies on the kept side alone, as a surface for power may. */
  isOneSided(group: Key, axis: number): boolean;
  shapesOf(group: Key): Shape[];
}

type WithMesh = Pick<CoreCase, "mesh">;

export function mirrorsOf({ mesh }: WithMesh): Mirror[] {
  const { x, y, z } = "shapes" in mesh && mesh.mirrors || {};
  return [x, y, z].flatMap((kind, axis) => kind ? { axis, kind } : []);
}

export const mirrorAxes = (spec: WithMesh) => mirrorsOf(spec).map(({ axis }) => axis);

/** The whole device has so many times the mesh's powers and energy. */
export const copiesOf = (spec: WithMesh) => 2 ** mirrorsOf(spec).length;

/**
 * A port's impedance V²/P in the whole device, over that in the mesh. `isHalved` says that the mesh
 * has half of its voltage, since an electric mirror runs between its terminals.
 */
export const impedanceFactor = (spec: WithMesh, isHalved = false) =>
  (isHalved ? 4 : 1) / copiesOf(spec);

/** What E, or a current, is at the image of its point. */
export function imageOfField(vector: ArrayLike<number>, mirrors: readonly Mirror[]): Vector3 {
  const sign = (-1) ** mirrors.filter(({ kind }) => kind === "pec").length;
  return times(sign, reflected(vector, mirrors.map(({ axis }) => axis)));
}

/** The mirrors that lie between a point and the mesh. */
export const mirrorsBefore = (spec: WithMesh, point: Vector3) =>
  mirrorsOf(spec).filter(({ axis }) => point[axis] < 0);

export const otherKind = ({ axis, kind }: Mirror): Mirror => (
  { axis, kind: kind === "pec" ? "pmc" : "pec" }
);

export const pathOfMirror = (axis: number) => ["mesh", "mirrors", "xyz"[axis]];

export const showMirror = ({ axis, kind }: Mirror) => `the "${kind}" mirror ${"xyz"[axis]} = 0`;

/** As they are typed. */
export const showKinds = (mirrors: readonly Mirror[]) =>
  listed(mirrors.map(({ axis, kind }) => `"${"xyz"[axis]}": "${kind}"`));

/**
 * The finding and the mend for what `fits` does not hold of some mirror. `otherwise` is the mend
 * where neither kind fits.
 */
export function whyUnfit(spec: WithMesh, fits: (mirror: Mirror) => boolean, otherwise: string) {
  const mirror = mirrorsOf(spec).find((one) => !fits(one));
  if (!mirror) return undefined;
  const other = otherKind(mirror);
  return fits(other)
    ? `has a field that ${showMirror(mirror)} forbids. Write ${showKinds([other])} in ` +
      "mesh.mirrors, or remove that mirror."
    : `fits neither ${
      showMirror(mirror)
    } nor a "${other.kind}" one. ${otherwise}, or remove that ` +
      "mirror.";
}

export function facesInMirrors(spec: WithMesh, domain: Domain, faces: Uint32Array): Uint32Array {
  const axes = mirrorAxes(spec);
  if (axes.length === 0) return new Uint32Array(0);
  const liesIn = mirrorTest(domain.mesh);
  return faces.filter((face) =>
    axes.some((axis) => verticesOfFace(domain, face).every((vertex) => liesIn(vertex, axis)))
  );
}

/**
 * Gives each face in a mirror one condition: that of a sheet which lies there, or else the mirror's.
 * `sheets` are the tags of the groups with a condition, each with whether the field passes through
 * it. An electric mirror leaves no current in such a one.
 */
export function withMirrorWalls(spec: WithMesh, mesh: Mesh, sheets: Map<number, boolean>) {
  const walls: Record<string, Mirror["kind"]> = {};
  let { groups } = mesh;
  for (const { axis, kind } of mirrorsOf(spec)) {
    const wall = groups.find(({ name }) => name === mirrorGroup(axis));
    if (!wall) continue;
    walls[mirrorGroup(axis)] = kind;
    const named = groups.filter(({ dimension, tag }) => dimension === 2 && sheets.has(tag));
    const shorted = named.filter(({ tag }) => kind === "pec" && sheets.get(tag));
    const covered = new Set(
      named.filter((one) => !shorted.includes(one)).flatMap(({ members }) => [...members]),
    );
    const inWall = new Set(wall.members);
    groups = groups.map((group) => {
      const lost = group === wall ? covered : shorted.includes(group) ? inWall : undefined;
      return lost ? { ...group, members: group.members.filter((one) => !lost.has(one)) } : group;
    });
  }
  return { mesh: groups === mesh.groups ? mesh : { ...mesh, groups }, walls };
}
