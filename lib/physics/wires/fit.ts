/** How well the cells of a sleeve suit their wire. */
import type { Domain } from "../../fem/domain.ts";
import { sum } from "../../linalg/dense.ts";
import { edgeLengths } from "../../mesh/measure.ts";
import { refractiveIndex } from "../media/refraction.ts";

/** By so much a frequency may be off on any mesh: finer cells are as coarse beside a line. */
export const LEAST_ERROR = 5e-3;
/** A frequency's error over |1 − the factor of μ⁻¹| (kh)⁴, as measured on dipoles. */
const SHIFT = 0.25;

export const meanEdge = ({ mesh }: Domain, cell: number) => sum(edgeLengths(mesh, cell)) / 6;

/**
 * By how much a wire's resonances may be off if all of its cells are like this one. The factors are
 * those of static fields, and they also act on the wave that passes. A thick wire's do far less.
 */
export function shiftIn(domain: Domain, cell: number, omega: number): number {
  const { materials, materialOf, sleeve } = domain;
  const phase = omega * refractiveIndex(materials[materialOf[cell]]) * meanEdge(domain, cell);
  return SHIFT * Math.max(0, 1 - sleeve!.factors.stiffness[cell]) * phase ** 4;
}
