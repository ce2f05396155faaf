/** Holds the group of every tetrahedron against the shapes. */
import { listed, rounded } from "../../../base/display.ts";
import { CellMap } from "../../cell_map.ts";
import { formatPoint } from "../../extent.ts";
import { edgeLengths, triangleArea } from "../../measure.ts";
import { jacobian, tetrahedronCount } from "../../mesh.ts";
import { boundaryFaces, ownerOf } from "../../topology.ts";
import { distancesToParts } from "../distances.ts";
import { describeShape, isSolid, type Shape, ShapeError } from "../shapes.ts";
import { Cloud, doubtOf, knownDepth, mismatch, NONE, refuseHidden, type Site } from "./site.ts";

/** A tetrahedron with a lesser height over its longest edge fills a gap that nobody has meant. */
const FLATTEST = 1e-5;
/** How far beyond an outer face there must be no shape, in heights of its cell. */
const BEYOND = 1e-4;

/** Gives the point with some barycentric coordinates in a cell. */
export function locator({ mesh }: Site) {
  const map = new CellMap(mesh);
  return (cell: number, lambda: number[]) => map.select(cell).moveTo(lambda).position;
}

/** The barycentric coordinates of a point on the line from a corner through the opposite face. */
export function towardsFace(corner: number, weight: number): number[] {
  return [0, 1, 2, 3].map((k) => k === corner ? weight : (1 - weight) / 3);
}

function refuseFlatCells(site: Site, centres: Cloud): void {
  const { mesh, topology: { faces, cellFaces }, shapes } = site;
  const j = new Float64Array(9);
  for (let cell = 0; cell < tetrahedronCount(mesh); cell++) {
    let area = 0;
    for (let k = 0; k < 4; k++) {
      area = Math.max(area, triangleArea(mesh.points, faces, cellFaces[4 * cell + k]));
    }
    const height = Math.abs(jacobian(mesh.points, mesh.tetrahedra, cell, j)) / (2 * area);
    if (height > FLATTEST * Math.max(...edgeLengths(mesh, cell))) continue;
    const point = centres.at(cell);
    const near = shapes.filter((shape) =>
      distancesToParts(shape).some((distanceTo) => distanceTo(point) <= 2 * height)
    );
    // Elsewhere it is a sliver of Gmsh's own making, which only shortens the step.
    if (near.length < 2) continue;
    const others = listed(new Set(near.slice(0, -1).map(describeShape)));
    const finding = `leaves a gap of about ${rounded(height, 1)} to ${others} near ` +
      `${formatPoint(site.box, point)}, which is too thin to mesh. Close it, or widen it.`;
    throw new ShapeError(near.at(-1)!, finding);
  }
}

/** A piece without cells would be a hole with conducting walls. */
function refuseHoles(site: Site): void {
  const outer = boundaryFaces(site.topology);
  const locate = locator(site);
  const beyond = Cloud.of(outer.length, (i) => {
    const { cell, local } = ownerOf(site.topology, outer[i]);
    return locate(cell, towardsFace(local, -BEYOND));
  });
  /** By the face, the shape that should go on beyond it. */
  const lacking = new Map<number, Shape>();
  for (const shape of site.shapes) {
    const depth = knownDepth(shape);
    if (!depth) continue;
    const doubt = doubtOf(site, shape);
    beyond.near(shape, doubt, (face, point) => {
      if (site.mirrors?.some((axis) => point[axis] < 0)) return;
      if (shape.isVoid && depth(point) > -doubt) lacking.delete(face);
      else if (depth(point) > doubt) lacking.set(face, shape);
    });
  }
  for (const [face, shape] of lacking) throw mismatch(site, shape, beyond.at(face));
}

function refuseIslands({ shapes, topology: { cellFaces, faceCells } }: Site, owners: Int32Array) {
  const isReached = new Uint8Array(owners.length).fill(1, 0, 1);
  for (const front = [0]; front.length > 0;) {
    const cell = front.pop()!;
    for (let at = 0; at < 8; at++) {
      const next = faceCells[2 * cellFaces[4 * cell + (at >> 1)] + at % 2];
      if (next < 0 || isReached[next]) continue;
      isReached[next] = 1;
      front.push(next);
    }
  }
  const apart = isReached.indexOf(0);
  if (apart < 0) return;
  const [first, second] = [owners[0], owners[apart]].sort((a, b) => a - b).map((k) => shapes[k]);
  const other = first.origin === second.origin ? "its own other parts" : describeShape(first);
  const finding = `shares no face with ${other}, not even through other volumes, so no field ` +
    "passes between them. Move them together, or list a volume round them first.";
  throw new ShapeError(second, finding);
}

/** [tetrahedra] The tag of each one's group. */
function tagsOfCells({ mesh }: Site): Int32Array {
  const tags = new Int32Array(tetrahedronCount(mesh));
  for (const { dimension, tag, members } of mesh.groups) {
    if (dimension === 3) members.forEach((cell) => tags.fill(tag, cell, cell + 1));
  }
  return tags;
}

/** Returns [tetrahedra] the index of the shape that each belongs to. */
export function auditVolumes(site: Site): Int32Array {
  const { shapes, tags } = site;
  const found = tagsOfCells(site);
  const locate = locator(site);
  const centres = Cloud.of(found.length, (cell) => locate(cell, towardsFace(0, 1 / 4)));
  refuseFlatCells(site, centres);
  const owners = new Int32Array(found.length).fill(NONE);
  /** [tetrahedra] A later shape of another group that surely holds the cell. */
  const claimants = new Int32Array(found.length).fill(NONE);
  const rivals = new Map<number, number>();
  /** A file's solids are wherever their group is, so a second file of that group takes nothing. */
  const models = new Set<number>();
  for (const [index, shape] of shapes.entries()) {
    if (!isSolid(shape)) continue;
    const depthAt = knownDepth(shape);
    const doubt = doubtOf(site, shape);
    const tag = tags.get(shape.group);
    centres.near(shape, doubt, (cell, point) => {
      const isOwn = found[cell] === tag;
      const depth = depthAt?.(point) ?? (isOwn ? 0 : -Infinity);
      if (depth > 0) rivals.set(Math.max(owners[cell], claimants[cell]), index);
      if (!isOwn && depth > doubt) claimants[cell] = index;
      if (!isOwn || depth < -doubt) return;
      if (!depthAt) models.add(index);
      if (depth > 0 || owners[cell] === NONE || claimants[cell] !== NONE) owners[cell] = index;
      claimants[cell] = NONE;
    });
  }
  const wrong = owners.findIndex((owner, cell) => owner === NONE || claimants[cell] !== NONE);
  if (wrong >= 0) {
    const own = shapes.find(({ group }) => tags.get(group) === found[wrong]);
    throw mismatch(site, shapes[claimants[wrong]] ?? own ?? shapes[0], centres.at(wrong));
  }
  refuseHoles(site);
  refuseHidden(site, isSolid, [...new Set(owners), ...models], rivals);
  refuseIslands(site, owners);
  return owners;
}
