/** The edges of a port's sheet, and which of them a current can leave through. */
import type { Domain } from "../../fem/domain.ts";
import { type ByKind, facesOfKind, facesWhere } from "../../fem/face_kinds.ts";
import { sharedEdges, vertexPoint, verticesOfEdge } from "../../fem/simplices.ts";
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

/** Whether a current can leave a port through a face at its edge. */
const IS_CONTACT: ByKind<boolean> = {
  interior: false,
  periodic: false,
  pmc: false,
  pec: true,
  absorbing: false,
  sheet: true,
  metal: true,
  port: false,
};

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
  /** How many of the sheet's faces hold each edge. */
  const holders = new Map<number, number>();
  for (const face of faces) {
    for (const edge of edgesOfFace(domain.topology, face)) {
      holders.set(edge, (holders.get(edge) ?? 0) + 1);
    }
  }
  const shorted = sharedEdges(domain, faces, facesOfKind(domain, "pec"));
  const contacts = sharedEdges(domain, faces, facesWhere(domain, (kind) => IS_CONTACT[kind]))
    .union(edgesInConductors(domain, holders));
  return [...holders].map(([edge, count]) => {
    const [from, to] = verticesOfEdge(domain, edge);
    return {
      vertices: [from, to],
      ends: [vertexPoint(domain, from), vertexPoint(domain, to)],
      isRim: count === 1,
      isShorted: shorted.has(edge),
      isContact: contacts.has(edge),
    };
  });
}
