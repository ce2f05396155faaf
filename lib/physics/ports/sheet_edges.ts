/** The edges of a port's sheet, and which of them a current can leave through. */
import type { Domain } from "../../fem/domain.ts";
import type { Vector3 } from "../../mesh/mesh.ts";
import { edgesOfFace } from "../../mesh/topology.ts";

export interface SheetEdge {
  vertices: [number, number];
  ends: [Vector3, Vector3];
  /** Whether it belongs to the sheet's outline. */
  isRim: boolean;
  /** Whether a perfect conductor holds it. */
  isShorted: boolean;
  /** Whether anything that carries a current holds it, other than the sheet itself. */
  isContact: boolean;
}

/** Those of `wanted` that belong to any of the faces. */
function edgesAmong(domain: Domain, faces: Iterable<number>, wanted: Map<number, number>) {
  const { edges, faces: corners } = domain.topology;
  const vertices = new Set([...wanted.keys()].flatMap((e) => [edges[2 * e], edges[2 * e + 1]]));
  const found = new Set<number>();
  for (const face of faces) {
    if (!vertices.has(corners[3 * face]) && !vertices.has(corners[3 * face + 1])) continue;
    for (const edge of edgesOfFace(domain.topology, face)) if (wanted.has(edge)) found.add(edge);
  }
  return found;
}

/** Those of `wanted` that belong to a tetrahedron which conducts a steady current. */
function edgesInConductors(domain: Domain, wanted: Map<number, number>): Set<number> {
  const { materials, materialOf, conductions = [], topology: { cellEdges } } = domain;
  const conducts = materials.map(({ sigma }) => sigma > 0);
  for (const { place, admittance: { conductance, branches } } of conductions) {
    const passes = conductance > 0 || branches.some(({ elastance }) => elastance === 0);
    if ("material" in place && passes) conducts[place.material] = true;
  }
  const found = new Set<number>();
  materialOf.forEach((material, cell) => {
    if (!conducts[material]) return;
    for (const edge of cellEdges.subarray(6 * cell, 6 * cell + 6)) {
      if (wanted.has(edge)) found.add(edge);
    }
  });
  return found;
}

export function sheetEdges(domain: Domain, faces: Uint32Array): SheetEdge[] {
  const { mesh: { points }, topology, conductingFaces, conductions = [] } = domain;
  /** How many of the sheet's faces hold each edge. */
  const holders = new Map<number, number>();
  for (const face of faces) {
    for (const edge of edgesOfFace(domain.topology, face)) {
      holders.set(edge, (holders.get(edge) ?? 0) + 1);
    }
  }
  const shorted = edgesAmong(domain, conductingFaces, holders);
  const otherSheets = conductions.flatMap(({ place }) => "faces" in place ? [...place.faces] : []);
  const contacts = shorted.union(edgesAmong(domain, otherSheets, holders))
    .union(edgesInConductors(domain, holders));
  const pointOf = (v: number): Vector3 => [points[3 * v], points[3 * v + 1], points[3 * v + 2]];
  return [...holders].map(([edge, count]) => {
    const [from, to] = topology.edges.subarray(2 * edge, 2 * edge + 2);
    return {
      vertices: [from, to],
      ends: [pointOf(from), pointOf(to)],
      isRim: count === 1,
      isShorted: shorted.has(edge),
      isContact: contacts.has(edge),
    };
  });
}

/** Sorts edges into the sets that hang together. */
export function connectedParts(edges: readonly SheetEdge[]): SheetEdge[][] {
  let parts: SheetEdge[][] = [];
  for (const edge of edges) {
    const meets = ({ vertices }: SheetEdge) => vertices.some((v) => edge.vertices.includes(v));
    const joined = parts.filter((part) => part.some(meets));
    parts = [...parts.filter((part) => !joined.includes(part)), [...joined.flat(), edge]];
  }
  return parts;
}
