/** Holds the group of every face against the sheets, and the outer walls against the box. */
import { moved, norm, SIDES } from "../../../linalg/vector3.ts";
import { faceArea } from "../../measure.ts";
import { findFace, ownerOf } from "../../topology.ts";
import { placeOnSheet } from "../distances.ts";
import { areaVector, tangentsOf } from "../outline.ts";
import { isSheet, mirrorTag, type Shape, type Sheet, volumeGroups } from "../shapes.ts";
import {
  Cloud,
  doubtOf,
  keptPart,
  knownDepth,
  mismatch,
  NONE,
  refuseHidden,
  reportOutside,
  type Site,
} from "./site.ts";
import { locator, towardsFace } from "./volumes.ts";

/** A polygon of so many corners has a disc's area to 0.2 %. */
const DISC_CORNERS = 64;

function outlineOf(sheet: Sheet) {
  if (sheet.type === "polygon") return sheet.corners;
  const [u, v] = tangentsOf(sheet.normal);
  return Array.from({ length: DISC_CORNERS }, (_, k) => 2 * Math.PI * k / DISC_CORNERS).map((
    angle,
  ) =>
    moved(moved(sheet.centre, sheet.radius * Math.cos(angle), u), sheet.radius * Math.sin(angle), v)
  );
}

const keptArea = (site: Site, sheet: Sheet) => norm(areaVector(keptPart(site, outlineOf(sheet))));

function facesOfGroups({ mesh: { groups, triangles }, topology }: Site): Map<number, Set<number>> {
  const faceOf = (i: number) =>
    findFace(topology, triangles[3 * i], triangles[3 * i + 1], triangles[3 * i + 2]);
  const surfaces = groups.filter(({ dimension }) => dimension === 2);
  return new Map(surfaces.map(({ tag, members }) => [tag, new Set(members.map(faceOf))]));
}

function cornersOf({ mesh, topology }: Site, face: number) {
  return Array.from(topology.faces.subarray(3 * face, 3 * face + 3), (vertex) => {
    const [x, y, z] = mesh.points.subarray(3 * vertex, 3 * vertex + 3);
    return [x, y, z] as const;
  });
}

function facesOn(site: Site, centres: Cloud, sheet: Shape<Sheet>): number[] {
  const place = placeOnSheet(sheet);
  const faces: number[] = [];
  centres.near(sheet, site.slack, (face, centre) => {
    const [depth, height] = place(centre);
    if (depth <= 0 || Math.abs(height) > site.slack) return;
    // A face beside a disc, whose edge has been straightened, may have its centre on the disc.
    const isOn = ([depth, height]: number[]) => Math.max(-depth, Math.abs(height)) <= site.slack;
    if (cornersOf(site, face).map(place).every(isOn)) faces.push(face);
  });
  return faces;
}

/** Which sheet each face should belong to, and the faces of which that cannot be told. */
function expectSheets(site: Site, centres: Cloud, cellOwners: Int32Array) {
  const { shapes, topology, mesh } = site;
  const owners = new Map<number, number>();
  const doubtful = new Set<number>();
  const rivals = new Map<number, number>();
  const areas = new Map<number, [number, number]>();
  const take = (face: number, index: number) => {
    if (owners.has(face)) rivals.set(owners.get(face)!, index);
    owners.delete(face);
    doubtful.delete(face);
  };
  for (const [index, shape] of shapes.entries()) {
    if (isSheet(shape)) {
      const faces = facesOn(site, centres, shape);
      for (const face of faces) {
        take(face, index);
        owners.set(face, index);
      }
      const area = faces.reduce((sum, face) => sum + faceArea(mesh, topology, face), 0);
      areas.set(index, [area, keptArea(site, shape)]);
    }
    if (shape.type === "model") {
      const isInside = (face: number) =>
        shapes[cellOwners[topology.faceCells[2 * face]]].origin >= shape.origin;
      for (const face of owners.keys()) if (isInside(face)) doubtful.add(face);
    }
    const depthAt = owners.size > 0 && knownDepth(shape);
    if (!depthAt) continue;
    centres.near(shape, site.slack, (face, centre) => {
      if (!owners.has(face)) return;
      const depth = depthAt(centre);
      // On a solid's flat face, the depth is exactly zero.
      if (Math.abs(depth) <= site.slack) return;
      if (depth > doubtOf(site, shape)) take(face, index);
      else if (depth > -doubtOf(site, shape)) doubtful.add(face);
    });
  }
  return { owners, doubtful, rivals, areas };
}

/** `cellOwners` is [tetrahedra], the index of each one's shape. */
export function auditSheets(site: Site, cellOwners: Int32Array): void {
  const { shapes, topology, tags, box, slack } = site;
  const locate = locator(site);
  const centres = Cloud.of(topology.faces.length / 3, (face) => {
    const { cell, local } = ownerOf(topology, face);
    return locate(cell, towardsFace(local, 0));
  });
  const { owners, doubtful, rivals, areas } = expectSheets(site, centres, cellOwners);
  reportOutside(site, areas);
  const found = facesOfGroups(site);
  const openings = volumeGroups(shapes);
  const sheets = shapes.filter((shape) => isSheet(shape) && !openings.has(shape.group));
  const covered = new Set<number>();
  for (const [group, [sheet]] of Map.groupBy(sheets, ({ group }) => group)) {
    for (const face of found.get(tags.get(group)!) ?? []) {
      const owner = shapes[owners.get(face) ?? NONE];
      if (owner?.group !== group) throw mismatch(site, owner ?? sheet, centres.at(face));
      covered.add(face);
    }
  }
  for (const [face, index] of owners) {
    if (covered.has(face) || openings.has(shapes[index].group)) continue;
    if (!doubtful.has(face)) throw mismatch(site, shapes[index], centres.at(face));
    owners.delete(face);
  }
  refuseHidden(site, isSheet, owners.values(), rivals);

  // What a wall's group lacks would take the condition of the rest.
  SIDES.forEach((_, side) => {
    const axis = Math.floor(side / 2);
    const tag = side % 2 === 0 && site.mirrors?.includes(axis) ? mirrorTag(tags, axis) : side + 1;
    const level = (side % 2 ? box.max : box.min)[axis];
    const corners = [box.min, box.max].map(([x, y, z]) => {
      const [a, b, c] = [x, y, z].with(axis, level);
      return [a, b, c] as const;
    });
    centres.near({ type: "polygon", corners }, slack, (face, centre) => {
      if (covered.has(face) || found.get(tag)?.has(face)) return;
      if ([centre, ...cornersOf(site, face)].some((p) => Math.abs(p[axis] - level) > slack)) return;
      throw mismatch(site, shapes[cellOwners[topology.faceCells[2 * face]]], centre);
    });
  });
}
