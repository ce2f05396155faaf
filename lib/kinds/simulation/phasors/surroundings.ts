/** Tells the device from the space around it, and finds its mirror planes. */
import type { Domain } from "../../../fem/domain.ts";
import type { Mirror, Surroundings } from "../../../fem/far_field/radiation.ts";
import { shellBetween } from "../../../fem/far_field/shell.ts";
import { dispersionOf } from "../../../fem/medium.ts";
import { isotropic } from "../../../fem/tensor.ts";
import { meshBox } from "../../../mesh/extent.ts";
import { boundaryFaces } from "../../../mesh/topology.ts";
import { showPoint } from "../advice/wording.ts";
import type { Source } from "../sources.ts";
import {
  cornersOf,
  hasLayerAt,
  layerCellsOf,
  openCells,
  openVertices,
  verticesOf,
} from "./open_space.ts";
import { SIDES } from "./schema.ts";
import type { Setting } from "./setting.ts";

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

function* chain(items: Iterable<number>, verticesOfOne: (item: number) => Iterable<number>) {
  for (const item of items) yield* verticesOfOne(item);
}

/** The same text for materials with the same ε and μ, and none unless a plain wave travels in it. */
function plainMedium(domain: Domain, material: number): string | undefined {
  const { epsilon, mu, sigma } = domain.materials[material];
  const isIsotropic = [epsilon, mu].every((tensor) =>
    String(tensor) === String(isotropic(tensor[0]))
  );
  const isLossless = sigma === 0 && dispersionOf(domain, material).length === 0;
  return isIsotropic && isLossless ? String([epsilon[0], mu[0]]) : undefined;
}

/** The material of most tetrahedra in open space. */
function backgroundOf(setting: Setting): number {
  const { domain, spec } = setting;
  const cells = openCells(domain);
  if (cells.length === 0) {
    throw refuse(
      setting,
      'the mesh is closed, so nothing radiates. Add "pml", or an "absorbing" boundary.',
    );
  }
  const counts = domain.materials.map(() => 0);
  for (const cell of cells) counts[domain.materialOf[cell]]++;
  const material = counts.indexOf(Math.max(...counts));
  if (plainMedium(domain, material)) return material;
  throw refuse(
    setting,
    `the material "${Object.keys(spec.materials)[material]}" around the device is lossy, ` +
      "dispersive or anisotropic. A far field needs a medium with a plain ε and μ there.",
  );
}

function materialParts({ domain, spec }: Setting, background: number): Part[] {
  const medium = plainMedium(domain, background);
  const cells = new Uint32Array(domain.materialOf.length).map((_, cell) => cell);
  return Object.keys(spec.materials).flatMap((name, material) => {
    if (plainMedium(domain, material) === medium) return [];
    const own = cells.filter((cell) => domain.materialOf[cell] === material);
    const vertices = chain(own, (cell) => cornersOf(domain, cell));
    return [{ name: `the material "${name}"`, vertices, mend: CLEAR_IT }];
  });
}

function sourceVertices(domain: Domain, source: Source): Iterable<number> {
  const ofCells = (cells: Iterable<number>) => chain(cells, (cell) => cornersOf(domain, cell));
  if ("wave" in source) {
    const { isTotal } = source.wave;
    return ofCells(isTotal.keys().filter((cell) => isTotal[cell]));
  }
  if ("locations" in source) return ofCells(source.locations.map(({ cell }) => cell));
  const { volume, surface, line } = source.form;
  if (line) {
    return chain(line.edges, (edge) => domain.topology.edges.subarray(2 * edge, 2 * edge + 2));
  }
  if (surface) return chain(surface.faces, (face) => verticesOf(domain, face));
  return ofCells(volume?.cells ?? domain.materialOf.keys());
}

/** The mirror planes, and the faces that are a wall or a sheet of the device. */
function sortFaces(setting: Setting, isOpen: Uint8Array) {
  const { domain } = setting;
  const { mesh, topology, conductions = [] } = domain;
  const sheets = new Set(
    conductions.flatMap(({ place }) => "faces" in place ? [...place.faces] : []),
  );
  const conducting = new Set(domain.conductingFaces);
  const absorbing = new Set(domain.absorbingFaces);
  const inLayer = new Set(layerCellsOf(domain));
  const walls = new Set([...boundaryFaces(topology)].filter((face) => !absorbing.has(face)));
  const conditionOf = (face: number) => conducting.has(face) ? "pec" : "pmc";
  const box = meshBox(mesh);
  const mirrors: Mirror[] = [];
  for (const side of SIDES.keys()) {
    const axis = Math.floor(side / 2);
    const position = (side % 2 === 0 ? box.min : box.max)[axis];
    const slack = ON_PLANE * (box.max[axis] - box.min[axis]);
    const isOnSide = (vertex: number) =>
      Math.abs(mesh.points[3 * vertex + axis] - position) <= slack;
    const faces = [...walls].filter((face) => verticesOf(domain, face).every(isOnSide));
    if (hasLayerAt(domain, side)) continue;
    const outer = faces.filter((face) =>
      !sheets.has(face) && verticesOf(domain, face).some((vertex) => isOpen[vertex])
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
    inLayer.has(topology.faceCells[2 * face]) && verticesOf(domain, face).every((v) => isOpen[v]);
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
  const background = backgroundOf(setting);
  const isOpen = openVertices(domain);
  const { mirrors, sheets, walls } = sortFaces(setting, isOpen);
  const ofFaces = (faces: Iterable<number>) => chain(faces, (face) => verticesOf(domain, face));
  const parts: Part[] = [
    ...materialParts(setting, background),
    { name: "a port or a sheet", vertices: ofFaces(sheets), mend: CLEAR_IT },
    {
      name: "a wall",
      vertices: ofFaces(walls),
      mend: `${CLEAR_IT}. Only a whole side of the mesh's box can be a mirror plane`,
    },
    ...sources.map((source, i) => ({
      name: "wave" in source
        ? "the ring of tetrahedra around the bodies, where the plane wave enters,"
        : `sources[${i}]`,
      vertices: sourceVertices(domain, source),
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
