/** Holds a mesh against the shapes that it was made of, so that no group is wrong in silence. */
import { SIDES } from "../../../linalg/vector3.ts";
import type { Group, Mesh } from "../../mesh.ts";
import { isSheet, type Scene, type ShapeError, volumeGroups } from "../shapes.ts";
import { auditSheets } from "./sheets.ts";
import { type Site, siteOf } from "./site.ts";
import { auditVolumes } from "./volumes.ts";
import { auditWires } from "./wires.ts";

/** What lies wholly beyond a mirror stays as an empty group, so that a case can name it. */
function groupsCutAway({ shapes, skins = [], mirrors = [], tags, mesh }: Site): Group[] {
  if (mirrors.length === 0) return [];
  const volumes = volumeGroups(shapes.filter(({ isVoid }) => !isVoid));
  const sheets = shapes.filter(isSheet).map(({ group }) => group).filter((one) =>
    !volumes.has(one)
  );
  const empty = (dimension: 2 | 3, name: string, tag = tags.get(name)!): Group => (
    { dimension, tag, name, members: new Uint32Array(0) }
  );
  const isMeshed = (dimension: number, tag: number) =>
    mesh.groups.some((one) => one.dimension === dimension && one.tag === tag);
  return [
    ...[...volumes].map((name) => empty(3, name)),
    ...[...new Set([...sheets, ...skins])].map((name) => empty(2, name)),
    ...mirrors.filter((axis) => isMeshed(2, 2 * axis + 2))
      .map((axis) => empty(2, SIDES[2 * axis], 2 * axis + 1)),
  ].filter(({ dimension, tag }) => !isMeshed(dimension, tag));
}

/** Returns the mesh with its groups' own names, and its wires' directions and radii. */
export function auditMesh(scene: Scene, mesh: Mesh): { mesh: Mesh; warnings: ShapeError[] } {
  const site = siteOf(scene, mesh);
  auditSheets(site, auditVolumes(site));
  const curves = auditWires(site);
  const names = new Map([...site.tags].map(([name, tag]) => [tag, name]));
  const groups = mesh.groups.map((one) => ({ ...one, name: names.get(one.tag) ?? one.name }));
  return {
    mesh: { ...mesh, groups: [...groups, ...groupsCutAway(site)], curves },
    warnings: site.warnings,
  };
}
