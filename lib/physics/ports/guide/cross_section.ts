/** A guide's cross-section: its triangles, its conductors, and the numbering of its unknowns. */
import type { Domain } from "../../../fem/domain.ts";
import { facesOfKind } from "../../../fem/face_kinds.ts";
import { NOT_HELD, placeIn } from "../../../fem/parts/subdomain.ts";
import { faceCentre, sharedEdges, verticesOfEdge, verticesOfFace } from "../../../fem/simplices.ts";
import type { Space } from "../../../fem/space.ts";
import { connected } from "../../../linalg/connected.ts";
import { dot, sum, transpose } from "../../../linalg/dense.ts";
import { moved, unit } from "../../../linalg/vector3.ts";
import { distance } from "../../../mesh/measure.ts";
import { pointIn, type Vector3 } from "../../../mesh/mesh.ts";
import { edgesOfFace } from "../../../mesh/topology.ts";
import { CLEAR_SHARE, fitPlane, type Plane, planeCoordinates } from "./plane.ts";

export interface Unknowns {
  count: number;
  /** The number of functions on one triangle. */
  perTriangle: number;
  /** [triangles × perTriangle] Each function's unknown, or `count` where a conductor fixes it. */
  indices: Uint32Array;
}

export interface Conductor {
  vertices: Set<number>;
  /** Of its outline. */
  length: number;
  /** [2] The outline's centroid, in the plane's coordinates. */
  centre: number[];
}

export interface CrossSection {
  domain: Domain;
  /** [triangles] Faces on the domain's boundary. */
  faces: Uint32Array;
  plane: Plane;
  /** The traces of the solver's functions: two on each edge, then two inside. */
  vectors: Unknowns;
  /** Continuous quadratic functions: one at each corner, then one on each edge. */
  scalars: Unknowns;
  /** The edges on which a conductor holds the field at zero. */
  wallEdges: Set<number>;
  /** Each connected one, from the shortest outline to the longest. */
  conductors: Conductor[];
}

type Outline = Pick<CrossSection, "domain" | "faces" | "plane">;

/** Two outlines, or two positions, are alike within this share of the outline's length. */
const ALIKE = 0.01;

/** Groups edges that are connected. Outlines of one length go by their places along the axes. */
function findConductors({ domain, plane }: Outline, edges: Set<number>): Conductor[] {
  const { mesh: { points }, topology } = domain;
  const endsOf = (edge: number) => [...verticesOfEdge(domain, edge)];
  const found = connected([...edges], endsOf).map((outline) => {
    const pieces = outline.map(endsOf).map(([from, to]) => distance(points, from, to));
    const middles = outline
      .map((edge) => planeCoordinates(plane, pointIn(points, topology.edges, edge, [0.5, 0.5])));
    const length = sum(pieces);
    const centre = transpose(middles).map((along) => dot(pieces, along) / length);
    return { vertices: new Set(outline.flatMap(endsOf)), length, centre };
  });
  return found.sort((a, b) => {
    const differences = [a.length - b.length, ...a.centre.map((along, i) => along - b.centre[i])];
    return differences.find((by) => Math.abs(by) > ALIKE * Math.max(a.length, b.length)) ?? 0;
  });
}

/** Sorts triangles so that each half of the list, and each half of those, is a compact region. */
function bisect(triangles: { face: number; at: number[] }[]): number[] {
  if (triangles.length < 2) return triangles.map(({ face }) => face);
  const spreads = [0, 1].map((axis) => {
    // The middle half, since most triangles of a graded mesh are in a small part of it.
    const sorted = Float64Array.from(triangles, ({ at }) => at[axis]).sort();
    const quarter = Math.floor(sorted.length / 4);
    return sorted[sorted.length - 1 - quarter] - sorted[quarter];
  });
  const axis = spreads[0] >= spreads[1] ? 0 : 1;
  triangles.sort((a, b) => a.at[axis] - b.at[axis]);
  const half = Math.floor(triangles.length / 2);
  return [...bisect(triangles.slice(0, half)), ...bisect(triangles.slice(half))];
}

/**
 * Numbers the functions by nested dissection, which keeps a matrix's factors sparse: those of each
 * half of the triangles come first, and then those that the halves share. `names` is [triangles ×
 * perTriangle], with one number for the same function on all its triangles, and −1 if it is fixed.
 * Within each of those sets the names below `early` come first.
 */
export function numberUnknowns(names: number[], perTriangle: number, early = 0): Unknowns {
  const lastPlace = new Map(names.map((name, place) => [name, place]));
  const firstPlace = new Map<number, number>();
  names.forEach((name, place) => {
    if (name >= 0 && !firstPlace.has(name)) firstPlace.set(name, place);
  });
  const indexOf = new Map<number, number>();
  const dissect = (inside: number[], from: number, to: number) => {
    const middle = from + Math.floor((to - from) / 2);
    if (middle > from) {
      dissect(inside.filter((name) => lastPlace.get(name)! < perTriangle * middle), from, middle);
      dissect(inside.filter((name) => firstPlace.get(name)! >= perTriangle * middle), middle, to);
    }
    for (const name of inside) if (!indexOf.has(name)) indexOf.set(name, indexOf.size);
  };
  const all = [...firstPlace.keys()].sort((a, b) => Number(b < early) - Number(a < early));
  dissect(all, 0, names.length / perTriangle);
  const count = indexOf.size;
  const indices = Uint32Array.from(names, (name) => indexOf.get(name) ?? count);
  return { count, perTriangle, indices };
}

