/** How well the cells of a sleeve suit their wire. */
import type { Domain } from "../../fem/domain.ts";
import { sum } from "../../linalg/dense.ts";
import { edgeLengths } from "../../mesh/measure.ts";
import { refractiveIndex } from "../media/refraction.ts";

/** By so much a frequency may be off on any mesh: finer cells are as coarse beside a line. */
export const LEAST_ERROR = 5e-3;
/** A frequency's error over |1 − the factor of μ⁻¹| (kh)⁴, as measured on dipoles. */
const SHIFT = 0.25;

/**
 * A coil's error of frequency over (h × its curvature)²: a least part, and one for each factor e by
 * which the cells are off the size, in radii, at which the sleeve does least. They bound the errors of
 * the helix of verify/references/coil_in_box.py, on cells of 11 to 570 radii.
 */
const COIL = { least: 0.012, slope: 0.017, neutral: 25 };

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

/**
 * By how much the wave along a coil may be too fast or too slow, on cells of a mean edge `size`. The
 * sleeve is a tube of another ε and μ in the field of the other turns. Its factors make up for that
 * only where all turns carry the same current.
 */
export function shiftOfCoil(size: number, radius: number, curvature: number): number {
  const misfit = Math.abs(Math.log(size / (COIL.neutral * radius)));
  return (COIL.least + COIL.slope * misfit) * (size * curvature) ** 2;
}
