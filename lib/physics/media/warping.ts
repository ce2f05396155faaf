/** How far the time steps change a medium or a sheet. */
import type { Conduction, Domain } from "../../fem/domain.ts";
import { meanValue } from "../../fem/tensor.ts";
import { magnitude, subtract } from "../../linalg/complex.ts";
import { admittanceAt } from "../../signal/circuit.ts";
import { steppedAdmittance } from "../leapfrog.ts";
import { meanPermittivity } from "./permittivity.ts";

/** The relative error that the steps make in a medium or a sheet. */
export function warping(
  domain: Domain,
  { place, admittance }: Conduction,
  omega: number,
  step: number,
) {
  const branches = { ...admittance, capacitance: 0, conductance: 0 };
  const stepped = steppedAdmittance(branches, { frequency: omega / (2 * Math.PI), step });
  const error = magnitude(subtract(stepped, admittanceAt(branches, omega)));
  // Beside the admittance of vacuum, or ε∞, a smaller one does not matter.
  if ("faces" in place) return error / Math.max(1, magnitude(admittanceAt(admittance, omega)));
  const epsilon = meanPermittivity(domain, place.material, omega);
  const instant = meanValue(domain.materials[place.material].epsilon);
  return error * meanValue(place.tensor) / omega / Math.max(instant, magnitude(epsilon));
}
