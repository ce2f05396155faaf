/** How far the time steps change a medium, a sheet or a wire. */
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
  if (!("material" in place)) {
    const relative = error / Math.max(1, magnitude(admittanceAt(admittance, omega)));
    // Where L and C in series cancel, the error of the impedance is held against their own.
    const reactances = admittance.branches.map((one) => Math.sqrt(one.inductance * one.elastance));
    return relative / Math.max(1, magnitude(stepped) * Math.min(...reactances) || 0);
  }
  const epsilon = meanPermittivity(domain, place.material, omega);
  const instant = meanValue(domain.materials[place.material].epsilon);
  return error * meanValue(place.tensor) / omega / Math.max(instant, magnitude(epsilon));
}
