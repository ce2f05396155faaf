/** What the media and the sheets that depend on frequency are to a guide's modes. */
import { admittanceAt } from "../../signal/circuit.ts";
import type { Domain, Material } from "../domain.ts";
import type { Tensor } from "../tensor.ts";

/** A sheet of this many times the vacuum's admittance is a conductor to a mode. */
const METAL_ADMITTANCE = 50;

function trace([xx, yy, zz]: Tensor): number {
  return xx + yy + zz;
}

/** A material at an angular frequency, with the real part of its permittivity for `epsilon`. */
export function frozenMaterial(
  { materials, conductions = [] }: Domain,
  index: number,
  omega: number,
): Material & { lossTangent: number } {
  const { mu, sigma } = materials[index];
  const epsilon: [...Tensor] = [...materials[index].epsilon];
  let conductance = 3 * sigma;
  for (const { place, admittance } of conductions) {
    if (!("material" in place) || place.material !== index) continue;
    const { re, im } = admittanceAt(admittance, omega);
    place.tensor.forEach((value, i) => {
      epsilon[i] += value * im / omega;
    });
    conductance += re * trace(place.tensor);
  }
  return { epsilon, mu, sigma, lossTangent: conductance / omega / trace(epsilon) };
}

/** The relative change of a material's permittivity from one angular frequency to another. */
export function permittivityChange(domain: Domain, index: number, from: number, to: number) {
  const [before, after] = [from, to].map((omega) => frozenMaterial(domain, index, omega).epsilon);
  return trace(after) / trace(before) - 1;
}

/** The perfect conductors, and the sheets that conduct well at an angular frequency. */
export function metalFaces({ conductingFaces, conductions = [] }: Domain, omega: number): number[] {
  const sheets = conductions.flatMap(({ place, admittance }) => {
    const { re, im } = admittanceAt(admittance, omega);
    return "faces" in place && Math.hypot(re, im) > METAL_ADMITTANCE ? [...place.faces] : [];
  });
  return [...conductingFaces, ...sheets];
}
