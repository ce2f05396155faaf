import { barycentricGradients, jacobian, tetrahedronCount } from "../mesh/mesh.ts";
import type { Domain, Material } from "./domain.ts";
import type { Element } from "./element.ts";
import { edgeFactor } from "./sharp_edges.ts";
import { scaleRoundWire } from "./sleeve.ts";
import { buildSpace, type Space } from "./space.ts";
import { inverse, type Metric, type Tensor, writeGram } from "./tensor.ts";

/** A domain, discretised with one element. */
export interface System {
  domain: Domain;
  element: Element;
  space: Space;
  unknowns: number;
  /**
   * [tetrahedra × 6] A `Tensor` for the straight tetrahedron through each cell's corners. That is all
   * that the kernels know of a straight cell; a curved cell's matrices are derived from it.
   */
  metrics: Record<Metric, Float64Array>;
}

/** The metric of each tetrahedron for a coefficient that weights curls, or values. */
export function cellMetrics(
  domain: Domain,
  metric: Metric,
  coefficient: (material: Material, index: number) => Tensor,
): Float64Array {
  const { mesh, materials, materialOf, sleeve } = domain;
  const tensors = materials.map(coefficient);
  const cells = tetrahedronCount(mesh);
  const metrics = new Float64Array(6 * cells);
  const j = new Float64Array(9);
  const gradients = new Float64Array(9);
  for (let cell = 0; cell < cells; cell++) {
    const determinant = jacobian(mesh.points, mesh.tetrahedra, cell, j);
    const tensor = tensors[materialOf[cell]];
    const factor = edgeFactor(domain, metric, cell);
    if (metric === "stiffness") {
      writeGram(tensor, j, factor / Math.abs(determinant), metrics, 6 * cell);
    } else {
      barycentricGradients(j, determinant, gradients);
      writeGram(tensor, gradients, factor * Math.abs(determinant), metrics, 6 * cell);
    }
    if (sleeve?.corners[cell]) {
      const own = { corners: sleeve.corners[cell], factor: sleeve.factors[metric][cell] };
      scaleRoundWire(metric, own, metrics, 6 * cell);
    }
  }
  return metrics;
}

/** `cellDepths` [tetrahedra] is for local steps. */
export function buildSystem(domain: Domain, element: Element, cellDepths?: Uint8Array): System {
  const space = buildSpace(domain, element, cellDepths);
  const metrics = {
    stiffness: cellMetrics(domain, "stiffness", ({ mu }) => inverse(mu)),
    mass: cellMetrics(domain, "mass", ({ epsilon }) => epsilon),
  };
  return { domain, element, space, unknowns: space.unknowns, metrics };
}

/** The block at one of a tetrahedron's eight lumping points. */
export function blockAt({ domain, space }: System, cell: number, point: number): number {
  return point < 4
    ? space.vertexBlock[domain.mesh.tetrahedra[4 * cell + point]]
    : space.faceBlock[domain.topology.cellFaces[4 * cell + point - 4]];
}
