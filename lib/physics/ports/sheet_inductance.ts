/**
 * An estimate of the inductance that a port's rectangle adds: the partial inductance of a ribbon of
 * its size. That is the magnetic field within about its own length. The rest is the device's.
 */
import type { Domain } from "../../fem/domain.ts";
import { viewFace } from "../../fem/face.ts";
import { facesWhere } from "../../fem/face_kinds.ts";
import { meanValue } from "../../fem/tensor.ts";
import { dot } from "../../linalg/dense.ts";
import type { Vector3 } from "../../mesh/mesh.ts";
import { edgesOfFace } from "../../mesh/topology.ts";

/** Two directions are parallel, or at right angles, if their cosine is this near to 1, or to 0. */
const SLACK = 0.01;

/** Neumann's integral for a uniform current on a flat rectangle, with μ = 1. */
function ribbonInductance(length: number, width: number): number {
  const ratio = width / length;
  const ends = (1 + ratio ** 3 - (1 + ratio ** 2) ** 1.5) / (3 * ratio ** 2);
  return length / (2 * Math.PI) * (Math.asinh(1 / ratio) + Math.asinh(ratio) / ratio + ends);
}

/** The magnetic or periodic walls that the sheet's outline touches. */
function wallsAt(domain: Domain, faces: Uint32Array) {
  const { topology } = domain;
  const faceAt = new Map(
    [...faces].flatMap((face) => edgesOfFace(topology, face).map((edge) => [edge, face])),
  );
  return [...facesWhere(domain, (kind) => kind === "pmc" || kind === "periodic")].flatMap(
    (wall) => {
      const edge = edgesOfFace(topology, wall).find((one) => faceAt.has(one));
      if (edge === undefined) return [];
      const { normal } = viewFace(domain, wall);
      const isInPlane =
        Math.abs(dot(normal, viewFace(domain, faceAt.get(edge)!).normal)) > 1 - SLACK;
      return { normal, isInPlane };
    },
  );
}

/** It is zero between parallel walls, where the sheet has the field of the line that it spans. */
export function sheetInductance(
  domain: Domain,
  faces: Uint32Array,
  { along, length, width }: { along: Vector3; length: number; width: number },
): number {
  const walls = wallsAt(domain, faces);
  const atSides = walls.filter(({ normal, isInPlane }) =>
    !isInPlane && Math.abs(dot(normal, along)) < SLACK
  );
  const cosine = atSides.reduce(
    (least, { normal }) => Math.min(least, dot(normal, atSides[0].normal)),
    1,
  );
  if (cosine < SLACK - 1) return 0;
  // With its mirror images it makes a wider sheet, of whose current it carries its share.
  const copies = atSides.length > 0 ? 2 * Math.PI / Math.acos(-cosine) : 1;
  // In a wall, it carries half of the current of a sheet with a field on both sides.
  const halves = walls.some(({ isInPlane }) => isInPlane) ? 2 : 1;
  const { mu } = domain.materials[domain.materialOf[viewFace(domain, faces[0]).cell]];
  return meanValue(mu) * halves * copies * ribbonInductance(length, copies * width);
}
