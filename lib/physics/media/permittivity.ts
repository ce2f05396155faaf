/** What a material is at a given frequency. Time goes as e^(st). */
import type { Domain } from "../../fem/domain.ts";
import { meanValue, type Tensor } from "../../fem/tensor.ts";
import { add, type Complex, complex, divide, scale } from "../../linalg/complex.ts";
import { type Admittance, admittanceOf } from "../../signal/circuit.ts";
import { type Band, sampleBand } from "../../signal/spacing.ts";

const SAMPLES = 200;

/** The currents Y(s) T E that flow in a material. It is dispersive if there are any. */
export function dispersionOf(
  { conductions = [] }: Pick<Domain, "conductions">,
  material: number,
): { tensor: Tensor; admittance: Admittance }[] {
  return conductions.flatMap(({ place, admittance }) =>
    "material" in place && place.material === material ? [{ tensor: place.tensor, admittance }] : []
  );
}

/**
 * ε(s) = ε∞ + (σ + Σ Y(s) T) / s, with each tensor reduced to a number by `pick`: to an entry, say.
 */
export function permittivityAt(
  domain: Pick<Domain, "materials" | "conductions">,
  material: number,
  s: Complex,
  pick: (tensor: Tensor) => number,
): Complex {
  const { epsilon, sigma } = domain.materials[material];
  const conduction = dispersionOf(domain, material).reduce(
    (sum, { tensor, admittance }) => add(sum, scale(pick(tensor), admittanceOf(admittance, s))),
    complex(sigma * pick([1, 1, 1, 0, 0, 0])),
  );
  return add(complex(pick(epsilon)), divide(conduction, s));
}

/** ε(iω), averaged over the directions. */
export function meanPermittivity(domain: Domain, material: number, omega: number): Complex {
  return permittivityAt(domain, material, complex(0, omega), meanValue);
}

/** The frequencies of a band to judge a material at. Without poles the highest is the hardest. */
export function judgedFrequencies(domain: Domain, material: number, band: Band): number[] {
  return dispersionOf(domain, material).length > 0 ? sampleBand(band, SAMPLES) : [band[1]];
}
