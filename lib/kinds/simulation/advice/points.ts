/** Probes and dipoles that lie on a conducting face, or in a conductor. */
import type { Domain } from "../../../fem/domain.ts";
import { viewFace } from "../../../fem/face.ts";
import { dot } from "../../../linalg/dense.ts";
import type { Location } from "../../../mesh/locate.ts";
import { isCurved, type Vector3 } from "../../../mesh/mesh.ts";
import type { Model } from "../model.ts";
import { placed } from "./wording.ts";

/** A point is on a face within this share of its cell: about what single precision rounds away. */
const ROUNDING = 2e-6;
/** The same in a curved cell, whose quadratic face misses the true surface by about this much. */
const CURVED_ROUNDING = 2e-3;
/** A dipole lies along a wall if the sine of its angle with the wall is below this. */
const GRAZING = 1e-2;
/** The cosine below which two normals are opposite. */
const OPPOSED = -0.99;

/** Returns a function that gives the conducting faces that a point lies on. */
function conductingFacesAt({ mesh, topology, conductingFaces, metalFaces }: Domain) {
  const cornersOf = (face: number) => topology.faces.subarray(3 * face, 3 * face + 3);
  const facesAtVertex = new Map<number, number[]>();
  for (const face of [...conductingFaces, ...metalFaces ?? []]) {
    for (const vertex of cornersOf(face)) {
      if (!facesAtVertex.has(vertex)) facesAtVertex.set(vertex, []);
      facesAtVertex.get(vertex)!.push(face);
    }
  }
  return ([{ cell, lambda }]: readonly Location[]) => {
    const rounding = isCurved(mesh, cell) ? CURVED_ROUNDING : ROUNDING;
    // The vertices of the face, the edge or the single vertex that holds the point.
    const holders = mesh.tetrahedra.subarray(4 * cell, 4 * cell + 4)
      .filter((_, corner) => lambda[corner] > rounding);
    const candidates = facesAtVertex.get(holders[0]) ?? [];
    return candidates.filter((face) => holders.every((vertex) => cornersOf(face).includes(vertex)));
  };
}

/** Whether two of the faces lie back to back, as the sides of a slit do. */
function areBackToBack(domain: Domain, faces: number[]): boolean {
  const normals = faces.map((face) => viewFace(domain, face).normal);
  return normals.some((one) => normals.some((other) => dot(one, other) < OPPOSED));
}

function liesAlong(domain: Domain, face: number, { cell, lambda }: Location, direction: Vector3) {
  const corners = [...domain.mesh.tetrahedra.subarray(4 * cell, 4 * cell + 4)];
  const onFace = [...domain.topology.faces.subarray(3 * face, 3 * face + 3)]
    .map((vertex) => lambda[corners.indexOf(vertex)] ?? 0);
  const { normal } = viewFace(domain, face, onFace);
  return Math.abs(dot(normal, direction)) < GRAZING * Math.hypot(...direction);
}

export function* adviseOnPoints(model: Model): Generator<string> {
  const { domain, probes, sources, spec } = model;
  const facesAt = conductingFacesAt(domain);
  const isInterior = (face: number) => domain.topology.faceCells[2 * face + 1] >= 0;
  const isOnSheet = (locations: readonly Location[]) => {
    const faces = locations.flatMap((location) => facesAt([location]));
    return faces.some(isInterior) || areBackToBack(domain, faces);
  };
  const mend = "Move it slightly off the sheet, to the side that you mean.";
  for (const [i, name] of Object.keys(spec.probes).entries()) {
    if (probes[i].length === 0) {
      const message =
        'the probe lies inside a "pec" volume, where the field is zero. Move it out ' +
        "of the conductor.";
      yield placed(model, ["probes", name], message);
      continue;
    }
    if (!isOnSheet(probes[i])) continue;
    const message =
      "the probe lies on a conducting sheet, where the field jumps. It reads a mean " +
      `of the two sides, or whichever side rounding picks. ${mend}`;
    yield placed(model, ["probes", name], message);
  }
  for (const [i, source] of sources.entries()) {
    if (!("locations" in source)) continue;
    const faces = facesAt(source.locations);
    const path = ["sources", i, "dipole"];
    if (isOnSheet(source.locations)) {
      const message = "the dipole lies on a conducting sheet. It drives both sides, or whichever " +
        `side rounding picks, and its part along the sheet is shorted. ${mend}`;
      yield placed(model, path, message);
    } else if (faces.some((face) => liesAlong(domain, face, source.locations[0], source.moment))) {
      const message = "the dipole lies along a conducting wall, which shorts it, so it has no " +
        "effect. Move it off the wall, or turn it to stand on the wall.";
      yield placed(model, path, message);
    }
  }
}