/** `metal` are the faces that hold the field at zero where they meet the cross-section. */
export function crossSectionOf(
  domain: Domain,
  portFaces: Uint32Array,
  metal: Iterable<number> = facesOfKind(domain, "pec"),
): CrossSection {
  const plane = fitPlane(domain, portFaces);
  const placed = Array.from(portFaces, (face) => (
    { face, at: plane.axes.map((axis) => dot(axis, faceCentre(domain, face))) }
  ));
  const faces = Uint32Array.from(bisect(placed));
  return withWalls({ domain, faces, plane }, sharedEdges(domain, faces, metal));
}

/** The same triangles in the same order, with the field held at zero on these edges. */
export function withWalls(outline: Outline, wallEdges: Set<number>): CrossSection {
  const { domain, faces } = outline;
  const conductors = findConductors(outline, wallEdges);

  const edgeCount = domain.topology.edges.length / 2;
  const isFixed = (vertex: number) => conductors.some(({ vertices }) => vertices.has(vertex));
  const pair = (entity: number) => [2 * entity, 2 * entity + 1];
  const vectorNames = [...faces].flatMap((face) => [
    ...edgesOfFace(domain.topology, face).flatMap((edge) =>
      wallEdges.has(edge) ? [-1, -1] : pair(edge)
    ),
    ...pair(edgeCount + face),
  ]);
  const scalarNames = [...faces].flatMap((face) => [
    ...Array.from(
      verticesOfFace(domain, face),
      (vertex) => isFixed(vertex) ? -1 : edgeCount + vertex,
    ),
    ...edgesOfFace(domain.topology, face).map((edge) => wallEdges.has(edge) ? -1 : edge),
  ]);
  const vectors = numberUnknowns(vectorNames, 8);
  return { ...outline, wallEdges, conductors, vectors, scalars: numberUnknowns(scalarNames, 6) };
}

/**
 * The place of each unknown when both kinds are numbered together. A scalar function precedes the
 * vector functions of its gradient, which have no energy without it where β² = εμω².
 */
export function jointPlaces({ faces, vectors, scalars }: CrossSection) {
  const namesOf = ({ count, perTriangle, indices }: Unknowns, first: number, triangle: number) =>
    Array.from(
      indices.subarray(perTriangle * triangle, perTriangle * (triangle + 1)),
      (unknown) => unknown < count ? first + unknown : -1,
    );
  const names = [...faces.keys()]
    .flatMap((k) => [...namesOf(scalars, 0, k), ...namesOf(vectors, scalars.count, k)]);
  const { count, indices } = numberUnknowns(names, names.length / faces.length, scalars.count);
  const places = new Uint32Array(count);
  names.forEach((name, at) => {
    if (name >= 0) places[name] = indices[at];
  });
  return {
    count,
    scalars: places.subarray(0, scalars.count),
    vectors: places.subarray(scalars.count),
  };
}

/**
 * Of the two shortest conductors, the one from which `direction` leads to the other. That is along
 * `towards`, or else along the plane's first axis that parts them clearly, so that parallel ports
 * agree. Undefined if a third is as short.
 */
export function pairOf({ conductors, plane }: CrossSection, towards?: Vector3) {
  const [first, second, third] = conductors;
  if (!third || conductors.length > 3 && third.length - second.length <= ALIKE * third.length) {
    return undefined;
  }
  const gap = plane.axes.reduce<Vector3>(
    (sum, axis, i) => moved(sum, second.centre[i] - first.centre[i], axis),
    [0, 0, 0],
  );
  // One conductor round the other has no direction.
  if (Math.hypot(...gap) <= ALIKE * first.length) {
    return { positive: 0, direction: [0, 0, 0] as Vector3 };
  }
  const direction = unit(gap);
  const along = towards ?? plane.axes.find((axis) => Math.abs(dot(axis, direction)) > CLEAR_SHARE)!;
  return dot(along, direction) > 0
    ? { positive: 0, direction }
    : { positive: 1, direction: moved([0, 0, 0], -1, direction) };
}

/** The triangles of each part that no conductor divides. */
export function piecesOf({ domain, faces, wallEdges }: CrossSection): number[][] {
  const openEdges = (triangle: number) =>
    edgesOfFace(domain.topology, faces[triangle]).filter((edge) => !wallEdges.has(edge));
  return connected([...faces.keys()], openEdges);
}

/** [vector unknowns] Their slots in a space on the whole domain. */
export function slotsOf({ domain, faces, vectors }: CrossSection, space: Space): Uint32Array {
  const { part } = space;
  // On a part, an unknown that is not held gets a number past the last slot.
  const slots = new Uint32Array(vectors.count + 1).fill(space.size);
  faces.forEach((face, triangle) => {
    const held = part ? placeIn(part.faces, face) : face;
    if (held === NOT_HELD) return;
    const inside = space.blockStart[space.faceBlock[held]];
    const onEdges = edgesOfFace(domain.topology, face).map((edge) =>
      part ? placeIn(part.edges, edge) : edge
    )
      .flatMap((edge) => [space.edgeSlots[2 * edge], space.edgeSlots[2 * edge + 1]]);
    [...onEdges, inside, inside + 1].forEach((slot, i) => {
      slots[vectors.indices[vectors.perTriangle * triangle + i]] = slot;
    });
  });
  return slots.slice(0, vectors.count);
}
