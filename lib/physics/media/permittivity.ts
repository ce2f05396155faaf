/** What a material is at a given frequency. Time goes as e^(st). */
import type { Admittance } from "../../fem/admittance.ts";
import type { Domain } from "../../fem/domain.ts";
import type { Tensor } from "../../fem/tensor.ts";
import { add, type Complex, complex, divide, scale } from "../../linalg/complex.ts";
import { admittanceOf } from "../../signal/circuit.ts";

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

/** The root with a real part of 0 or more, in a form that keeps the smaller part's digits. */
export function squareRoot({ re, im }: Complex): Complex {
  const larger = Math.sqrt((Math.hypot(re, im) + Math.abs(re)) / 2);
  const smaller = Math.abs(im) / (2 * larger) || 0;
  const sign = im > 0 ? 1 : -1;
  return re >= 0 ? complex(larger, sign * smaller) : complex(smaller, sign * larger);
}
