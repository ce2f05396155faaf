/** What a layer can hold. It stretches ε∞ and μ, and neither losses, poles nor sheets. */
import type { Domain } from "../../fem/domain.ts";
import type { ByKind } from "../../fem/face_kinds.ts";
import type { Tensor } from "../../fem/tensor.ts";
import { complex } from "../../linalg/complex.ts";
import { type Band, sampleBand } from "../../signal/spacing.ts";
import { dispersionOf, permittivityAt } from "../media/permittivity.ts";

const SAMPLES = 64;
/** An entry off the diagonal below this share of those on it is what a rotation has rounded. */
const ROUNDING = 1e-12;

/** Whether a face needs no stretching. A metal is near enough to a perfect conductor. */
export const IS_MATCHED: ByKind<boolean> = {
  interior: true,
  periodic: true,
  pmc: true,
  pec: true,
  absorbing: true,
  sheet: false,
  metal: true,
  port: false,
};

export function isDiagonal([xx, yy, zz, ...others]: Tensor): boolean {
  return others.every((entry) => Math.abs(entry) <= ROUNDING * Math.min(xx, yy, zz));
}

/** The frequency in a band at which ε is furthest from ε∞, or else one at which it is negative. */
export function worstMismatch(domain: Domain, material: number, band: Band) {
  const found = sampleBand(band, SAMPLES).flatMap((frequency) =>
    [0, 1, 2].map((axis) => {
      const s = complex(0, 2 * Math.PI * frequency);
      const { re, im } = permittivityAt(domain, material, s, (tensor) => tensor[axis]);
      const instant = domain.materials[material].epsilon[axis];
      return { frequency, mismatch: Math.hypot(re - instant, im) / instant, isNegative: re <= 0 };
    })
  );
  return found.find(({ isNegative }) => isNegative) ??
    found.reduce((worst, one) => one.mismatch > worst.mismatch ? one : worst);
}

/** Where such a pole makes ε zero, a wave without curl grows, and the viscosity cannot reach it. */
export function hasUnstablePole(domain: Domain, material: number): boolean {
  return dispersionOf(domain, material)
    .some(({ admittance }) => admittance.branches.some(({ inductance }) => inductance > 0));
}
