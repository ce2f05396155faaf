/** Passive circuits of parallel branches, and their admittance Y(s). Time goes as e^{st}. */
import { add, type Complex, complex, divide } from "../linalg/complex.ts";

export type { Complex };

/** Y = 1 / (s · inductance + resistance + elastance / s) */
export interface CircuitBranch {
  inductance: number;
  resistance: number;
  elastance: number;
}

/** Y = s · capacitance + conductance + the sum of the branches. */
export interface Circuit {
  capacitance: number;
  conductance: number;
  branches: readonly CircuitBranch[];
}

export function branchAdmittance(branch: CircuitBranch, s: Complex): Complex {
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
export function admittanceOf({ capacitance, conductance, branches }: Circuit, s: Complex): Complex {
  const instant = complex(conductance + s.re * capacitance, s.im * capacitance);
  return branches.reduce((sum, branch) => add(sum, branchAdmittance(branch, s)), instant);
}

/** Y(iω) */
export function admittanceAt(circuit: Circuit, omega: number): Complex {
  return admittanceOf(circuit, complex(0, omega));
}

/** The branch whose admittance is `factor` times this one's. */
export function scaleBranch(branch: CircuitBranch, factor: number): CircuitBranch {
  return {
    inductance: branch.inductance / factor,
    resistance: branch.resistance / factor,
    elastance: branch.elastance / factor,
  };
}
