/** The circuits for laws that are no rational functions. A band holds angular frequencies. */
import {
  add,
  type Complex,
  complex,
  divide,
  fromPolar,
  multiply,
  scale,
} from "../../linalg/complex.ts";
import { admittanceAt } from "../../signal/circuit.ts";
import { type Fit, fitAdmittance, type FitRequest } from "../../signal/passive_fit.ts";
import type { Band } from "../../signal/spacing.ts";

/** Of the loss ε″. The error in ε′ is as small, and so far smaller beside ε′ itself. */
export const LOSS_TANGENT_TOLERANCE = 5e-3;
/** Of |Y|, which leaves the loss within 0.43 %. */
export const SKIN_TOLERANCE = 3e-3;
const MOST_BRANCHES = 16;
const SKIN_FIT: Pick<FitRequest, "tolerance" | "parts" | "mostBranches"> = {
  tolerance: SKIN_TOLERANCE,
  parts: ["G", "RL"],
  mostBranches: MOST_BRANCHES,
};
/** ε∞ sets the time step, so it keeps at least this share of ε′ at the top of the band. */
const LEAST_INSTANT_SHARE = 0.2;

/**
 * Y = s ε(s) for a constant loss tangent, with ε′ = 1 at the angular frequency `at`. The one causal
 * law with a constant loss angle δ is ε ∝ s^(−2δ/π). The fit's capacitance is ε∞.
 */
export function fitLossTangent(tangent: number, at: number, band: Band): Fit {
  const angle = Math.atan(tangent);
  const realPart = (omega: number) => (omega / at) ** (-2 * angle / Math.PI);
  const reserved = LEAST_INSTANT_SHARE * realPart(band[1]);
  const { admittance, error } = fitAdmittance({
    target: (omega) =>
      complex(omega * tangent * realPart(omega), omega * realPart(omega) - omega * reserved),
    errorScale: (omega) => omega * tangent * realPart(omega),
    band,
    tolerance: LOSS_TANGENT_TOLERANCE,
    parts: ["G", "C", "RC"],
    mostBranches: MOST_BRANCHES,
  });
  const isInBand = band[0] <= at && at <= band[1];
  const missing = isInBand ? 1 - admittanceAt(admittance, at).im / at : reserved;
  return { admittance: { ...admittance, capacitance: admittance.capacitance + missing }, error };
}

/** tanh((1 + i) x) */
function skinTanh(x: number): Complex {
  // Further on it is 1 to rounding, and its parts overflow.
  if (x > 20) return complex(1);
  const both = complex(Math.sinh(2 * x), Math.sin(2 * x));
  return scale(1 / (Math.cosh(2 * x) + Math.cos(2 * x)), both);
}

/** Y = √(σ / sμ) tanh(depth · √(sμσ)), of a good conductor with no magnetic field behind it. */
export function fitSkinEffect(conductivity: number, mu: number, band: Band, depth = Infinity): Fit {
  return fitAdmittance({
    target: (omega) =>
      multiply(
        fromPolar(Math.sqrt(conductivity / (omega * mu)), -Math.PI / 4),
        skinTanh(depth * Math.sqrt(omega * mu * conductivity / 2)),
      ),
    band,
    ...SKIN_FIT,
  });
}

/** The admittance of a round wire of unit length: πa²σ · 2 I1(z) / z I0(z), with z² = sμσa². */
export function fitRoundWire(conductivity: number, mu: number, band: Band, radius: number): Fit {
  const target = (omega: number) => {
    const square = complex(0, omega * mu * conductivity * radius ** 2);
    // z I(n−1) / I(n) = 2n + z² / (z I(n) / I(n+1)), which forgets its start within 7 √|z| steps.
    const start = 10 + Math.ceil(7 * square.im ** 0.25);
    let ratio = complex(2 * start);
    for (let n = start - 1; n > 0; n--) ratio = add(complex(2 * n), divide(square, ratio));
    return divide(complex(2 * Math.PI * radius ** 2 * conductivity), ratio);
  };
  return fitAdmittance({ target, band, ...SKIN_FIT });
}
