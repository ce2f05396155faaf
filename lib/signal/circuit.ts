/** Passive circuits of parallel branches, and their admittance Y(s). Time goes as e^{st}. */

export interface Complex {
  re: number;
  im: number;
}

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

export function reciprocal({ re, im }: Complex): Complex {
  const square = re * re + im * im;
  return { re: re / square, im: -im / square };
}

export function branchAdmittance(branch: CircuitBranch, s: Complex): Complex {
  const { inductance, resistance, elastance } = branch;
  const inverse = reciprocal(s);
  return reciprocal({
    re: s.re * inductance + resistance + elastance * inverse.re,
    im: s.im * inductance + elastance * inverse.im,
  });
}

/** Y(iω) */
export function admittanceAt(circuit: Circuit, omega: number): Complex {
  const sum = { re: circuit.conductance, im: omega * circuit.capacitance };
  for (const branch of circuit.branches) {
    const { re, im } = branchAdmittance(branch, { re: 0, im: omega });
    sum.re += re;
    sum.im += im;
  }
  return sum;
}

/** The branch whose admittance is `factor` times this one's. */
export function scaleBranch(branch: CircuitBranch, factor: number): CircuitBranch {
  return {
    inductance: branch.inductance / factor,
    resistance: branch.resistance / factor,
    elastance: branch.elastance / factor,
  };
}

/** The circuit whose admittance is `factor` times this one's. */
export function scaleCircuit(circuit: Circuit, factor: number): Circuit {
  return {
    capacitance: factor * circuit.capacitance,
    conductance: factor * circuit.conductance,
    branches: circuit.branches.map((branch) => scaleBranch(branch, factor)),
  };
}
