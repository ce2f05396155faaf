/** Whether a point lies on a conducting face. */
import type { Domain } from "../../fem/domain.ts";
import { viewFace } from "../../fem/face.ts";
import { conductorFaces } from "../../fem/face_kinds.ts";
import {
  facesAtVertices,
  isInnerFace,
  verticesOfCell,
  verticesOfFace,
} from "../../fem/simplices.ts";
import { dot } from "../../linalg/dense.ts";
import type { Location } from "../../mesh/locate.ts";
import { isCurved, type Vector3 } from "../../mesh/mesh.ts";
import type { Dipole } from "./currents.ts";

/** A point is on a face within this share of its cell: about what single precision rounds away. */
const ROUNDING = 2e-6;
/** The same in a curved cell, whose quadratic face misses the true surface by about this much. */
const CURVED_ROUNDING = 2e-3;
/** A dipole lies along a wall if the sine of its angle with the wall is below this. */
const GRAZING = 1e-2;
/** The cosine below which two normals are opposite. */
const OPPOSED = -0.99;

/** Returns a function that gives the conducting faces that a point lies on. */
function conductingFacesAt(domain: Domain) {
  const facesAtVertex = facesAtVertices(domain, conductorFaces(domain));
  return ([{ cell, lambda }]: readonly Location[]) => {
    const rounding = isCurved(domain.mesh, cell) ? CURVED_ROUNDING : ROUNDING;
    // The vertices of the face, the edge or the single vertex that holds the point.
    const holders = verticesOfCell(domain, cell).filter((_, corner) => lambda[corner] > rounding);
    const candidates = facesAtVertex.get(holders[0]) ?? [];
    return candidates.filter((face) =>
      holders.every((vertex) => verticesOfFace(domain, face).includes(vertex))
    );
  };
}

/** Whether two of the faces lie back to back, as the sides of a slit do. */
function areBackToBack(domain: Domain, faces: number[]): boolean {
  const normals = faces.map((face) => viewFace(domain, face).normal);
  return normals.some((one) => normals.some((other) => dot(one, other) < OPPOSED));
}

function liesAlong(domain: Domain, face: number, { cell, lambda }: Location, direction: Vector3) {
  const corners = [...verticesOfCell(domain, cell)];
  const onFace = [...verticesOfFace(domain, face)]
    .map((vertex) => lambda[corners.indexOf(vertex)] ?? 0);
  const { normal } = viewFace(domain, face, onFace);
  return Math.abs(dot(normal, direction)) < GRAZING * Math.hypot(...direction);
}

export function conductorTests(domain: Domain) {
  const facesAt = conductingFacesAt(domain);
  return {
    /** A sheet has a field on both sides. */
    isOnSheet(locations: readonly Location[]): boolean {
      const faces = locations.flatMap((location) => facesAt([location]));
      return faces.some((face) => isInnerFace(domain, face)) || areBackToBack(domain, faces);
    },
    isShorted: ({ locations, moment }: Dipole) =>
      facesAt(locations).some((face) => liesAlong(domain, face, locations[0], moment)),
  };
}
