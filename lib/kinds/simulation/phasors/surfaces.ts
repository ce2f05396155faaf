/** The surfaces whose power is wanted, and the way in which it counts as positive. */
import { facesOf, groupMembers } from "../../../case/binding.ts";
import type { Domain } from "../../../fem/domain.ts";
import { viewFace } from "../../../fem/face.ts";
import { dot } from "../../../linalg/dense.ts";
import { boundaryFaces } from "../../../mesh/topology.ts";
import type { OrientedSurface } from "../../../physics/radiation/surface_power.ts";
import { showPoint } from "../advice/wording.ts";
import { type OpenSpace, openSpaceOf } from "../plane_wave/bodies.ts";
import type { Setting } from "./setting.ts";
import { sidesOf } from "./surface_sides.ts";
import { sheetFaces } from "./vertices.ts";

export interface PowerSurface extends OrientedSurface {
  name: string;
}

/** A face whose normal has a smaller cosine with the direction lies along it. */
const EDGE_ON = 1e-6;

/** [tetrahedra] Marks what open space, or else the mesh's boundary, reaches without crossing faces. */
function outsideOf(domain: Domain, { isInLayer }: OpenSpace, faces: Uint32Array): Uint8Array {
  const { faceCells, cellFaces } = domain.topology;
  const barrier = new Set(faces);
  const open = [
    ...isInLayer.keys().filter((cell) => isInLayer[cell]),
    ...domain.absorbingFaces.map((face) => faceCells[2 * face]),
  ];
  const waiting = open.length > 0
    ? open
    : Array.from(boundaryFaces(domain.topology), (face) => faceCells[2 * face]);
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

export function readSurfaces(setting: Setting): PowerSurface[] {
  const { spec, source, domain } = setting;
  const { mesh, topology } = domain;
  const { faceCells } = topology;
  const open = openSpaceOf(domain);
  const sheets = sheetFaces(domain);
  const listed = spec.phasors?.power ?? [];
  return listed.map(({ group, direction }, i) => {
    const path = ["phasors", "power", i];
    const name = String(group);
    const refuse = (message: string) => source.refuse(path, message);
    if (listed.findIndex((other) => String(other.group) === name) < i) {
      throw refuse(`"${name}" is listed twice. Keep one.`);
    }
    const faces = facesOf(mesh, topology, groupMembers(source, [...path, "group"], mesh, 2, name));
    if (faces.length === 0) throw refuse(`"${name}" lies inside a "pec" volume. Remove it.`);
    const cellsAt = (face: number) =>
      [...faceCells.subarray(2 * face, 2 * face + 2)].filter((cell) => cell >= 0);
    const where = (face: number) => showPoint(domain, viewFace(domain, face).position);
    const buried = faces.find((face) => cellsAt(face).every((cell) => open.isInLayer[cell]));
    if (buried !== undefined) {
      throw refuse(
        `"${name}" reaches into the matched layer at ${
          where(buried)
        }, where E × H is no power. Keep it ` +
          "out of the layer.",
      );
    }
    if (faces.some((face) => sheets.has(face) && cellsAt(face).length === 2)) {
      throw refuse(
        `"${name}" holds a port or a sheet inside the mesh, so the power differs between its two ` +
          "sides. Choose a surface beside it or around it.",
      );
    }
    const isOutside = direction ? undefined : outsideOf(domain, open, faces);
    const signs = Int8Array.from(faces, (face) => {
      if (direction) {
        const cosine = dot(viewFace(domain, face).normal, direction) / Math.hypot(...direction);
        if (Math.abs(cosine) > EDGE_ON) return Math.sign(cosine);
        throw refuse(
          `at ${
            where(face)
          } the surface "${name}" lies along the direction. Give one that crosses ` +
            "all of it, or none for a closed surface.",
        );
      }
      const [first, second] = cellsAt(face);
      if (second === undefined) return 1;
      const sign = isOutside![second] - isOutside![first];
      if (sign !== 0) return sign;
      throw refuse(
        `"${name}" encloses nothing, so it has no outside. Give it the "direction" in which power ` +
          "counts as positive.",
      );
    });
    return { name, faces, signs, sides: sidesOf(setting, open, { faces, signs }) };
  });
}
