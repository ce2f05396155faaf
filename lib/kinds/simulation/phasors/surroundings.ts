/** Tells the device from the space around it, and finds its mirror planes. */
import { meshBox } from "../../../mesh/extent.ts";
import { boundaryFaces } from "../../../mesh/topology.ts";
import type { Mirror, Surroundings } from "../../../physics/radiation/radiation.ts";
import { shellBetween } from "../../../physics/radiation/shell.ts";
import { showPoint } from "../advice/wording.ts";
import {
  faultAsBackground,
  isLike,
  type OpenSpace,
  openSpaceOf,
  verticesOfFace,
} from "../plane_wave/bodies.ts";
import { SIDES } from "./schema.ts";
import type { Setting } from "./setting.ts";
import { sheetFaces, verticesOfCells, verticesOfFaces, verticesOfSource } from "./vertices.ts";

/** Something that the shell has to enclose. */
interface Part {
  name: string;
  vertices: Iterable<number>;
  mend: string;
}

/** A vertex this near to a side of the box, as a share of the box, lies on it. */
const ON_PLANE = 1e-7;
const CLEAR_IT = "End it short of there, with at least one layer of tetrahedra between";
const NO_SURFACE = "so no closed surface in one medium surrounds the device";

const refuse = ({ source }: Setting, message: string) => source.refuse(["far_field"], message);

/** The material of most tetrahedra in open space. */
function backgroundOf(setting: Setting, { cellCounts }: OpenSpace): number {
  const most = Math.max(...cellCounts);
  if (most === 0) {
    throw refuse(
      setting,
      'the mesh is closed, so nothing radiates. Add "pml", or an "absorbing" boundary.',
    );
  }
  const material = cellCounts.indexOf(most);
  const fault = faultAsBackground(setting.domain, material);
  if (!fault) return material;
  throw refuse(
    setting,
    `the material "${Object.keys(setting.spec.materials)[material]}" around the device ${fault}. ` +
      "A far field needs a medium with a plain ε and μ there.",
  );
}

function materialParts({ domain, spec }: Setting, background: number): Part[] {
  const { materialOf } = domain;
  return Object.keys(spec.materials).flatMap((name, material) => {
    if (isLike(domain, material, background)) return [];
    const cells = materialOf.keys().filter((cell) => materialOf[cell] === material);
    return [{
      name: `the material "${name}"`,
      vertices: verticesOfCells(domain, cells),
      mend: CLEAR_IT,
    }];
  });
}

/** The mirror planes, and the faces that are a wall or a sheet of the device. */
function sortFaces(setting: Setting, { isOpen, isInLayer }: OpenSpace) {
  const { domain } = setting;
  const { mesh, topology, layer } = domain;
  const sheets = sheetFaces(domain);
  const conducting = new Set(domain.conductingFaces);
  const absorbing = new Set(domain.absorbingFaces);
  const walls = new Set([...boundaryFaces(topology)].filter((face) => !absorbing.has(face)));
  const conditionOf = (face: number) => conducting.has(face) ? "pec" : "pmc";
  const box = meshBox(mesh);
  const mirrors: Mirror[] = [];
  for (const side of SIDES.keys()) {
    const axis = Math.floor(side / 2);
    const end = side % 2 === 0 ? "min" : "max";
    if (Number.isFinite(layer?.inner[end][axis])) continue;
    const position = box[end][axis];
    const slack = ON_PLANE * (box.max[axis] - box.min[axis]);
    const isOnSide = (vertex: number) =>
      Math.abs(mesh.points[3 * vertex + axis] - position) <= slack;
    const faces = [...walls].filter((face) => verticesOfFace(domain, face).every(isOnSide));
    const outer = faces.filter((face) =>
      !sheets.has(face) && verticesOfFace(domain, face).some((vertex) => isOpen[vertex])
    );
    if (outer.length === 0) continue;
    const condition = conditionOf(outer[0]);
    if (outer.some((face) => conditionOf(face) !== condition)) {
      throw refuse(
        setting,
        `the side ${
          SIDES[side]
        } is partly pec and partly pmc where it meets open space, so it is ` +
          "no mirror plane. End the conductor on it short of open space.",
      );
    }
    if (mirrors.some((mirror) => mirror.axis === axis)) {
      throw refuse(
        setting,
        `both ${SIDES[side - 1]} and ${
          SIDES[side]
        } are walls, which repeat the device without end. ` +
          'Open one of them with "pml" or "absorbing".',
      );
    }
    mirrors.push({ axis, position, condition });
    for (const face of faces) if (conditionOf(face) === condition) walls.delete(face);
  }
  const isBehindLayer = (face: number) =>
    isInLayer[topology.faceCells[2 * face]] && verticesOfFace(domain, face).every((v) => isOpen[v]);
  const inner = [...conducting].filter((face) => topology.faceCells[2 * face + 1] >= 0);
  return {
    mirrors,
    sheets,
    walls: [...inner, ...[...walls].filter((face) => !isBehindLayer(face))],
  };
}

/** Refuses a case without such a space. `frequency` is the highest, in the solver's units. */
export function findSurroundings(setting: Setting, frequency: number): Surroundings {
  const { domain, sources } = setting;
  if (domain.periodic) {
    throw refuse(
      setting,
      'an endless array has no far field. Ask for the "power" through a plane, under "phasors".',
    );
  }
  const open = openSpaceOf(domain);
  const { isOpen } = open;
  const background = backgroundOf(setting, open);
  const { mirrors, sheets, walls } = sortFaces(setting, open);
  const parts: Part[] = [
    ...materialParts(setting, background),
    { name: "a port or a sheet", vertices: verticesOfFaces(domain, sheets), mend: CLEAR_IT },
    {
      name: "a wall",
      vertices: verticesOfFaces(domain, walls),
      mend: `${CLEAR_IT}. Only a whole side of the mesh's box can be a mirror plane`,
    },
    ...sources.map((source, i) => ({
      name: "wave" in source
        ? "the ring of tetrahedra around the bodies, where the plane wave enters,"
        : `sources[${i}]`,
      vertices: verticesOfSource(domain, source),
      mend: "Leave at least one more layer of tetrahedra around it",
    })),
  ];
  const isDevice = new Uint8Array(isOpen.length);
  for (const { name, vertices, mend } of parts) {
    for (const vertex of vertices) {
      isDevice[vertex] = 1;
      if (!isOpen[vertex]) continue;
      const point = showPoint(domain, [...domain.mesh.points.subarray(3 * vertex, 3 * vertex + 3)]);
      throw refuse(
        setting,
        `${name} reaches the matched layer or the absorbing boundary at ${point}, ${NO_SURFACE}. ${mend}.`,
      );
    }
  }
  const { epsilon: [epsilon], mu: [mu] } = domain.materials[background];
  const index = Math.sqrt(epsilon * mu);
  const shell = shellBetween(domain, isDevice, isOpen, 1 / (index * frequency));
  if (shell.cells.length > 0) return { shell, mirrors, index, impedance: Math.sqrt(mu / epsilon) };
  throw refuse(
    setting,
    "nothing joins the device to open space, so nothing radiates. Check the mesh.",
  );
}
