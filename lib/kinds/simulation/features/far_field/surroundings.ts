/** Tells the device from the space around it, and finds its mirror planes, or says why not. */
import { kindOfFace } from "../../../../fem/face_kinds.ts";
import {
  isInnerFace,
  vertexPoint,
  verticesOfCells,
  verticesOfFace,
  verticesOfFaces,
} from "../../../../fem/simplices.ts";
import { sleeveVertices } from "../../../../fem/sleeve.ts";
import { SIDES } from "../../../../linalg/vector3.ts";
import { meshBox } from "../../../../mesh/extent.ts";
import {
  backgroundOf,
  facesSeenAs,
  impurityOf,
  isLike,
  type OpenSpace,
  openSpaceOf,
  SEEN_AS,
} from "../../../../physics/open_space/open_space.ts";
import { sidesOf } from "../../../../physics/open_space/sides.ts";
import { verticesOfSource } from "../../../../physics/sources/source.ts";
import type { Mirror, Surroundings } from "../../../../physics/radiation/radiation.ts";
import { shellBetween } from "../../../../physics/radiation/shell.ts";
import { mirrorsOf } from "../../core/mirrors.ts";
import type { Model } from "../../core/model.ts";
import { IMPURITIES, showPoint } from "../../core/wording.ts";
import { sourcesOf } from "../sources/sources.ts";

/** A vertex this near to a side of the box, as a share of the box, lies on it. */
const ON_PLANE = 1e-7;
const CLEAR_IT = "End it short of there, with at least one layer of tetrahedra between";
const RING = "the ring of tetrahedra around the bodies, where the plane wave enters,";

const refusal = ({ refuse }: Model, message: string) => refuse(["far_field"], message);

/** The mirror planes, and the other walls that the field meets. */
function sortWalls(model: Model, { isOpen, isInLayer }: OpenSpace) {
  const { domain } = model;
  const { mesh, topology, layer } = domain;
  const conditionOf = (face: number) => SEEN_AS[kindOfFace(domain, face)];
  const all = [...facesSeenAs(domain, "pec"), ...facesSeenAs(domain, "pmc")].sort((a, b) => a - b);
  const walls = new Set(all.filter((face) => !isInnerFace(domain, face)));
  const lined = layer ? sidesOf(layer.inner).map(({ name }) => name) : [];
  const box = meshBox(mesh);
  const mirrors: Mirror[] = [];
  for (const side of sidesOf(box).filter(({ name }) => !lined.includes(name))) {
    const { axis, position } = side;
    const slack = ON_PLANE * (box.max[axis] - box.min[axis]);
    const isOnSide = (vertex: number) =>
      Math.abs(mesh.points[3 * vertex + axis] - position) <= slack;
    const faces = [...walls].filter((face) => verticesOfFace(domain, face).every(isOnSide));
    const outer = faces.filter((face) => verticesOfFace(domain, face).some((v) => isOpen[v]));
    const declared = mirrorsOf(model.spec).find((one) => one.axis === axis && side.outwards < 0);
    if (outer.length === 0 && !declared) continue;
    const condition = declared?.kind ?? (conditionOf(outer[0]) === "pec" ? "pec" : "pmc");
    if (outer.some((face) => conditionOf(face) !== condition)) {
      const message = `the side ${side.name} is partly pec and partly pmc where it meets open ` +
        "space, so it is no mirror plane. End the conductor on it short of open space.";
      throw refusal(model, message);
    }
    if (mirrors.some((mirror) => mirror.axis === axis)) {
      const message = `both ${SIDES[2 * axis]} and ${side.name} are walls, which repeat the ` +
        'device without end. Open one of them with "pml" or "absorbing".';
      throw refusal(model, message);
    }
    mirrors.push({ ...side, condition });
    for (const face of faces) if (conditionOf(face) === condition) walls.delete(face);
  }
  const isBehindLayer = (face: number) =>
    isInLayer[topology.faceCells[2 * face]] && verticesOfFace(domain, face).every((v) => isOpen[v]);
  const inner = all.filter((face) => isInnerFace(domain, face));
  return { mirrors, walls: [...inner, ...[...walls].filter((face) => !isBehindLayer(face))] };
}

/** What the shell has to enclose: each part's name, its vertices, and how to clear it of open space. */
function* deviceParts(model: Model, background: number, walls: number[]) {
  const { domain, materialNames } = model;
  const { materials, materialOf } = domain;
  const part = (name: string, vertices: Iterable<number>, mend = CLEAR_IT) => ({
    name,
    vertices,
    mend,
  });
  for (const index of materials.keys().filter((one) => !isLike(domain, one, background))) {
    const cells = materialOf.keys().filter((cell) => materialOf[cell] === index);
    yield part(`the material "${materialNames[index]}"`, verticesOfCells(domain, cells));
  }
  yield part("a port or a sheet", verticesOfFaces(domain, facesSeenAs(domain, "sheet")));
  yield part("the ring of tetrahedra round a wire", sleeveVertices(domain));
  const ofWall = `${CLEAR_IT}. Only a whole side of the mesh's box can be a mirror plane`;
  yield part("a wall", verticesOfFaces(domain, walls), ofWall);
  const ofSource = "Leave at least one more layer of tetrahedra around it";
  for (const [i, source] of sourcesOf(model).entries()) {
    const name = source.kind === "plane_wave" ? RING : `sources[${i}]`;
    yield part(name, verticesOfSource(domain, source), ofSource);
  }
}

/** `frequency` is the highest. */
export function findSurroundings(model: Model, frequency: number): Surroundings {
  const { domain, materialNames } = model;
  if (domain.periodic) {
    const mend = 'Ask for the "power" through a plane, under "phasors".';
    throw refusal(model, `an endless array has no far field. ${mend}`);
  }
  const open = openSpaceOf(domain);
  const background = backgroundOf(open);
  if (background === undefined) {
    const mend = 'Add "pml", or an "absorbing" boundary.';
    throw refusal(model, `the mesh is closed, so nothing radiates. ${mend}`);
  }
  const impurity = impurityOf(domain, background);
  if (impurity) {
    const message = `the material "${materialNames[background]}" around the device ` +
      `${IMPURITIES[impurity]}. A far field needs a medium with a plain ε and μ there.`;
    throw refusal(model, message);
  }
  const { mirrors, walls } = sortWalls(model, open);
  const isDevice = new Uint8Array(open.isOpen.length);
  for (const { name, vertices, mend } of deviceParts(model, background, walls)) {
    for (const vertex of vertices) {
      isDevice[vertex] = 1;
      if (!open.isOpen[vertex]) continue;
      const message = `${name} reaches the matched layer or the absorbing boundary at ` +
        `${showPoint(domain, vertexPoint(domain, vertex))}, so no closed surface in one medium ` +
        `surrounds the device. ${mend}.`;
      throw model.refuseCoarse(["far_field"], message);
    }
  }
  const { epsilon: [epsilon], mu: [mu] } = domain.materials[background];
  const index = Math.sqrt(epsilon * mu);
  const shell = shellBetween(domain, isDevice, open.isOpen, 1 / (index * frequency));
  if (shell.cells.length > 0) return { shell, mirrors, index, impedance: Math.sqrt(mu / epsilon) };
  const message = "nothing joins the device to open space, so nothing radiates. Check the mesh.";
  throw refusal(model, message);
}
