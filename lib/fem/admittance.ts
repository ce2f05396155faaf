/** Currents that the field drives, J = Y(s) E with s = iω, as circuits without dimension. */
import type { Tensor } from "./tensor.ts";

/** Y = 1 / (s · inductance + resistance + elastance / s). The first two are not both zero. */
export interface Branch {
  inductance: number;
  resistance: number;
  /** One over a capacitance; zero where there is no capacitor. */
  elastance: number;
}

/**
 * Y = s · capacitance + conductance + the sum of the branches. No number is negative, so it is
 * passive. A Debye pole is a branch of R and C, a Drude pole one of R and L, and a Lorentz pole has
 * all three.
 */
export interface Admittance {
  capacitance: number;
  conductance: number;
  branches: readonly Branch[];
}

/** A current Y(s) T E in the material of an index, or a surface current Y(s) E_t on some faces. */
export interface Conduction {
  place: { material: number; tensor: Tensor } | { faces: Uint32Array };
  admittance: Admittance;
}
