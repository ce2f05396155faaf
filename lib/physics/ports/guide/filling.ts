/** What the media and the sheets that depend on frequency are to a guide's modes. */
import type { Domain, Material } from "../../../fem/domain.ts";
import type { Tensor } from "../../../fem/tensor.ts";
import { complex } from "../../../linalg/complex.ts";
import { admittanceAt } from "../../../signal/circuit.ts";
import { permittivityAt } from "../../media/permittivity.ts";

/** A sheet of this many times the vacuum's admittance is a conductor to a mode. */
const METAL_ADMITTANCE = 50;

function trace([xx, yy, zz]: Tensor): number {
  return xx + yy + zz;
}

/** A material at an angular frequency, with the real part of its permittivity for `epsilon`. */
export function frozenMaterial(
  domain: Domain,
  index: number,
  omega: number,
): Material & { lossTangent: number } {
  const permittivity = (pick: (tensor: Tensor) => number) =>
    permittivityAt(domain, index, complex(0, omega), pick);
  const entry = (i: number) => permittivity((tensor) => tensor[i]).re;
  const { re, im } = permittivity(trace);
  return {
    ...domain.materials[index],
    epsilon: [entry(0), entry(1), entry(2), entry(3), entry(4), entry(5)],
    lossTangent: -im / re,
  };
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
