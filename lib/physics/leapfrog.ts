/** What the time steps make of the equation, and how to take that out of a result. */
import { add, type Complex, complex, fromPolar, scale } from "../linalg/complex.ts";
import { type Admittance, admittanceAt } from "../signal/circuit.ts";

/** The slightly higher frequency at which leapfrog does what the exact equation does here. */
export function steppedFrequency(frequency: number, step: number): number {
  return Math.asin(Math.min(1, Math.PI * frequency * step)) / (Math.PI * step);
}

/** The same in cycles a step. */
export function cyclesPerStep(frequency: number, step: number): number {
  return steppedFrequency(frequency, step) * step;
}

/**
 * With ω = 2π · frequency and c = √(1 − (ωτ/2)²), a capacitance gives iωC as it should, and the
 * rest of an admittance gives c Y(iω/c).
 */
export function steppedAdmittance(
  admittance: Admittance,
  { frequency, step }: { frequency: number; step: number },
): Complex {
  const omega = 2 * Math.PI * frequency;
  const c = Math.sqrt(1 - (omega * step / 2) ** 2);
  const rest = admittanceAt({ ...admittance, capacitance: 0 }, omega / c);
  return add(scale(c, rest), complex(0, omega * admittance.capacitance));
}

/** Σ signal(n) exp(−2πi · frequency · n) over n < count, with the frequency in cycles a step. */
export function stepSum(signal: (n: number) => number, count: number, frequency: number): Complex {
  let sum = complex(0);
  for (let n = 0; n < count; n++) {
    sum = add(sum, fromPolar(signal(n), -2 * Math.PI * frequency * n));
  }
  return sum;
}

interface Ringing {
  frequency: number;
  decay: number;
  /** How far off a corrected one may be, relatively. */
  spread?: number;
}

/** Gives the ringing of the equation for that of the steps. */
export type Correction = (observed: Ringing, step: number) => Ringing;

/**
 * Leapfrog turns ü + γu̇ + ω²u = 0 into (z − 2 + 1/z)/τ² + γ(z − 1/z)/2τ + ω² = 0. This finds γ and
 * ω from the observed root z, and returns the ringing of the equation itself.
 */
export function undoLeapfrog({ frequency, decay }: Ringing, step: number): Ringing {
  const loss = decay * step;
  const trueDecay = Math.tanh(loss) / step;
  const chord = Math.hypot(Math.sinh(loss / 2), Math.sin(Math.PI * frequency * step));
  const omegaSquared = (2 * chord / step) ** 2 / Math.cosh(loss);
  return { frequency: Math.sqrt(omegaSquared - trueDecay ** 2) / (2 * Math.PI), decay: trueDecay };
}
