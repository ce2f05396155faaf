/** A guide's cross-section: its triangles, its conductors, and the numbering of its unknowns. */
import type { Domain } from "../../../fem/domain.ts";
import { NOT_HELD, placeIn } from "../../../fem/parts/subdomain.ts";
import type { Space } from "../../../fem/space.ts";
import { dot } from "../../../linalg/dense.ts";
import { distance } from "../../../mesh/measure.ts";
import { pointIn } from "../../../mesh/mesh.ts";
import { findEdge } from "../../../mesh/topology.ts";
import { fitPlane, type Plane, planeCoordinates } from "./plane.ts";

/** The corners of a triangle's edges. */
export const TRIANGLE_EDGES = [[0, 1], [0, 2], [1, 2]] as const;

export interface Unknowns {
  count: number;
  /** The number of functions on one triangle. */
  perTriangle: number;
  /** [triangles × perTriangle] Each function's unknown, or `count` where a conductor fixes it. */
  indices: Uint32Array;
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
  /** The vertices of each connected conductor, from the shortest outline to the longest. */
  conductors: Set<number>[];
}

type Outline = Pick<CrossSection, "domain" | "faces" | "plane">;

/** Two outlines, or two positions, are alike within this share of the outline's length. */
const ALIKE = 0.01;

function cornersOf({ topology }: Domain, face: number): number[] {
  return [...topology.faces.subarray(3 * face, 3 * face + 3)];
}

function edgesOf(domain: Domain, face: number): number[] {
  const corners = cornersOf(domain, face);
  return TRIANGLE_EDGES.map(([a, b]) => findEdge(domain.topology, corners[a], corners[b]));
}

/** The edges that the cross-section shares with any of the `metal` faces. */
function metalEdges({ domain, faces }: Outline, metal: Iterable<number>): Set<number> {
  const vertices = new Set([...faces].flatMap((face) => cornersOf(domain, face)));
  const own = new Set([...faces].flatMap((face) => edgesOf(domain, face)));
  const touching = [...metal].filter((face) =>
    vertices.has(domain.topology.faces[3 * face]) ||
    vertices.has(domain.topology.faces[3 * face + 1])
  );
  return own.intersection(new Set(touching.flatMap((face) => edgesOf(domain, face))));
}

/** Groups edges that are connected. Outlines of one length go by their places along the axes. */
function findConductors({ domain: { mesh, topology }, plane }: Outline, edges: Set<number>) {
  const endsOf = (edge: number) => [topology.edges[2 * edge], topology.edges[2 * edge + 1]];
  const edgesAt = Map.groupBy(
    [...edges].flatMap((edge) => endsOf(edge).map((vertex) => ({ vertex, edge }))),
    ({ vertex }) => vertex,
  );
  const unvisited = new Set(edges);
  const found = [];
  for (const seed of unvisited) {
    // A set's iterator also visits what is added on the way.
    const connected = new Set([seed]);
    let length = 0;
    const moments = [0, 0];
    for (const edge of connected) {
      unvisited.delete(edge);
      const [from, to] = endsOf(edge);
      for (const next of [...edgesAt.get(from)!, ...edgesAt.get(to)!]) connected.add(next.edge);
      const piece = distance(mesh.points, from, to);
      const middle = pointIn(mesh.points, topology.edges, edge, [0.5, 0.5]);
      planeCoordinates(plane, middle).forEach((x, axis) => {
        moments[axis] += piece * x;
      });
      length += piece;
    }
    const keys = [length, ...moments.map((moment) => moment / length)];
    found.push({ vertices: new Set([...connected].flatMap(endsOf)), length, keys });
  }
  return found.sort((a, b) => {
    const differences = a.keys.map((key, i) => key - b.keys[i]);
    return differences.find((by) => Math.abs(by) > ALIKE * Math.max(a.length, b.length)) ?? 0;
  }).map(({ vertices }) => vertices);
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
 */
function numberUnknowns(names: number[], perTriangle: number): Unknowns {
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
  dissect([...firstPlace.keys()], 0, names.length / perTriangle);
  const count = indexOf.size;
  const indices = Uint32Array.from(names, (name) => indexOf.get(name) ?? count);
  return { count, perTriangle, indices };
}

/** `metal` are the faces that hold the field at zero where they meet the cross-section. */
export function crossSectionOf(
  domain: Domain,
  portFaces: Uint32Array,
  metal: Iterable<number> = domain.conductingFaces,
): CrossSection {
  const { mesh, topology } = domain;
  const plane = fitPlane(domain, portFaces);
  const faces = Uint32Array.from(bisect(Array.from(portFaces, (face) => {
    const centroid = pointIn(mesh.points, topology.faces, face, [1 / 3, 1 / 3, 1 / 3]);
    return { face, at: plane.axes.map((axis) => dot(axis, centroid)) };
  })));
  const outline = { domain, faces, plane };
  const fixedEdges = metalEdges(outline, metal);
  const conductors = findConductors(outline, fixedEdges);

  const edgeCount = topology.edges.length / 2;
  const isFixed = (vertex: number) => conductors.some((vertices) => vertices.has(vertex));
  const pair = (entity: number) => [2 * entity, 2 * entity + 1];
  const vectorNames = [...faces].flatMap((face) => [
    ...edgesOf(domain, face).flatMap((edge) => fixedEdges.has(edge) ? [-1, -1] : pair(edge)),
    ...pair(edgeCount + face),
  ]);
  const scalarNames = [...faces].flatMap((face) => [
    ...cornersOf(domain, face).map((vertex) => isFixed(vertex) ? -1 : edgeCount + vertex),
    ...edgesOf(domain, face).map((edge) => fixedEdges.has(edge) ? -1 : edge),
  ]);
  const vectors = numberUnknowns(vectorNames, 8);
  return { ...outline, conductors, vectors, scalars: numberUnknowns(scalarNames, 6) };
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
    const onEdges = edgesOf(domain, face).map((edge) => part ? placeIn(part.edges, edge) : edge)
      .flatMap((edge) => [space.edgeSlots[2 * edge], space.edgeSlots[2 * edge + 1]]);
    [...onEdges, inside, inside + 1].forEach((slot, i) => {
      slots[vectors.indices[vectors.perTriangle * triangle + i]] = slot;
    });
  });
  return slots.slice(0, vectors.count);
}
