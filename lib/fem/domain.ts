import { type Geometry, type Mesh, tetrahedronCount } from "../mesh/mesh.ts";
import type { Periodicity } from "../mesh/periodic/periodicity.ts";
import { type Topology, topologyOf } from "../mesh/topology.ts";
import type { Admittance } from "../signal/circuit.ts";
import { type ClassifiedFaces, classifyFaces } from "./face_kinds.ts";
import type { Layer } from "./layer.ts";
import type { CellFactors, Sleeve } from "./sleeve.ts";
import { isotropic, type Tensor } from "./tensor.ts";

/** The coefficients of ε ∂tt E + σ ∂t E + curl μ⁻¹ curl E = f, without dimension. */
export interface Material {
  epsilon: Tensor;
  mu: Tensor;
  sigma: number;
}

export const VACUUM: Material = { epsilon: isotropic(1), mu: isotropic(1), sigma: 0 };

/** Some edges, with a number for each. */
export interface WeightedEdges {
  edges: Uint32Array;
  weights: Float64Array;
}

/** The current in each edge is its weight times Y(s) times the voltage along it. */
export interface WirePlace extends WeightedEdges {
  kind: "metal" | "load" | "port";
}

/** A surface current Y(s) E_t on some faces, or a current in a wire. */
export interface SheetConduction {
  place: { faces: Uint32Array } | WirePlace;
  admittance: Admittance;
}

/** That, or a current Y(s) T E in the material of an index. */
export interface Conduction {
  place: SheetConduction["place"] | { material: number; tensor: Tensor };
  admittance: Admittance;
}

/** A mesh with its materials and boundary conditions. */
export interface Domain extends ClassifiedFaces {
  mesh: Mesh;
  topology: Topology;
  materials: Material[];
  /** [tetrahedra] Each one's index in `materials`. */
  materialOf: Uint32Array;
  /** Dispersive media, and the faces and edges that carry a current. */
  conductions?: Conduction[];
  layer?: Layer;
  /** Boundary faces that are joined to others, and so lie inside. */
  periodic?: Periodicity;
  /** [tetrahedra] 1 for those whose energy is corrected, as `sharp_edges.ts` says. */
  atSharpEdge?: Uint8Array;
  /** Theirs, in place of the constant ones. */
  fittedFactors?: CellFactors;
  /** The edges of perfectly conducting wires. */
  pecEdges?: Uint32Array;
  sleeve?: Sleeve;
  /** The tetrahedra of perfect conductors, which `mesh` no longer holds. */
  cutOut?: Geometry;
  /** For one process's part of a domain, that domain. */
  whole?: Domain;
}

/** One material and no boundary condition, as in the paper's tests. */
export function uniformDomain(mesh: Mesh, material: Material = VACUUM): Domain {
  const topology = topologyOf(mesh);
  return {
    mesh,
    topology,
    materials: [material],
    materialOf: new Uint32Array(tetrahedronCount(mesh)),
    faceKinds: classifyFaces(topology, (_, isOuter) => isOuter ? "pmc" : "interior"),
  };
}

export function withConductions(domain: Domain, added: readonly Conduction[]): Domain {
  return { ...domain, conductions: [...domain.conductions ?? [], ...added] };
}

/** The tetrahedron behind a local face of a cell, also a periodic one, or −1. */
export function neighbourOf({ topology, periodic }: Domain, cell: number, local: number): number {
  const { cellFaces, faceCells } = topology;
  const face = cellFaces[4 * cell + local];
  if (periodic && periodic.twinOf[face] >= 0) return faceCells[2 * periodic.twinOf[face]];
  return faceCells[2 * face] === cell ? faceCells[2 * face + 1] : faceCells[2 * face];
}

/** [materials] The number of branches in each one's admittance: 0 unless it is dispersive. */
export function branchCounts({ materials, conductions = [] }: Domain): number[] {
  const counts = materials.map(() => 0);
  for (const { place, admittance } of conductions) {
    if ("material" in place) counts[place.material] += admittance.branches.length;
  }
  return counts;
}
