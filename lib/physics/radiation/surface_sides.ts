/** Orients a surface, and finds the tetrahedra beside it that give its power in the weak form. */
import { type Domain, neighbourOf } from "../../fem/domain.ts";
import { viewFace } from "../../fem/face.ts";
import { type ByKind, facesOfKind, kindOfFace } from "../../fem/face_kinds.ts";
import { cellsAtFace, isInnerFace, verticesOfFace, verticesOfFaces } from "../../fem/simplices.ts";
import { dot } from "../../linalg/dense.ts";
import { unit } from "../../linalg/vector3.ts";
import type { Vector3 } from "../../mesh/mesh.ts";
import { boundaryFaces } from "../../mesh/topology.ts";
import { dispersionOf } from "../media/permittivity.ts";
import { type OpenSpace, openSpaceOf } from "../open_space/open_space.ts";
import { type Source, verticesOfSource } from "../sources/source.ts";
import type { OrientedSurface } from "./surface_power.ts";

/** The point is one at which the power has no meaning, or no sign. */
export interface SurfaceFault {
  fault: "in layer" | "at wire" | "two-sided" | "edge on" | "no outside";
  point: Vector3;
}

/** What a face does to the power that meets it. */
const TO_POWER: ByKind<"passes" | "blocks" | "drains"> = {
  interior: "passes",
  periodic: "passes",
  pmc: "blocks",
  pec: "blocks",
  absorbing: "drains",
  sheet: "drains",
  metal: "drains",
  port: "drains",
};

/** A face whose normal has a smaller cosine with the direction lies along it. */
const EDGE_ON = 1e-6;

/** [tetrahedra] Marks what open space, or else the mesh's boundary, reaches without crossing faces. */
function outsideOf(
  domain: Domain,
  { isInLayer }: OpenSpace,
  faces: Uint32Array,
  inMirrors: Set<number>,
): Uint8Array {
  const { faceCells, cellFaces } = domain.topology;
  const barrier = new Set(faces);
  const open = [
    ...isInLayer.keys().filter((cell) => isInLayer[cell]),
    ...facesOfKind(domain, "absorbing").map((face) => faceCells[2 * face]),
  ];
  const waiting = open.length > 0
    ? open
    : [...boundaryFaces(domain.topology)].filter((face) => !inMirrors.has(face)).map((face) =>
      faceCells[2 * face]
    );
  const isOutside = new Uint8Array(domain.materialOf.length);
  while (waiting.length > 0) {
    const cell = waiting.pop()!;
    if (cell < 0 || isOutside[cell]) continue;
    isOutside[cell] = 1;
    for (const face of cellFaces.subarray(4 * cell, 4 * cell + 4)) {
      if (!barrier.has(face)) waiting.push(faceCells[2 * face], faceCells[2 * face + 1]);
    }
  }
  return isOutside;
}

/** A side is left out if power is lost or given in it, or can leave it by another way. */
function tightSides(
  domain: Domain,
  sources: readonly Source[],
  { isInLayer }: OpenSpace,
  { faces, signs }: Pick<OrientedSurface, "faces" | "signs">,
): OrientedSurface["sides"] {
  const { mesh, topology: { faceCells, cellFaces }, materials, materialOf, sleeve } = domain;
  const cutoff = new Float64Array(mesh.points.length / 3);
  for (const vertex of verticesOfFaces(domain, faces)) cutoff[vertex] = 1;
  const touches = (vertices: Iterable<number>) =>
    Iterator.from(vertices).some((vertex) => cutoff[vertex] > 0);
  // A plane wave's loads are not felt by the total field.
  const currents = sources.filter(({ kind }) => kind !== "plane_wave");
  if (currents.some((source) => touches(verticesOfSource(domain, source)))) return [];

  const own = new Set(faces);
  const isLossy = materials.map(({ sigma }, material) =>
    sigma > 0 || dispersionOf(domain, material).length > 0
  );
  const explore = (sign: number) => {
    const adjacent = Array.from(
      faces,
      (face, i) => faceCells[2 * face + (signs[i] === sign ? 1 : 0)],
    );
    const cells = new Set(adjacent.filter((cell) => cell >= 0));
    let isTight = !adjacent.includes(-1);
    // The set grows as it is walked.
    for (const cell of cells) {
      if (isInLayer[cell] || isLossy[materialOf[cell]] || sleeve?.corners[cell]) isTight = false;
      for (const [local, face] of cellFaces.subarray(4 * cell, 4 * cell + 4).entries()) {
        const effect = TO_POWER[kindOfFace(domain, face)];
        if (own.has(face) || effect === "blocks" || !touches(verticesOfFace(domain, face))) {
          continue;
        }
        if (effect === "drains") isTight = false;
        const neighbour = neighbourOf(domain, cell, local);
        if (neighbour >= 0) cells.add(neighbour);
      }
    }
    return { cells, sign, isTight };
  };
  const [before, behind] = [-1, 1].map(explore);
  if (!before.cells.isDisjointFrom(behind.cells)) return [];
  return [before, behind].filter(({ isTight }) => isTight)
    .map(({ cells, sign }) => ({ shell: { cutoff, cells: Uint32Array.from(cells).sort() }, sign }));
}

/** Power counts as positive along `direction`, or else outwards. Faces `inMirrors` are no outside. */
export function orientSurface(
  domain: Domain,
  sources: readonly Source[],
  faces: Uint32Array,
  direction?: Vector3,
  inMirrors = new Set<number>(),
): OrientedSurface | SurfaceFault {
  const open = openSpaceOf(domain);
  const isOutside = direction ? undefined : outsideOf(domain, open, faces, inMirrors);
  const signOf = (face: number) => {
    if (direction) {
      const cosine = dot(viewFace(domain, face).normal, unit(direction));
      return Math.abs(cosine) > EDGE_ON ? Math.sign(cosine) : 0;
    }
    const [first, second] = cellsAtFace(domain, face);
    return second === undefined ? 1 : isOutside![second] - isOutside![first];
  };
  const tests: [SurfaceFault["fault"], (face: number) => boolean][] = [
    ["in layer", (face) => cellsAtFace(domain, face).every((cell) => open.isInLayer[cell])],
    ["at wire", (face) => cellsAtFace(domain, face).some((cell) => domain.sleeve?.corners[cell])],
    [
      "two-sided",
      (face) => isInnerFace(domain, face) && TO_POWER[kindOfFace(domain, face)] === "drains",
    ],
    [direction ? "edge on" : "no outside", (face) => signOf(face) === 0],
  ];
  for (const [fault, fails] of tests) {
    const face = faces.find(fails);
    if (face !== undefined) return { fault, point: viewFace(domain, face).position };
  }
  const signs = Int8Array.from(faces, signOf);
  return { faces, signs, sides: tightSides(domain, sources, open, { faces, signs }) };
}
