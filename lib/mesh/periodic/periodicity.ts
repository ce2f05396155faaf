/** The faces, edges and vertices of a mesh that periodic faces make one. */
import { locatePoints, type Location } from "../locate.ts";
import type { Mesh, Vector3 } from "../mesh.ts";
import { findEdge, type Topology } from "../topology.ts";
import { Classes } from "./classes.ts";
import { cornersOf, positionOf } from "./matching.ts";

/** Twin faces list their vertices in the same order, and so twin edges have the same direction. */
export interface Periodicity {
  /** [faces] The face that each one is joined to, or −1. */
  twinOf: Int32Array;
  /** [vertices], [edges] and [faces]: the lowest numbered of all that are one with each. */
  vertexClass: Uint32Array;
  edgeClass: Uint32Array;
  faceClass: Uint32Array;
}

/** A point is on a face if its barycentric coordinate for the opposite vertex is below this. */
const ON_FACE = 1e-9;
/** The cosine within which a period is perpendicular to an axis. */
const ACROSS = 1e-4;
/** Two images of a point are the same if they are within this share of a period. */
const SAME = 1e-2;

export function periodicityOf(mesh: Mesh, topology: Topology, twinOf: Int32Array): Periodicity {
  const { faces, edges } = topology;
  const vertexClasses = new Classes(mesh.points.length / 3);
  const edgeClasses = new Classes(edges.length / 2);
  const faceClasses = new Classes(twinOf.length);
  const edgeFrom = (face: number, corner: number) =>
    findEdge(topology, faces[3 * face + corner], faces[3 * face + (corner + 1) % 3]);
  twinOf.forEach((twin, face) => {
    if (twin < face) return;
    faceClasses.join(face, twin);
    for (let corner = 0; corner < 3; corner++) {
      vertexClasses.join(faces[3 * face + corner], faces[3 * twin + corner]);
      edgeClasses.join(edgeFrom(face, corner), edgeFrom(twin, corner));
    }
  });
  return {
    twinOf,
    vertexClass: vertexClasses.representatives(),
    edgeClass: edgeClasses.representatives(),
    faceClass: faceClasses.representatives(),
  };
}

/** The translation from a periodic face to its twin. */
export function shiftOf(mesh: Mesh, { faces }: Topology, { twinOf }: Periodicity, face: number) {
  const [x, y, z] = positionOf(mesh, faces[3 * face]);
  const twin = positionOf(mesh, faces[3 * twinOf[face]]);
  return [twin[0] - x, twin[1] - y, twin[2] - z] satisfies Vector3;
}

/** Whether any period has a part along an axis. */
export function isPeriodicAlong(mesh: Mesh, axis: number): boolean {
  const { twinTriangles = new Uint32Array(0) } = mesh;
  for (let at = 0; at < twinTriangles.length; at += 2) {
    const from = positionOf(mesh, cornersOf(mesh, twinTriangles[at])[0]);
    const to = positionOf(mesh, cornersOf(mesh, twinTriangles[at + 1])[0]);
    const shift = to.map((x, k) => x - from[k]);
    if (Math.abs(shift[axis]) > ACROSS * Math.hypot(...shift)) return true;
  }
  return false;
}

/** A point's locations, and with them those of the points that periodic faces make one with it. */
export function withImages(
  mesh: Mesh,
  topology: Topology,
  periodicity: Periodicity,
  position: Vector3,
  locations: readonly Location[],
): Location[] {
  const found = [...locations];
  const positions = locations.map(() => position);
  // The list grows on the way, since an image may lie on the faces of another pair.
  for (const [i, { cell, lambda }] of found.entries()) {
    for (let local = 0; local < 4; local++) {
      const face = topology.cellFaces[4 * cell + local];
      if (lambda[local] > ON_FACE || periodicity.twinOf[face] < 0) continue;
      const [x, y, z] = shiftOf(mesh, topology, periodicity, face);
      const image: Vector3 = [positions[i][0] + x, positions[i][1] + y, positions[i][2] + z];
      const reach = SAME * Math.hypot(x, y, z);
      const isImage = (known: Vector3) => known.every((at, k) => Math.abs(at - image[k]) < reach);
      if (positions.some(isImage)) continue;
      for (const location of locatePoints(mesh, [image])[0]) {
        found.push(location);
        positions.push(image);
      }
    }
  }
  return found;
}
