/**
 * What each face of a domain is. Code that has to tell the kinds apart does so by a `ByKind` table,
 * so the compiler names each place that a new kind must reach.
 */
import type { Topology } from "../mesh/topology.ts";

const KINDS = [
  "interior",
  // On the boundary, and joined to a twin.
  "periodic",
  // On the boundary and left free, which makes it a magnetic wall.
  "pmc",
  // n × E = 0, on the boundary or inside.
  "pec",
  // On the boundary, with the first-order absorbing condition.
  "absorbing",
  // These three carry a current, which is among the domain's conductions.
  "sheet",
  "metal",
  "port",
] as const;

export type FaceKind = typeof KINDS[number];
export type ByKind<T> = Readonly<Record<FaceKind, T>>;

export interface ClassifiedFaces {
  /** [faces] Only this file knows the numbers. In a part of a domain they are those of the whole. */
  faceKinds: Uint8Array;
}

/** Whether a face leaves next to no tangential field. */
export const CONDUCTS: ByKind<boolean> = {
  interior: false,
  periodic: false,
  pmc: false,
  pec: true,
  absorbing: false,
  sheet: false,
  metal: true,
  port: false,
};

export function classifyFaces(
  { faceCells }: Topology,
  kindOf: (face: number, isOuter: boolean) => FaceKind,
): Uint8Array {
  return new Uint8Array(faceCells.length / 2)
    .map((_, face) => KINDS.indexOf(kindOf(face, faceCells[2 * face + 1] < 0)));
}

export function kindOfFace({ faceKinds }: ClassifiedFaces, face: number): FaceKind {
  return KINDS[faceKinds[face]];
}

/** Ascending. */
export function facesWhere(
  { faceKinds }: ClassifiedFaces,
  holds: (kind: FaceKind) => boolean,
): Uint32Array {
  const isWanted = KINDS.map(holds);
  const faces = [];
  for (let face = 0; face < faceKinds.length; face++) {
    if (isWanted[faceKinds[face]]) faces.push(face);
  }
  return Uint32Array.from(faces);
}

export const facesOfKind = (domain: ClassifiedFaces, wanted: FaceKind) =>
  facesWhere(domain, (kind) => kind === wanted);

export const conductorFaces = (domain: ClassifiedFaces) =>
  facesWhere(domain, (kind) => CONDUCTS[kind]);

/** The domain with some faces of a new kind, whatever they were. */
export function withFaces<T extends ClassifiedFaces>(
  domain: T,
  kind: FaceKind,
  faces: Iterable<number>,
): T {
  const faceKinds = domain.faceKinds.slice();
  for (const face of faces) faceKinds[face] = KINDS.indexOf(kind);
  return { ...domain, faceKinds };
}
