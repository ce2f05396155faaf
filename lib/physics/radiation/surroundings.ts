/** Tells the device from the space around it, and finds its mirror planes. */
import type { Domain } from "../../fem/domain.ts";
import { kindOfFace } from "../../fem/face_kinds.ts";
import {
  isInnerFace,
  vertexPoint,
  verticesOfCells,
  verticesOfFace,
  verticesOfFaces,
} from "../../fem/simplices.ts";
import { meshBox } from "../../mesh/extent.ts";
import type { Vector3 } from "../../mesh/mesh.ts";
import {
  type BackgroundFault,
  backgroundOf,
  facesSeenAs,
  isLike,
  type OpenSpace,
  openSpaceOf,
  SEEN_AS,
} from "../open_space/open_space.ts";
import { type Side, sidesOf } from "../open_space/sides.ts";
import { type Source, verticesOfSource } from "../sources/source.ts";
import type { Mirror, Surroundings } from "./radiation.ts";
import { shellBetween } from "./shell.ts";

/** Something that the shell has to enclose. */
export type DevicePart = { kind: "material" | "source"; index: number } | {
  kind: "sheet" | "wall";
};

export type SurroundingsFault =
  | BackgroundFault
  | { fault: "periodic" | "sealed" }
  | { fault: "mixed side" | "two walls"; side: Side }
  | { fault: "part in open space"; part: DevicePart; point: Vector3 };

/** A vertex this near to a side of the box, as a share of the box, lies on it. */
const ON_PLANE = 1e-7;

/** The mirror planes, and the other walls that the field meets. */
function sortWalls(
  domain: Domain,
  { isOpen, isInLayer }: OpenSpace,
): { mirrors: Mirror[]; walls: number[] } | SurroundingsFault {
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
    if (outer.length === 0) continue;
    const condition = conditionOf(outer[0]) === "pec" ? "pec" : "pmc";
    if (outer.some((face) => conditionOf(face) !== condition)) return { fault: "mixed side", side };
    if (mirrors.some((mirror) => mirror.axis === axis)) return { fault: "two walls", side };
    mirrors.push({ ...side, condition });
    for (const face of faces) if (conditionOf(face) === condition) walls.delete(face);
  }
  const isBehindLayer = (face: number) =>
    isInLayer[topology.faceCells[2 * face]] && verticesOfFace(domain, face).every((v) => isOpen[v]);
  const inner = all.filter((face) => isInnerFace(domain, face));
  return { mirrors, walls: [...inner, ...[...walls].filter((face) => !isBehindLayer(face))] };
}

/** Each with its vertices. */
function* deviceParts(
  domain: Domain,
  sources: readonly Source[],
  background: number,
  walls: number[],
): Generator<[DevicePart, Iterable<number>]> {
  const { materials, materialOf } = domain;
  for (const index of materials.keys().filter((one) => !isLike(domain, one, background))) {
    const cells = materialOf.keys().filter((cell) => materialOf[cell] === index);
    yield [{ kind: "material", index }, verticesOfCells(domain, cells)];
  }
  yield [{ kind: "sheet" }, verticesOfFaces(domain, facesSeenAs(domain, "sheet"))];
  yield [{ kind: "wall" }, verticesOfFaces(domain, walls)];
  for (const [index, source] of sources.entries()) {
    yield [{ kind: "source", index }, verticesOfSource(domain, source)];
  }
}

/** `frequency` is the highest. */
export function findSurroundings(
  domain: Domain,
  sources: readonly Source[],
  frequency: number,
): Surroundings | SurroundingsFault {
  if (domain.periodic) return { fault: "periodic" };
  const open = openSpaceOf(domain);
  const background = backgroundOf(domain, open);
  if (typeof background !== "number") return background;
  const sorted = sortWalls(domain, open);
  if ("fault" in sorted) return sorted;
  const isDevice = new Uint8Array(open.isOpen.length);
  for (const [part, vertices] of deviceParts(domain, sources, background, sorted.walls)) {
    for (const vertex of vertices) {
      isDevice[vertex] = 1;
      if (!open.isOpen[vertex]) continue;
      return { fault: "part in open space", part, point: vertexPoint(domain, vertex) };
    }
  }
  const { epsilon: [epsilon], mu: [mu] } = domain.materials[background];
  const index = Math.sqrt(epsilon * mu);
  const shell = shellBetween(domain, isDevice, open.isOpen, 1 / (index * frequency));
  if (shell.cells.length === 0) return { fault: "sealed" };
  return { shell, mirrors: sorted.mirrors, index, impedance: Math.sqrt(mu / epsilon) };
}
