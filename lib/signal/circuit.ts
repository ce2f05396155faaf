/** Passive circuits of parallel branches, and their admittance Y(s). Time goes as e^{st}. */
import { add, type Complex, complex, divide } from "../linalg/complex.ts";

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

export function branchAdmittance(branch: Branch, s: Complex): Complex {
  const { inductance, resistance, elastance } = branch;
  // E / s is this times the conjugate of s.
  const capacitive = elastance / (s.re ** 2 + s.im ** 2);
  const impedance = complex(
    resistance + s.re * (inductance + capacitive),
    s.im * (inductance - capacitive),
  );
  return divide(complex(1), impedance);
}

/** Y(s) */
export function admittanceOf(
  { capacitance, conductance, branches }: Admittance,
  s: Complex,
): Complex {
  const instant = complex(conductance + s.re * capacitance, s.im * capacitance);
  return branches.reduce((sum, branch) => add(sum, branchAdmittance(branch, s)), instant);
}

/** Y(iω) */
export function admittanceAt(circuit: Admittance, omega: number): Complex {
  return admittanceOf(circuit, complex(0, omega));
}

/** The branch whose admittance is `factor` times this one's. */
export function scaleBranch(branch: Branch, factor: number): Branch {
  return {
    inductance: branch.inductance / factor,
    resistance: branch.resistance / factor,
    elastance: branch.elastance / factor,
  };
}

export const isLossy = ({ conductance, branches }: Admittance) =>
  conductance > 0 || branches.some(({ resistance }) => resistance > 0);

export function resistor(conductance: number): Admittance {
  return { capacitance: 0, conductance, branches: [] };
}

/** A resistor, an inductor and a capacitor, of which any may be absent. */
export type Elements = Partial<Record<"resistance" | "inductance" | "capacitance", number>>;

export function inParallel(
  { resistance = Infinity, inductance, capacitance = 0 }: Elements,
): Admittance {
  const branches = inductance === undefined ? [] : [{ inductance, resistance: 0, elastance: 0 }];
  return { capacitance, conductance: 1 / resistance, branches };
}

export function inSeries({ resistance = 0, inductance = 0, capacitance }: Elements): Admittance {
  // A resistor or a capacitor alone needs no branch.
  if (inductance === 0 && resistance === 0) return inParallel({ capacitance });
  if (inductance === 0 && capacitance === undefined) return inParallel({ resistance });
  const elastance = capacitance === undefined ? 0 : 1 / capacitance;
  return { capacitance: 0, conductance: 0, branches: [{ inductance, resistance, elastance }] };
}
